import { DateTime } from 'luxon';
import type { AppCatalog } from '../../catalog/catalog.ts';
import { DIFFICULTIES } from '../../catalog/drill.ts';
import { didYouMean } from '../../common/did-you-mean.ts';
import type { Apps } from '../../game/apps.ts';
import { parseDrillFilter } from '../../game/draw.ts';
import type { SchedulePlan } from '../../store/schedules.ts';
import { takeCron, withoutZonePrefix } from './cron.ts';
import { takeDates } from './dates.ts';
import { DAY_NAMES, takeDays } from './days.ts';
import { type People, takeOnCall } from './on-call.ts';
import { Ambiguity, ScheduleText, usageError } from './schedule-text.ts';
import { takeTimes } from './times.ts';
import { takeZone } from './zone.ts';

const EXAMPLE = '`/drill schedule tue 10:00-16:00 Europe/Berlin @oncall`';
const FILLER =
  /add|every|each|on|at|from|between|in|the|and|or|with|for|time|page|paging|skip|skipping|except|not|topic|difficulty|drills?|only|week|&/;

/** Takes the first word that is an app's name. It runs early, or an app called `pacific` would be a time zone. */
function takeApp(input: ScheduleText, apps: Apps): AppCatalog {
  let taken = 0;
  const [match] = input.take(new RegExp(apps.names.join('|')), () => ++taken === 1);
  return match ? apps.named(match[0]) : apps.default;
}

function drillFilterOf(words: string[], catalog: AppCatalog, apps: Apps): string[] {
  const { drills } = catalog;
  const filter = words.map((word) => word.toLowerCase());
  const known = [...new Set(drills.map(({ topic }) => topic)), ...DIFFICULTIES, 'recording'];
  const unknown = filter.find((word) => !known.includes(word));
  if (drills.some(({ id }) => id === unknown))
    usageError('A game day takes a topic or a difficulty. If you name one drill, everyone knows the answer.');
  if (unknown && apps.names.includes(unknown)) usageError('A schedule is for one app. Add another for each other app.');
  if (unknown)
    usageError(
      `I do not understand "${unknown}".${didYouMean(unknown, [...DAY_NAMES, ...known, ...apps.names])} For example: ${EXAMPLE}`,
    );
  parseDrillFilter(filter, catalog);
  return filter;
}

function todayIn(zone: string, now: number): DateTime {
  return DateTime.fromMillis(now, { zone }).startOf('day');
}

/** Reads a schedule as people type it, in any order. */
export async function readPlan(text: string, context: People & { apps: Apps; now: number }): Promise<SchedulePlan> {
  const input = new ScheduleText(withoutZonePrefix(text));
  const cron = takeCron(input, context.now, context.mentions);
  const onCall = await takeOnCall(input, context);
  const catalog = takeApp(input, context.apps);
  const named = takeZone(input);
  const skipped = /\b(skip|skipping|except|not)\b/i.test(text) ? takeDates(input) : () => [];
  const onceAWeek = input.take(/once(?: (?:a|per|each) week)?|weekly/).length > 0;
  const times = takeTimes(input);
  const days = takeDays(input);
  const exception = /\b(?:skip|skipping|except|not)\s+(?:on\s+)?((?:mon|tue|wed|thu|fri|sat|sun|week)\w*)/i.exec(text);
  if (exception) usageError(`Only dates can be skipped. Name the days that you do want, without ${exception[1]}.`);
  input.take(FILLER);
  const drillFilter = drillFilterOf(input.words, catalog, context.apps);

  if (cron && (days.length > 0 || times)) usageError('Give either a cron expression, or days and a time.');
  if (!cron && days.length === 0) throw new Ambiguity(`On which days? For example: ${EXAMPLE}`);
  const timing = cron ?? (times && { days, ...times, onceAWeek: onceAWeek && days.length > 1 });
  if (!timing)
    throw new Ambiguity('At what time? Give a window, or a single time.', [
      { label: '10:00-16:00', text: `${text} 10:00-16:00` },
    ]);
  const zone = named ?? (await context.directory.timeZoneOf(context.asker));
  if (!zone)
    throw new Ambiguity('In which time zone? I could not find yours. Add one, such as Europe/Berlin.', [
      { label: 'UTC', text: `${text} UTC` },
    ]);
  const { name, isBuiltIn } = catalog.app;
  return {
    timing,
    zone,
    ...(!isBuiltIn && { app: name }),
    wish: drillFilter,
    onCall,
    skip: skipped(todayIn(zone, context.now)),
  };
}

export function readDates(text: string, zone: string, now: number): [string, string][] {
  const input = new ScheduleText(text);
  const dates = takeDates(input)(todayIn(zone, now));
  input.take(FILLER);
  const [unknown] = input.words;
  if (unknown || dates.length === 0)
    usageError(
      `${unknown ? `"${unknown}" is not a date.` : 'Which dates?'} Write them like 2030-12-24, dec 24, or dec 24 to jan 2.`,
    );
  return dates;
}
