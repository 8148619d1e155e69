// A chart as plain data, and the scales that its two drawings share: chart-text.ts and slack/chart-png.ts.

export type Unit = 'percent' | 'milliseconds' | 'perSecond' | 'count' | 'MiB' | 'millicores';

/** `at` is in epoch milliseconds, like every time here. */
export interface Point {
  at: number;
  value: number;
}

/** A value that holds for a while. */
export interface Level {
  from: number;
  until: number;
  value: number;
}

/** One plot. */
export interface Row {
  /** Empty if the panel's title says it all. */
  name: string;
  /** Each is drawn without a break. Lines may overlap in time, as those of two pods do. */
  lines: Point[][];
  limits?: Level[];
}

export interface Panel {
  title: string;
  unit: Unit;
  /** Of each row, in lines of text. A row of one line has its highest value in place of a scale. */
  height: number;
  /** Where the unit's usual lowest scale is too small. */
  lowestTop?: number | undefined;
  rows: Row[];
}

export interface Mark {
  label: string;
  at: number;
}

/** Panels above one time axis. */
export interface Chart {
  title: string;
  /** The picture's file name. */
  file: string;
  from: number;
  until: number;
  /** The axis counts from this time. Without it, the axis shows the time of day in UTC. */
  zero?: number;
  panels: Panel[];
  marks: Mark[];
}

/** A scale reaches at least this high, so that the jitter of a healthy app looks flat. */
const LOWEST_TOP: Record<Unit, number> = {
  percent: 100,
  milliseconds: 500,
  perSecond: 4,
  count: 4,
  MiB: 64,
  millicores: 40,
};
const TICK_SECONDS = [5, 10, 15, 30, 60, 120, 300, 600, 900, 1800];
const MAX_LABEL_LANES = 6;

export function formatValue(value: number, unit: Unit): string {
  const short = (number: number): number => Number(number.toFixed(number < 10 ? 1 : 0));
  if (unit === 'milliseconds') return value < 1000 ? `${Math.round(value)} ms` : `${short(value / 1000)} s`;
  if (unit === 'perSecond') return `${short(value)}/s`;
  return `${Math.round(value)}${{ percent: '%', count: '', MiB: ' MiB', millicores: 'm' }[unit]}`;
}

export function timeOfDay(at: number): string {
  return new Date(at).toISOString().slice(11, 19);
}

/** `+1:05` or `-0:20`. */
export function formatOffset(milliseconds: number): string {
  const seconds = Math.round(Math.abs(milliseconds) / 1000);
  return `${milliseconds < 0 ? '-' : '+'}${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

/** Joins the levels that touch into lines with steps. */
export function stepLines(levels: Level[]): Point[][] {
  const lines: Point[][] = [];
  for (const { from, until, value } of levels) {
    if (lines.at(-1)?.at(-1)?.at !== from) lines.push([]);
    lines.at(-1)?.push({ at: from, value }, { at: until, value });
  }
  return lines;
}

export function peakOf({ lines }: Row): number {
  return lines.flat().reduce((most, { value }) => Math.max(most, value), 0);
}

/** The top of a row's scale: its limit if the values stay under it, or else a round number. */
export function scaleTop(row: Row, { unit, lowestTop = LOWEST_TOP[unit] }: Panel): number {
  const limit = Math.max(0, ...(row.limits ?? []).map(({ value }) => value));
  const most = Math.max(peakOf(row), lowestTop);
  if (limit >= most) return limit;
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([1, 1.5, 2, 3, 4, 5, 6, 8].find((factor) => factor * power >= most) ?? 10);
}

/** A row's highest value and its latest limit, in words. */
export function summaryOf(row: Row, unit: Unit): string {
  const limit = row.limits?.at(-1);
  return `max ${formatValue(peakOf(row), unit)}${limit ? `, limit ${formatValue(limit.value, unit)}` : ''}`;
}

/** At most `most` round times for the axis. */
export function timeTicks({ from, until, zero }: Chart, most: number): Mark[] {
  const fitting = (until - from) / 1000 / Math.max(1, most - 1);
  const stepMs = 1000 * (TICK_SECONDS.find((seconds) => seconds >= fitting) ?? Math.ceil(fitting / 3600) * 3600);
  const ticks: Mark[] = [];
  for (let at = (zero ?? 0) + Math.ceil((from - (zero ?? 0)) / stepMs) * stepMs; at <= until; at += stepMs)
    ticks.push({ at, label: zero === undefined ? timeOfDay(at) : formatOffset(at - zero) });
  return ticks;
}

/** Puts each label in the first lane where it overlaps no other. If there are too many, the oldest are left out. */
export function inLanes<Label extends { start: number; end: number }>(labels: Label[]): Label[][] {
  const lanes: Label[][] = [];
  for (const label of labels) {
    const free = lanes.find((lane) => lane.every(({ start, end }) => label.start > end || label.end < start));
    if (free) free.push(label);
    else lanes.push([label]);
  }
  return lanes.length > MAX_LABEL_LANES ? inLanes(labels.slice(1)) : lanes;
}

/** The length of the longest name that stands beside a plot. */
export function longestRowName({ panels }: Chart): number {
  return Math.max(
    0,
    ...panels.flatMap(({ height, rows }) => (height === 1 ? rows.map(({ name }) => name.length) : [])),
  );
}

/** Cuts a name in the middle, since the names in one app often begin alike, or end alike. */
export function shortName(name: string, length: number): string {
  const start = Math.ceil((length - 1) / 2);
  return name.length <= length ? name : `${name.slice(0, start)}…${name.slice(start + 1 - length)}`;
}
