import type { App } from '../app/app.ts';
import type { AppCatalog } from '../catalog/catalog.ts';
import { DIFFICULTIES, type Drill } from '../catalog/drill.ts';
import { drawableDrills } from '../catalog/verified.ts';
import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import { type Random, shuffled } from '../common/random.ts';
import type { LastPlayed } from '../store/history.ts';
import { commandFor, verifyCommand } from './apps.ts';

/** What the words after `start` ask for. */
export interface DrillFilter {
  app: App;
  drills: Drill[];
  /** The drill was named, so whoever asked knows the answer. */
  named: boolean;
  recording: boolean;
}

const RECORDING = 'recording';
const WEAK_TOPIC_WEIGHT = 3;
const MISSED_DRILL_WEIGHT = 10;

function requireKnown(filters: string[], { app, drills }: AppCatalog, appNames: string[]): void {
  const known = [...new Set(drills.flatMap(({ id, topic }) => [id, topic])), ...DIFFICULTIES, RECORDING];
  const unknown = filters.find((word) => !known.includes(word));
  if (unknown === undefined) return;
  if (appNames.includes(unknown)) throw new KubedrillError('usage', 'A round is played on one app. Name only one.');
  const what = `${appNames.length > 1 && app.isBuiltIn ? 'app, ' : ''}drill, topic or difficulty${app.isBuiltIn ? '' : ` of ${app.name}`}`;
  const suggestion = didYouMean(unknown, [...known, ...(app.isBuiltIn ? appNames : [])]);
  throw new KubedrillError(
    'usage',
    `No ${what} is called "${unknown}".${suggestion} ${commandFor('list', app)} shows them all.`,
  );
}

/** Reads the words after `start`, without the app's name. It keeps only the drills that are known to show on the app. */
export function parseDrillFilter(words: string[], catalog: AppCatalog, appNames: string[] = []): DrillFilter {
  const { app } = catalog;
  const filters = words.map((word) => word.toLowerCase()).filter((word) => word !== RECORDING);
  requireKnown(filters, catalog, appNames);
  const matching = catalog.drills.filter(({ id, topic, difficulty }) =>
    filters.every((word) => [id, topic, difficulty].includes(word)),
  );
  const isNamed = matching.some(({ id }) => filters.includes(id));
  const drills = drawableDrills(app, matching, isNamed);
  if (drills.length > 0)
    return { app, drills, named: filters.length > 0 && drills.length === 1, recording: filters.length < words.length };
  const asked = filters.join(' and ');
  if (matching.length === 0 && asked)
    throw new KubedrillError('usage', `No drill matches ${asked}. ${commandFor('list', app)} shows them all.`);
  throw new KubedrillError(
    'usage',
    `No drill ${asked && `that matches ${asked} `}is known to show on ${app.title}. ${verifyCommand(app)} finds out which ones do.`,
  );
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
