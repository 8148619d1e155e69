import { median } from '../../src/common/median.ts';
import { formatTable } from '../../src/kubectl/print/align.ts';

/** The median milliseconds of each. They take turns, so that a busy moment slows both. */
export async function race(
  contestants: (() => unknown)[],
  { warmUps, rounds }: { warmUps: number; rounds: number },
): Promise<number[]> {
  const samples = contestants.map((): number[] => []);
  for (let round = -warmUps; round < rounds; round++) {
    for (const [at, run] of contestants.entries()) {
      const start = performance.now();
      await run();
      if (round >= 0) samples[at]?.push(performance.now() - start);
    }
  }
  return samples.map((times) => median(times) ?? Number.NaN);
}

/** Prints the figures, and fails the process if one misses its target. */
export function report(header: string[], rows: { cells: string[]; isMet: boolean }[]): void {
  process.stdout.write(formatTable([header, ...rows.map(({ cells, isMet }) => [...cells, isMet ? 'met' : 'MISSED'])]));
  if (!rows.every(({ isMet }) => isMet)) process.exitCode = 1;
}
