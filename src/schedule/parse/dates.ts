import { DateTime, Info } from 'luxon';
import { type ScheduleText, usageError } from './schedule-text.ts';

const MONTHS = Info.months('short', { locale: 'en-US' }).map((name) => name.toLowerCase());
const MONTH = `(?:${MONTHS.join('|')})[a-z]*\\.?`;
const DAY = String.raw`\d\d?(?:st|nd|rd|th)?`;
const DATE = String.raw`today|tomorrow|\d{4}-\d\d?-\d\d?|(?:${MONTH} ${DAY}|${DAY} ${MONTH})(?: 20\d\d)?|\d\d?/\d\d?(?:/\d{4})?|\d\d?\.\d\d?\.(?:\d{4})?`;
const DATES = new RegExp(String.raw`(${DATE})(?:(?: ?\.\. ?| ?--? ?| (?:to|through|until) )(${DATE}))?`);

/** Year, month and day. A date such as 3/4 has two readings, and one with no year has NaN for it. */
function readings(text: string): number[][] {
  const [first = 0, second = 0, third = Number.NaN] = (text.match(/\d+/g) ?? []).map(Number);
  const month = MONTHS.findIndex((name) => text.toLowerCase().includes(name)) + 1;
  if (month > 0) return [[second || Number.NaN, month, first]];
  if (first > 31) return [[first, second, third]];
  const dayFirst = [third, second, first];
  return text.includes('/') && first !== second ? [dayFirst, [third, first, second]] : [dayFirst];
}

/** The dates that a text can mean. With no year, it is the next such day from `earliest`. */
function meanings(text: string, today: DateTime, earliest: DateTime): DateTime[] {
  if (/^to/i.test(text)) return [today.plus({ days: /^today/i.test(text) ? 0 : 1 })];
  return readings(text).flatMap(([year = Number.NaN, month, day]) => {
    const years = Number.isNaN(year) ? [0, 1, 2, 3, 4].map((ahead) => earliest.year + ahead) : [year];
    const dates = years.map((each) => DateTime.fromObject({ year: each, month, day }, { zone: today.zone }));
    return dates.find((date) => date.isValid && (date >= earliest || years.length === 1)) ?? [];
  });
}

/** Takes dates before the zone is known, and returns how to resolve them, as first and last days, once it is. */
export function takeDates(input: ScheduleText): (today: DateTime) => [string, string][] {
  const matches = input.take(DATES);
  return (today) =>
    matches.map((match) => {
      const read = (text: string, earliest: DateTime): DateTime => {
        const [date, other] = meanings(text, today, earliest);
        if (!date) usageError(`There is no such date as "${text}".`);
        const rewritten = other ? [date, other].map((each) => match[0].replace(text, each.toISODate() ?? '')) : [];
        return other ? input.ask(`Which date is "${text}"?`, match, rewritten) : date;
      };
      const first = read(match[1] ?? '', today);
      const last = match[2] ? read(match[2], first) : first;
      if (last < first) usageError(`"${match[0]}" ends before it begins.`);
      if (last < today) usageError(`"${match[0]}" is in the past.`);
      return [first.toISODate() ?? '', last.toISODate() ?? ''];
    });
}
