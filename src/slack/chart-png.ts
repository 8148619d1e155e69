import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import type { Chart } from '../reply/chart.ts';
import { toSvg } from './chart-svg.ts';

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
