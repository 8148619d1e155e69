import { DateTime } from 'luxon';
import { DAY } from '../../common/clock.ts';
import { joined, note, type Reply, reply, type Span, text } from '../../reply/reply.ts';
import { comingWindows } from '../../schedule/calendar.ts';
import type { ScheduleEvent } from '../../schedule/events.ts';
import { isSecret } from '../../schedule/game-days.ts';
import type { OnCallStatus } from '../../schedule/pagerduty.ts';
import { DAY_NAMES } from '../../schedule/parse/days.ts';
import { clockTime } from '../../schedule/parse/times.ts';
import type { OnCall, Schedule, Timing } from '../../store/schedules.ts';
import type { Store } from '../../store/store.ts';
import { digestReply } from './digest.ts';

const DATE = 'cccc d LLLL yyyy';

function format(at: number, zone: string, pattern: string): string {
  return DateTime.fromMillis(at, { zone, locale: 'en' }).toFormat(pattern);
}

function describeTiming(timing: Timing): string {
  if ('cron' in timing) return `at cron "${timing.cron}"`;
  const { days, from, until, onceAWeek } = timing;
  const names = new Intl.ListFormat('en-GB', { type: onceAWeek ? 'disjunction' : 'conjunction' }).format(
    days.map((day) => DAY_NAMES[day - 1] ?? ''),
  );
  const when = onceAWeek ? `once a week, on ${names}` : `every ${names}`;
  if (until === undefined) return `${when} at ${clockTime(from)}`;
  return `${when}, at a secret time between ${clockTime(from)} and ${clockTime(until)}${until <= from ? ' the next day' : ''}`;
}

function describeOnCall(onCall: OnCall | undefined): Span[] {
  if (!onCall) return ['It mentions nobody'];
  if ('group' in onCall) return ['It pages ', { strong: `@${onCall.group.handle}` }];
  if ('pagerDuty' in onCall) return [`It pages whoever is on call in PagerDuty schedule ${onCall.pagerDuty}`];
  return [
    'It pages ',
    ...joined(onCall.rotation.map((player) => ({ player }))),
    onCall.rotation.length > 1 ? ' in turn' : '',
  ];
}

function describeNext(schedule: Schedule, now: number): Span[] {
  const { timing, zone } = schedule.plan;
  const windows = comingWindows(schedule, now);
  const [first, last] = [windows[0], windows.at(-1)];
  if (schedule.paused) return [{ strong: 'Paused.' }];
  if (!first || !last) return ['There is no next game day.'];
  const dates = [...new Set([first, last].map(({ opensAt }) => format(opensAt, zone, DATE)))].join(' to ');
  const times = [first.opensAt, ...(isSecret(timing) ? [first.closesAt] : [])].map((at) => format(at, zone, 'HH:mm'));
  return [isSecret(timing) ? 'Next window: ' : 'Next: ', { strong: `${dates}, ${times.join('-')}` }, '.'];
}

/** Describes a schedule as it was understood. It never shows the secret start time. */
export function describeSchedule(schedule: Schedule, now: number): Span[] {
  const { timing, zone, app, wish: drillFilter, onCall, skip } = schedule.plan;
  const today = format(now, zone, 'yyyy-MM-dd');
  const skipped = skip.filter(([, last]) => last >= today).map((dates) => [...new Set(dates)].join(' to '));
  return [
    { strong: `Schedule ${schedule.id}: ` },
    `a round ${app ? `on ${app} ` : ''}${describeTiming(timing)}, ${zone} time${drillFilter.length > 0 ? ` (${drillFilter.join(', ')})` : ''}. `,
    ...describeOnCall(onCall),
    skipped.length > 0 ? `, and skips ${skipped.join(', ')}. ` : '. ',
    ...describeNext(schedule, now),
  ];
}

export function scheduleReply(schedule: Schedule, now: number, onCallStatus?: OnCallStatus): Reply {
  const { timing } = schedule.plan;
  const onCallNow = onCallStatus?.people.map(({ name }) => name).join(', ');
  return reply(
    text(...describeSchedule(schedule, now)),
    'days' in timing &&
      timing.days.length > 1 &&
      !timing.onceAWeek &&
      note('For one round a week on any of these days, add "once a week".'),
    !!onCallStatus &&
      note(
        onCallNow
          ? `On call now: ${onCallNow}.`
          : 'PagerDuty has nobody on call in that schedule now. If that is wrong, check that an escalation policy uses it.',
      ),
  );
}

function undeliverableReply({
  schedule,
  opensAt,
  reason,
  isSkipped,
}: ScheduleEvent & { kind: 'undeliverable' }): Reply {
  const { id, channel, plan } = schedule;
  const outcome = isSkipped ? 'was skipped, and I cannot post that in ' : 'is due, but I cannot page ';
  return reply(
    text(`The game day of ${format(opensAt, plan.zone, DATE)} ${outcome}`, { channel }, `. ${reason}`),
    text(
      isSkipped ? '' : 'I will try again while its window is open. ',
      `If the channel is gone or has a new id, type \`/drill schedule remove ${id}\` in any channel, and make the schedule again.`,
    ),
  );
}

export function scheduleEventReply(event: ScheduleEvent, channel: string, store: Store, now: number): Reply {
  if (event.kind === 'digest') {
    const since = store.history.inChannel(channel, { since: event.until - 7 * DAY });
    return digestReply(since.filter(({ pagedAt }) => pagedAt < event.until));
  }
  if (event.kind === 'undeliverable') return undeliverableReply(event);
  const { schedule, opensAt, reason } = event;
  return reply(
    text(
      `The game day of ${format(opensAt, schedule.plan.zone, DATE)} was skipped. ${reason} `,
      ...describeNext(schedule, now),
    ),
  );
}
