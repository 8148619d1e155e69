import { BaseSequencer } from 'vitest/node';

const SLOWEST = [
  'own-app',
  'crashes',
  'own-app-safety',
  'strict-namespace',
  'kubectl-reads',
  'outages',
  'fix',
  'failed-drills',
  'admin-context',
  'cleanup',
  'rounds',
];

function rank({ moduleId }) {
  const place = SLOWEST.findIndex((name) => moduleId.endsWith(`/live/${name}.test.ts`));
  return place < 0 ? SLOWEST.length : place;
}

/** A slow file that starts last would keep one sandbox busy while the others stand idle. */
export class SlowestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}
