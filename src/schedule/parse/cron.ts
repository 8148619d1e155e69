import { DateTime } from 'luxon';
import { messageOf } from '../../common/errors.ts';
import type { Mentions } from '../../reply/reply.ts';
import type { Timing } from '../../store/schedules.ts';
import { cronTimes } from '../cron.ts';
import { type ScheduleText, usageError } from './schedule-text.ts';

const MACROS = new Map([
  ['@hourly', '0 * * * *'],
  ['@daily', '0 0 * * *'],
  ['@midnight', '0 0 * * *'],
  ['@weekly', '0 0 * * 0'],
  ['@monthly', '0 0 1 * *'],
  ['@yearly', '0 0 1 1 *'],
  ['@annually', '0 0 1 1 *'],
]);
const FIELD = String.raw`(?:[\d*?]|[HL](?![a-v]))[\d*,/#()HLW-]*`;
const NAMED_FIELD = String.raw`(?:${FIELD}|[a-z]{3}L?(?:[,#/-]\w+)*)`;
const UNQUOTED = String.raw`(?:${FIELD} +){3,4}${NAMED_FIELD} +${NAMED_FIELD}|(?<![^\s"':=])(?:${[...MACROS.keys()].join('|')})(?![.\w])`;
const CRON = new RegExp(`cron[:= ]*["']([^"']*)["']|(?:cron[:= ]+)?["']?(${UNQUOTED})["']?`);

/** Refuses an expression that would be saved and then never come due. */
function check(cron: string, now: number): void {
  if (cron.split(' ').length !== 5)
    usageError('A cron expression has five fields here: minute, hour, day, month and weekday.');
  let first: DateTime | undefined;
  try {
    [first] = cronTimes(cron, DateTime.fromMillis(now, { zone: 'utc' }), () => false);
  } catch (error) {
    usageError(`"${cron}" is not a usable cron expression: ${messageOf(error)}.`);
  }
  if (!first) usageError(`"${cron}" is not a usable cron expression: it matches no time in the next five years.`);
}

export function takeCron(input: ScheduleText, now: number, mentions: Mentions): Timing | undefined {
  // A user group may have the name of a macro, such as @weekly.
  const [match, another] = input.take(CRON, ([text]) => !mentions[text]);
  if (!match) return undefined;
  if (another) usageError('A schedule has one cron expression. Add a second schedule for the other.');
  const typed = (match[1] ?? match[2] ?? '').trim().replace(/\s+/g, ' ');
  const cron = MACROS.get(typed.toLowerCase()) ?? typed;
  check(cron, now);
  return { cron };
}

/** Moves the zone of `CRON_TZ=Europe/Berlin 0 10 * * 2` to where any schedule has it. */
export function withoutZonePrefix(text: string): string {
  const [prefix, zone] = /\b(?:CRON_)?TZ=([^\s"']+) */i.exec(text) ?? [];
  return prefix ? `${text.replace(prefix, '')} ${zone}` : text;
}
