import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import PQueue from 'p-queue';
import type { Chart } from '../reply/chart.ts';
import { toSvg } from './chart-svg.ts';

const packaged = (path: string): Promise<Buffer> => readFile(createRequire(import.meta.url).resolve(path));
let ready: Promise<Buffer> | undefined;
/** Drawing blocks the process, so pictures take turns with Slack's requests, which must be acknowledged quickly. */
const drawing = new PQueue({ concurrency: 1 });

/** Draws the chart as a PNG, because Slack does not show an SVG. It brings its own font: a container may have none. */
export async function toPng(chart: Chart): Promise<Buffer> {
  ready ??= initWasm(packaged('@resvg/resvg-wasm/index_bg.wasm')).then(() =>
    packaged('@fontsource/inter/files/inter-latin-400-normal.woff2'),
  );
  const fontBuffers = [await ready];
  return drawing.add(() => nextTurn().then(() => render(toSvg(chart), fontBuffers)));
}

function render(svg: string, fontBuffers: Buffer[]): Buffer {
  const renderer = new Resvg(svg, { font: { fontBuffers } });
  const image = renderer.render();
  try {
    return Buffer.from(image.asPng());
  } finally {
    image.free();
    renderer.free();
  }
}
