import { type LabelledSentence, noDiagnosis } from '../../scripts/judge/labelled-sentences.ts';
import type { Reading } from '../../src/judge/judge.ts';

/** Each figure is a percentage, and NaN when there is nothing to take it of. */
export function measure(judge: (text: string) => Reading, samples: readonly LabelledSentence[]) {
  const read = samples.map((sample) => ({ ...sample, ...judge(sample.text) }));
  const answers = read.filter(({ expected }) => !noDiagnosis.includes(expected));
  const vague = read.filter(({ expected }) => noDiagnosis.includes(expected));
  const right = answers.filter(({ causes, expected }) => causes.length === 1 && causes[0] === expected);
  return {
    right: (100 * right.length) / answers.length,
    offered: percent(answers, ({ causes, expected }) => causes.includes(expected)),
    misread: percent(answers, ({ causes, expected }) => causes.length === 1 && causes[0] !== expected),
    vagueAccepted: percent(vague, ({ causes }) => causes.length === 1),
    victimRight: percent(right, ({ victims, victim }) => victims.includes(victim)),
    victimMisread: percent(right, ({ victims, victim }) => victim !== null && !victims.includes(victim)),
  };
}

function percent<Item>(items: readonly Item[], holds: (item: Item) => boolean): number {
  return (100 * items.filter(holds).length) / items.length;
}
