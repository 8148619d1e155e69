import { type ScheduleText, usageError } from './schedule-text.ts';

const NOON = 12 * 60;
const MIDNIGHT = 24 * 60;
const TIME = String.raw`noon|midday|midnight|\d{1,2}(?:[:.h]?\d\d|h)?(?: ?[ap]\.?m\.?)?`;
const TIMES = new RegExp(String.raw`(${TIME})(?:(?: ?(?:--?|\.\.) ?| (?:to|and|until|till) )(${TIME}))?`);

interface Time {
  /** Minutes after midnight, if it is read as a 24-hour time. */
  minutes: number;
  /** It has am or pm, a leading zero, or an hour that only a 24-hour clock has. */
  certain: boolean;
  hasMeridiem: boolean;
}

export function clockTime(minutes: number): string {
  return [Math.floor(minutes / 60) % 24, minutes % 60].map((part) => String(part).padStart(2, '0')).join(':');
}

function readTime(text: string): Time {
  const named = { noon: NOON, midday: NOON, midnight: 0 }[text.toLowerCase()];
  if (named !== undefined) return { minutes: named, certain: true, hasMeridiem: false };
  const [, hours = '', minutes = '0', meridiem] = /^(\d{1,2}?)(?:[:.h]?(\d\d)|h)? ?([ap])?[.m]*$/i.exec(text) ?? [];
  const hour = meridiem ? (Number(hours) % 12) + (/p/i.test(meridiem) ? 12 : 0) : Number(hours);
  const total = hour * 60 + Number(minutes);
  if (Number(minutes) > 59 || total > MIDNIGHT || (meridiem && Number(hours) > 12))
    usageError(`"${text}" is not a time of day.`);
  const certain = !!meridiem || hours.startsWith('0') || hour > 12 || /h/i.test(text);
  return { minutes: total % MIDNIGHT, certain, hasMeridiem: !!meridiem };
}

/** Of the two readings of a 12-hour time, the one that makes the shorter window with the other end. */
function nearest(minutes: number, length: (reading: number) => number): number {
  const lengthOf = (reading: number): number => (length(reading) + MIDNIGHT) % MIDNIGHT || MIDNIGHT;
  const [morning, evening] = [minutes % NOON, (minutes % NOON) + NOON];
  return lengthOf(morning) <= lengthOf(evening) ? morning : evening;
}

/** Whether a time may mean the afternoon. Few teams drill at night, so 2:30 may be 14:30, but 9:30 is not 21:30. */
const isEarly = ({ minutes, certain }: Time): boolean => !certain && minutes < 8 * 60;

export function takeTimes(input: ScheduleText): { from: number; until?: number } | undefined {
  const [match, second] = input.take(TIMES);
  if (second)
    usageError(`A schedule has one time or window, and "${second[0]}" is a second one. Add another schedule for it.`);
  if (!match) return undefined;
  const ask = (...meanings: number[][]): never => {
    const labels = meanings.map((times) => times.map(clockTime).join('-'));
    return input.ask(`Does "${match[0]}" mean ${labels.join(' or ')}?`, match, labels);
  };

  const from = readTime(match[1] ?? '');
  if (!match[2]) {
    const isBareHour = !from.certain && from.minutes < NOON && /^\d\d?$/.test(match[0]);
    return isEarly(from) || isBareHour ? ask([from.minutes + NOON], [from.minutes]) : { from: from.minutes };
  }
  const until = readTime(match[2]);
  if (until.hasMeridiem && !from.certain) from.minutes = nearest(from.minutes, (start) => until.minutes - start);
  else if (from.hasMeridiem && !until.certain) until.minutes = nearest(until.minutes, (end) => end - from.minutes);
  else if (!from.certain && !until.certain && (isEarly(from) || until.minutes < from.minutes)) {
    const start = from.minutes + (isEarly(from) ? NOON : 0);
    ask([start, nearest(until.minutes, (end) => end - start)], [from.minutes, until.minutes]);
  }
  if (from.minutes === until.minutes && from.minutes !== 0)
    usageError(`The window "${match[0]}" is empty. For a single time, give it once.`);
  return { from: from.minutes, until: until.minutes };
}
