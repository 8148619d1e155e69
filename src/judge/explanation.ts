import { isSuspect } from './dictionary.ts';
import { type Feature, type Features, pairMark } from './features.ts';
import type { CauseMatch } from './ranking.ts';

/** Whether a text explains the cause that it matches. False if it only reports symptoms. */
export type ExplanationTest = (text: Features, fit: CauseMatch) => boolean;

const minCoverage = 0.3;
/** A text that names one thing and no more must score this much, or be most of a wording. */
const minSingleConceptScore = 1.5;
const minSingleConceptCoverage = 0.7;
const minEvidence = 0.19;
/** Replaces `minEvidence` when all the evidence is in words that often mean something else. */
const minAmbiguousEvidence = 0.3;
/** This many words that are in none of the cause's wordings show that the text is about something else. */
const minUnrelatedWords = 2;
const minScoreWithoutSuspect = 2.3;

export function createExplanationTest(observations: readonly Features[]): ExplanationTest {
  return (text, { affinity, coverage, score }) => {
    const isCausal = ({ name, kind }: Feature): boolean =>
      kind === 'pair'
        ? name.split(pairMark).every((part) => text.get(part)?.kind !== 'symptom')
        : kind !== 'symptom' && kind !== 'component';
    const causal = [...text.values()].filter(isCausal);
    const repeated = observations.filter((observation) => [...observation.keys()].every((name) => text.has(name)));
    const newFacts = causal.filter(({ name }) => affinity.has(name) && !repeated.some((seen) => seen.has(name)));
    // "Replaced" or "stuck" fit any text. Among unrelated words, they count only with something to blame.
    const unrelated = causal.filter(({ name, kind }) => kind === 'word' && !affinity.has(name));
    const blames = causal.some((each) => isSuspect(each) && each.certainty === 1 && affinity.has(each.name));
    if (unrelated.length >= minUnrelatedWords && !blames && score < minScoreWithoutSuspect) return false;

    // A text that repeats a complete wording explains the cause, unless it has only symptoms.
    if (coverage === 1 && causal.length > 0) return true;

    if (causal.length === 1 && score < minSingleConceptScore && coverage < minSingleConceptCoverage) return false;

    const evidence = newFacts.reduce((sum, { name, weight }) => sum + weight * (affinity.get(name) ?? 0), 0);
    const isCertain = newFacts.some(({ certainty }) => certainty === 1);
    return coverage >= minCoverage && evidence * coverage >= (isCertain ? minEvidence : minAmbiguousEvidence);
  };
}
