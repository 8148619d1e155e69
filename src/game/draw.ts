import { DIFFICULTIES, type Drill } from '../catalog/drill.ts';
import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import { type Random, shuffled } from '../common/random.ts';
import type { LastPlayed } from '../store/history.ts';

/** What the words after `start` ask for. */
export interface DrillFilter {
  drills: Drill[];
  /** The drill was named, so whoever asked knows the answer. */
  named: boolean;
  recording: boolean;
}

const RECORDING = 'recording';
const WEAK_TOPIC_WEIGHT = 3;
const MISSED_DRILL_WEIGHT = 10;

export function parseDrillFilter(words: string[], catalog: Drill[]): DrillFilter {
  const filters = words.map((word) => word.toLowerCase()).filter((word) => word !== RECORDING);
  const known = [...new Set(catalog.flatMap(({ id, topic }) => [id, topic])), ...DIFFICULTIES, RECORDING];
  const unknown = filters.find((word) => !known.includes(word));
  if (unknown !== undefined) {
    throw new KubedrillError(
      'usage',
      `No drill, topic or difficulty is called "${unknown}".${didYouMean(unknown, known)} \`/drill list\` shows them all.`,
    );
  }
  const drills = catalog.filter(({ id, topic, difficulty }) =>
    filters.every((word) => [id, topic, difficulty].includes(word)),
  );
  if (drills.length === 0) {
    throw new KubedrillError('usage', `No drill matches ${filters.join(' and ')}. \`/drill list\` shows them all.`);
  }
  return { drills, named: filters.length > 0 && drills.length === 1, recording: filters.length < words.length };
}

/**
 * The order in which to try the drills:
 * 1. Drills never played, so that nothing repeats until all were played. Topics that went badly tend to come first.
 * 2. The half that was played longest ago, shuffled so that the last order does not predict the next. Drills that went
 *    badly tend to come first.
 * 3. The rest, oldest first.
 */
export function drawOrder(drills: Drill[], lastPlayed: LastPlayed[], random: Random): Drill[] {
  const last = new Map(lastPlayed.map((played) => [played.drill, played]));
  const weakTopics = new Set(lastPlayed.filter(({ missed }) => missed).map(({ topic }) => topic));
  const unseen = drills.filter(({ id }) => !last.has(id));
  const seen = drills
    .filter(({ id }) => last.has(id))
    .sort((a, b) => (last.get(a.id)?.at ?? 0) - (last.get(b.id)?.at ?? 0));
  const half = Math.ceil(seen.length / 2);
  return [
    ...shuffled(unseen, random, ({ topic }) => (weakTopics.has(topic) ? WEAK_TOPIC_WEIGHT : 1)),
    ...shuffled(seen.slice(0, half), random, ({ id }) => (last.get(id)?.missed ? MISSED_DRILL_WEIGHT : 1)),
    ...seen.slice(half),
  ];
}
