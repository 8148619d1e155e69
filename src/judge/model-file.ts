import type { Model } from './model.ts';

/** Weights are kept as whole numbers of this step. */
const step = 0.02;
/** Most weights are smaller, and together make no difference. */
const minSteps = 4;

/** A comment, the labels, and a line for each signal with its weights as `label:steps`. */
export function formatModel({ labels, rows, weights }: Model, comment: string): string {
  const lines = [...rows].flatMap(([signal, row]) => {
    const cells = labels.flatMap((_, label) => {
      const steps = Math.round((weights[row * labels.length + label] ?? 0) / step);
      return Math.abs(steps) >= minSteps ? `${label}:${steps}` : [];
    });
    return cells.length > 0 ? [signal, ...cells].join('\t') : [];
  });
  return `${[`# ${comment}`, labels.join('\t'), ...lines.sort()].join('\n')}\n`;
}

export function parseModel(text: string): Model {
  const [, header = '', ...lines] = text.trimEnd().split(/\r?\n/);
  const labels = header.split('\t');
  const rows = new Map<string, number>();
  const weights = new Float32Array(lines.length * labels.length);
  for (const [row, line] of lines.entries()) {
    const [signal = '', ...cells] = line.split('\t');
    rows.set(signal, row);
    for (const cell of cells) {
      const [label, steps] = cell.split(':');
      weights[row * labels.length + Number(label)] = Number(steps) * step;
    }
  }
  return { labels, rows, weights };
}
