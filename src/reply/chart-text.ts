import {
  type Chart,
  formatValue,
  inLanes,
  longestRowName,
  type Panel,
  type Point,
  peakOf,
  type Row,
  scaleTop,
  shortName,
  summaryOf,
  timeTicks,
} from './chart.ts';

const BARS = ' ▁▂▃▄▅▆▇█';
/** Columns for names and scales on the left, and for a one-line row's highest value on the right. */
const [MIN_LEFT, RIGHT] = [10, 13];
/** Long names may take this share of the width. */
const MAX_LEFT_SHARE = 0.28;
const [MIN_WIDTH, MAX_WIDTH] = [44, 120];

/** The start and the end of each column. */
type Columns = [from: number, until: number][];

/** A line's value in a column: the highest point inside it, or else the value on the way between two points. */
function valueIn(line: Point[], [from, until]: Columns[number]): number | undefined {
  const inside = line.filter(({ at }) => at >= from && at < until);
  if (inside.length > 0) return Math.max(...inside.map(({ value }) => value));
  const next = line.findIndex(({ at }) => at >= until);
  const [a, b] = [line[next - 1], line[next]];
  return a && b && a.value + ((b.value - a.value) * ((from + until) / 2 - a.at)) / (b.at - a.at);
}

/** The plot's lines of text, top first. Where lines overlap, it shows the highest. A column with no data is blank. */
function plot(row: Row, panel: Panel, columns: Columns): string[] {
  const { unit, height } = panel;
  const top = scaleTop(row, panel);
  // Zero is the lowest bar, and a single error or restart must not look like zero.
  const eighths = (value: number): number =>
    1 + (unit === 'percent' || unit === 'count' ? Math.ceil : Math.round)((value / top) * (height * 8 - 1));
  const cells = columns.map((column) => {
    const values = row.lines.flatMap((line) => valueIn(line, column) ?? []);
    const limit = row.limits?.findLast(({ from, until }) => from < column[1] && until > column[0]);
    return {
      bar: values.length > 0 ? eighths(Math.max(...values)) : 0,
      limitLine: limit && height > 1 ? Math.floor((eighths(limit.value) - 1) / 8) : undefined,
    };
  });
  return Array.from({ length: height }, (_, index) => {
    const line = height - 1 - index;
    const cell = ({ bar, limitLine }: (typeof cells)[number]): string | undefined =>
      bar <= line * 8 && line === limitLine ? '╌' : BARS[Math.max(0, Math.min(8, bar - line * 8))];
    return cells.map(cell).join('');
  });
}

function drawPanel(panel: Panel, columns: Columns, left: number): string[] {
  const { title, unit, height, rows } = panel;
  if (height === 1) {
    const strip = (row: Row): string =>
      `${shortName(row.name, left - 1).padStart(left - 1)} ${plot(row, panel, columns)} max ${formatValue(peakOf(row), unit)}`;
    return [title, ...rows.map(strip)];
  }
  return rows.flatMap((row) => {
    const scale = (index: number): string =>
      index === 0 ? `${formatValue(scaleTop(row, panel), unit)} ┤` : index === height - 1 ? '0 ┤' : '│';
    return [
      `${[title, row.name].filter(Boolean).join(': ')} (${summaryOf(row, unit)})`,
      ...plot(row, panel, columns).map((line, index) => scale(index).padStart(left) + line),
    ];
  });
}

function writeAt(line: string, start: number, text: string): string {
  return line.padEnd(start).slice(0, start) + text + line.slice(start + text.length);
}

function drawAxis(chart: Chart, count: number, width: number, left: number): string[] {
  const columnOf = (at: number): number =>
    left + Math.max(0, Math.min(count - 1, Math.floor((count * (at - chart.from)) / (chart.until - chart.from))));
  let axis = '└'.padStart(left) + '─'.repeat(count);
  let times = chart.zero === undefined ? 'UTC' : '';
  for (const { at, label } of timeTicks(chart, Math.floor(count / 10) + 1)) {
    axis = writeAt(axis, columnOf(at), '┬');
    times = writeAt(times, columnOf(at) - Math.floor(label.length / 2), label);
  }
  const labels = chart.marks.map(({ at, label }) => {
    const column = columnOf(at);
    axis = writeAt(axis, column, '▲');
    const fits = column + label.length + 2 <= width;
    const start = fits ? column : Math.max(0, column - label.length - 1);
    return { start, end: start + label.length + 2, text: fits ? `^ ${label}` : `${label} ^` };
  });
  const lanes = inLanes(labels).map((lane) => lane.reduce((line, { start, text }) => writeAt(line, start, text), ''));
  return [axis, times, ...lanes];
}

/** The chart in fixed-width text. */
export function chartText(chart: Chart, availableWidth = 80): string {
  const width = Math.max(MIN_WIDTH, Math.min(MAX_WIDTH, availableWidth)) - 1;
  const left = Math.max(MIN_LEFT, Math.min(longestRowName(chart) + 1, Math.floor(width * MAX_LEFT_SHARE)));
  const count = width - left - (chart.panels.some(({ height }) => height === 1) ? RIGHT : 4);
  const edge = (index: number): number => chart.from + ((chart.until - chart.from) * index) / count;
  const columns: Columns = Array.from({ length: count }, (_, index) => [edge(index), edge(index + 1)]);
  return [...chart.panels.flatMap((panel) => drawPanel(panel, columns, left)), ...drawAxis(chart, count, width, left)]
    .map((line) => line.trimEnd())
    .join('\n');
}
