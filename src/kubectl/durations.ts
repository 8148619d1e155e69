import { KubedrillError } from '../common/errors.ts';

const secondsPer: Record<string, number> = { ms: 0.001, s: 1, m: 60, h: 3600 };

/** Seconds in a duration such as `90s` or `1h30m`. */
export function parseDuration(text: string): number {
  if (!/^(0|(\d+(\.\d+)?(ms|s|m|h))+)$/.test(text)) {
    throw new KubedrillError('usage', `"${text}" is not a duration. Write it like 30s, 5m or 1h30m.`);
  }
  const parts = [...text.matchAll(/([\d.]+)([a-z]+)/g)];
  return parts.reduce((sum, [, amount, unit = '']) => sum + Number(amount) * (secondsPer[unit] ?? 0), 0);
}

const [SECOND, MINUTE, HOUR, DAY, YEAR] = [
  { size: 1, suffix: 's' },
  { size: 60, suffix: 'm' },
  { size: 3600, suffix: 'h' },
  { size: 86_400, suffix: 'd' },
  { size: 31_536_000, suffix: 'y' },
] as const;

/** The older something is, the coarser its units. */
const precisions = [
  { below: 2 * MINUTE.size, unit: SECOND },
  { below: 10 * MINUTE.size, unit: MINUTE, finer: SECOND },
  { below: 3 * HOUR.size, unit: MINUTE },
  { below: 8 * HOUR.size, unit: HOUR, finer: MINUTE },
  { below: 2 * DAY.size, unit: HOUR },
  { below: 8 * DAY.size, unit: DAY, finer: HOUR },
  { below: 2 * YEAR.size, unit: DAY },
  { below: 8 * YEAR.size, unit: YEAR, finer: DAY },
];

export function humanDuration(milliseconds: number): string {
  const seconds = Math.trunc(milliseconds / 1000);
  if (seconds < 0) return seconds < -1 ? '<invalid>' : '0s';
  const { unit, finer } = precisions.find(({ below }) => seconds < below) ?? { unit: YEAR };
  const remainder = finer ? Math.floor((seconds % unit.size) / finer.size) : 0;
  return `${Math.floor(seconds / unit.size)}${unit.suffix}${remainder > 0 ? `${remainder}${finer?.suffix}` : ''}`;
}

export function age(timestamp: string | null | undefined, now: number): string {
  return timestamp ? humanDuration(now - Date.parse(timestamp)) : '<unknown>';
}
