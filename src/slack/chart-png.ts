import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { formatDuration } from '../common/clock.ts';
import { type Chart, failedShare, latencyCeiling, type Sample } from '../reply/chart.ts';

const [WIDTH, HEIGHT] = [900, 400];
const [LEFT, RIGHT] = [76, 872];
const PANEL_HEIGHT = 104;
const [MARKS_TOP, ERRORS_TOP, LATENCY_TOP] = [18, 98, 250];
const BOTTOM = LATENCY_TOP + PANEL_HEIGHT;
const [INK, FAINT, GRID] = ['#1d1c1d', '#616061', '#e2e2e2'];

interface Panel {
  top: number;
  title: string;
  colour: string;
  ticks: [string, string];
  share(sample: Sample): number;
}

function label(x: number, y: number, text: string, { anchor = 'start', fill = FAINT } = {}): string {
  const outline = 'stroke="#fff" stroke-width="5" paint-order="stroke"';
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${fill}" ${outline}>${text}</text>`;
}

function panel({ samples }: Chart, { top, title, colour, ticks, share }: Panel): string[] {
  const step = (RIGHT - LEFT) / samples.length;
  const bars = samples.map((sample, index) => {
    const height = sample.checkouts > 0 ? Math.max(2, share(sample) * PANEL_HEIGHT) : 0;
    const fill = share(sample) > 0 ? colour : '#2e9e6b';
    return `<rect x="${LEFT + index * step + 1}" y="${top + PANEL_HEIGHT - height}" width="${step - 2}" height="${height}" fill="${fill}"/>`;
  });
  const scale = ticks.flatMap((tick, index) => {
    const y = top + (1 - index) * PANEL_HEIGHT;
    return [`<path d="M${LEFT} ${y}H${RIGHT}" stroke="${GRID}"/>`, label(LEFT - 8, y + 5, tick, { anchor: 'end' })];
  });
  return [...scale, ...bars, label(12, top - 16, title, { fill: INK })];
}

function toSvg(chart: Chart): string {
  const spanMs = chart.samples.length * chart.stepMs;
  const xOf = (atMs: number): number => LEFT + ((RIGHT - LEFT) * atMs) / spanMs;
  const ceiling = latencyCeiling(chart);
  // Each label has a line of its own, since two marks can be seconds apart.
  const marks = chart.marks.map(({ label: name, atMs }, index) => {
    const [x, y] = [xOf(atMs), MARKS_TOP + index * 15];
    const flipped = x > RIGHT - 80;
    return {
      line: `<path d="M${x} ${y - 11}V${BOTTOM}" stroke="${INK}" stroke-dasharray="4 3"/>`,
      name: label(x + (flipped ? -6 : 6), y, name, { anchor: flipped ? 'end' : 'start', fill: INK }),
    };
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" font-size="15">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...panel(chart, {
      top: ERRORS_TOP,
      title: 'Failed checkouts',
      colour: '#d9364f',
      ticks: ['0%', '100%'],
      share: failedShare,
    }),
    ...panel(chart, {
      top: LATENCY_TOP,
      title: 'Median checkout time',
      colour: '#3b7dd8',
      ticks: ['0 s', `${ceiling / 1000} s`],
      share: ({ milliseconds }) => milliseconds / ceiling,
    }),
    ...marks.map(({ line }) => line),
    ...marks.map(({ name }) => name),
    ...[0, 0.25, 0.5, 0.75, 1].map((part) =>
      label(xOf(part * spanMs), BOTTOM + 26, formatDuration(part * spanMs), { anchor: 'middle' }),
    ),
    '</svg>',
  ].join('');
}

const packaged = (path: string): Promise<Buffer> => readFile(createRequire(import.meta.url).resolve(path));
let ready: Promise<Buffer> | undefined;

/** Draws the chart as a PNG, because Slack does not show an SVG. It brings its own font: a container may have none. */
export async function toPng(chart: Chart): Promise<Buffer> {
  ready ??= initWasm(packaged('@resvg/resvg-wasm/index_bg.wasm')).then(() =>
    packaged('@fontsource/inter/files/inter-latin-400-normal.woff2'),
  );
  const fontBuffers = [await ready];
  const renderer = new Resvg(toSvg(chart), { font: { fontBuffers } });
  const image = renderer.render();
  try {
    return Buffer.from(image.asPng());
  } finally {
    image.free();
    renderer.free();
  }
}
