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
  stepLines,
  summaryOf,
  timeTicks,
  type Unit,
} from '../reply/chart.ts';
import { escapeEntities } from './markup.ts';

const WIDTH = 900;
const MIN_LEFT = 84;
const LONGEST_NAME = 28;
const [LANE_HEIGHT, TITLE_HEIGHT, AXIS_HEIGHT] = [17, 30, 34];
/** A little more than the font's average, to tell whether two labels overlap. */
const LETTER_WIDTH = 7.6;
const [INK, FAINT, GRID, LIMIT, MARK] = ['#1d1c1d', '#616061', '#dddddd', '#c4262e', '#6b6f76'];
const COLOURS: Record<Unit, string> = {
  percent: '#d9364f',
  milliseconds: '#2f74d0',
  perSecond: '#23915f',
  count: '#d9730d',
  MiB: '#7c4dcc',
  millicores: '#0e8a96',
};

/** Where the plots are across the picture. */
interface Frame {
  left: number;
  right: number;
  xOf(at: number): number;
}

/** A piece of the picture. It is drawn from the top, and moved into place afterwards. */
interface Band {
  height: number;
  svg: string;
}

function label(x: number, y: number, text: string, { anchor = 'start', fill = FAINT, size = 13 } = {}): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${fill}" font-size="${size}">${escapeEntities(text)}</text>`;
}

function heading(text: string, summary: string, { right }: Frame): Band {
  // The white box keeps the marks' lines out of the words.
  const svg = [
    `<rect y="8" width="${WIDTH}" height="18" fill="#fff"/>`,
    label(12, 22, text, { fill: INK, size: 15 }),
    summary && label(right, 22, summary, { anchor: 'end' }),
  ];
  return { height: TITLE_HEIGHT + (summary ? 8 : 0), svg: svg.join('') };
}

function plot(row: Row, panel: Panel, { left, right, xOf }: Frame): Band {
  const { unit, height: lines } = panel;
  const height = lines === 1 ? 22 : 24 * lines;
  const [top, colour] = [scaleTop(row, panel), COLOURS[unit]];
  const path = (line: Point[]): string =>
    `M${line.map(({ at, value }) => `${xOf(at).toFixed(1)} ${(height * (1 - value / top)).toFixed(1)}`).join('L')}`;
  const areas = row.lines.map((line) => `${path(line)}V${height}H${xOf(line[0]?.at ?? 0).toFixed(1)}Z`);
  // "h0" gives a line of one point a round dot.
  const strokes = row.lines.map((line) => `${path(line)}h0`);
  const limits = stepLines(row.limits ?? []).map(path);
  const labels =
    lines === 1
      ? [
          label(left - 8, height - 4, shortName(row.name, LONGEST_NAME), {
            anchor: 'end',
            fill: INK,
          }),
          label(right + 8, height - 4, `max ${formatValue(peakOf(row), unit)}`),
        ]
      : [
          label(left - 8, 5, formatValue(top, unit), { anchor: 'end' }),
          label(left - 8, height + 4, '0', { anchor: 'end' }),
        ];
  const grid = (lines === 1 ? [height] : [0, height / 2, height]).map((y) => `M${left} ${y}H${right}`);
  const svg = [
    lines === 1 ? `<path d="M${left} 0H${right}V${height}H${left}Z" fill-opacity="0.035"/>` : '',
    `<path d="${grid.join('')}" stroke="${GRID}"/>`,
    `<path d="${areas.join('')}" fill="${colour}" fill-opacity="0.16"/>`,
    `<path d="${strokes.join('')}" fill="none" stroke="${colour}" stroke-width="1.8" stroke-linejoin="round" stroke-linecap="round"/>`,
    `<path d="${limits.join('')}" fill="none" stroke="${LIMIT}" stroke-width="${lines === 1 ? 0.8 : 1.5}" stroke-dasharray="7 4"/>`,
    ...labels,
  ];
  return { height: height + 6, svg: svg.join('') };
}

function bandsOf(panel: Panel, frame: Frame): Band[] {
  const { title, unit, height, rows } = panel;
  if (height === 1) return [heading(title, '', frame), ...rows.map((row) => plot(row, panel, frame))];
  return rows.flatMap((row) => [
    heading([title, row.name].filter(Boolean).join(': '), summaryOf(row, unit), frame),
    plot(row, panel, frame),
  ]);
}

export function toSvg(chart: Chart): string {
  const { from, until, panels, marks, zero } = chart;
  const left = Math.max(MIN_LEFT, Math.ceil(Math.min(LONGEST_NAME, longestRowName(chart)) * LETTER_WIDTH) + 12);
  const right = WIDTH - (panels.some(({ height }) => height === 1) ? 104 : 36);
  const xOf = (at: number): number => left + (right - left) * Math.max(0, Math.min(1, (at - from) / (until - from)));
  const labels = marks.map(({ label: text, at }) => {
    const [x, width] = [xOf(at), text.length * LETTER_WIDTH + 8];
    const fits = x + width < WIDTH;
    return { text, x, fits, start: fits ? x : x - width, end: fits ? x + width : x };
  });
  const lanes = inLanes(labels);
  const laneTop = (mark: (typeof labels)[number]): number =>
    8 + LANE_HEIGHT * (lanes.length - 1 - lanes.findIndex((lane) => lane.includes(mark)));

  let bottom = 4 + lanes.length * LANE_HEIGHT;
  const bands = panels
    .flatMap((panel) => bandsOf(panel, { left, right, xOf }))
    .map(({ height, svg }) => {
      bottom += height;
      return `<g transform="translate(0 ${bottom - height})">${svg}</g>`;
    });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + AXIS_HEIGHT}">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...labels.map(
      (mark) => `<path d="M${mark.x} ${laneTop(mark)}V${bottom}" stroke="${MARK}" stroke-dasharray="3 3"/>`,
    ),
    ...lanes
      .flat()
      .flatMap((mark) => [
        `<rect x="${mark.start + 2}" y="${laneTop(mark)}" width="${mark.end - mark.start - 4}" height="15" rx="3" fill="#eceef1"/>`,
        label((mark.start + mark.end) / 2, laneTop(mark) + 12, mark.text, { anchor: 'middle', fill: INK }),
      ]),
    ...bands,
    ...timeTicks(chart, 9).flatMap(({ at, label: time }) => [
      `<path d="M${xOf(at)} ${bottom - 6}v7" stroke="${FAINT}"/>`,
      label(xOf(at), bottom + 18, time, { anchor: 'middle' }),
    ]),
    zero === undefined ? label(12, bottom + 18, 'UTC') : '',
    '</svg>',
  ].join('');
}
