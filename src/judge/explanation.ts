import { isSuspect } from './dictionary.ts';
import { type Feature, type Features, pairMark } from './features.ts';
import type { Fit } from './ranking.ts';

/** Whether a text says why, for the cause that it fits, or only reports what anyone can see. */
export type ExplanationTest = (text: Features, fit: Fit) => boolean;

const minCoverage = 0.3;
/** A text that names one thing and no more must score this much, or be most of a wording. */
const minLoneScore = 1.5;
const minLoneCoverage = 0.7;
const minEvidence = 0.19;
/** What is asked instead when all the evidence is in words that often mean something else. */
const minLooseEvidence = 0.3;
/** This many words that the cause has no use for show that the text is about something else. */
const foreignWords = 2;
const minBlamelessScore = 2.3;

export function createExplanationTest(observations: readonly Features[]): ExplanationTest {
  return (text, { affinity, coverage, score }) => {
    const isCausal = ({ name, kind }: Feature): boolean =>
      kind === 'pair'
        ? name.split(pairMark).every((part) => text.get(part)?.kind !== 'symptom')
        : kind !== 'symptom' && kind !== 'component';
    const causal = [...text.values()].filter(isCausal);
    const made = observations.filter((observation) => [...observation.keys()].every((name) => text.has(name)));
    const news = causal.filter(({ name }) => affinity.has(name) && !made.some((seen) => seen.has(name)));
    // "Replaced" or "stuck" turn up in any story. Amid other matters, they count only beside something to blame.
    const foreign = causal.filter(({ name, kind }) => kind === 'word' && !affinity.has(name));
    const blames = causal.some((each) => isSuspect(each) && each.certainty === 1 && affinity.has(each.name));
    if (foreign.length >= foreignWords && !blames && score < minBlamelessScore) return false;

    // A whole wording is the author's word for it, unless there is nothing but symptoms in the text.
    if (coverage === 1 && causal.length > 0) return true;

    if (causal.length === 1 && score < minLoneScore && coverage < minLoneCoverage) return false;

    const evidence = news.reduce((sum, { name, weight }) => sum + weight * (affinity.get(name) ?? 0), 0);
    const isCertain = news.some(({ certainty }) => certainty === 1);
    return coverage >= minCoverage && evidence * coverage >= (isCertain ? minEvidence : minLooseEvidence);
  };
}
