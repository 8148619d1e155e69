import type { ScheduleText } from './schedule-text.ts';

export const DAY_NAMES = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

const SETS: [RegExp, number[]][] = [
  [/(?:week|work|business ?|working )days?/, [1, 2, 3, 4, 5]],
  [/weekends?/, [6, 7]],
  [/daily|(?:every|each) ?day/, [1, 2, 3, 4, 5, 6, 7]],
];

/** The days whose name begins with this word. */
function daysCalled(word: string): number[] {
  const stem = word.toLowerCase().replace(/(?<=day|wed)s$/, '');
  return DAY_NAMES.flatMap((name, index) => (name.toLowerCase().startsWith(stem) ? [index + 1] : []));
}

function span(first: number, last: number): number[] {
  return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, step) => ((first - 1 + step) % 7) + 1);
}

/** Takes the days, in the order in which they were named. Monday is 1, and Sunday is 7. */
export function takeDays(input: ScheduleText): number[] {
  const isDay = (word = ''): boolean => daysCalled(word).length === 1;
  const days = SETS.flatMap(([pattern, set]) => input.take(pattern).flatMap(() => set));
  const range = /([mtwfs][a-z]*)(?: ?(?:--?|\.\.) ?| (?:to|through|thru|until) )([a-z]+)/;
  for (const [, first = '', last = ''] of input.take(range, (match) => isDay(match[1]) && isDay(match[2]))) {
    days.push(...span(daysCalled(first)[0] ?? 0, daysCalled(last)[0] ?? 0));
  }
  const names = /[a-z]+(?:[/+&][a-z]+)*\.?/;
  const wordsOf = ([text = '']: string[]): string[] => text.match(/[a-z]+/gi) ?? [];
  for (const match of input.take(names, (each) => wordsOf(each).every((word) => daysCalled(word).length > 0))) {
    const meanings = wordsOf(match).map(daysCalled);
    const unclear = meanings.find((each) => each.length > 1)?.map((day) => DAY_NAMES[day - 1] ?? '');
    if (unclear)
      input.ask(`Does "${match[0]}" mean ${unclear.join(' or ')}?`, match, meanings.length > 1 ? [] : unclear);
    days.push(...meanings.flat());
  }
  return [...new Set(days)];
}
