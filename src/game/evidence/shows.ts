import type { Check, Scenario } from '../../catalog/drill.ts';
import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import { cleanInput } from '../../kubectl/clean.ts';
import { tokenize } from '../../kubectl/line/tokenize.ts';
import { findKind } from '../../kubectl/resource-names.ts';
import { passes } from '../../sandbox/evidence-checks.ts';
import { componentOf, type FaultScope } from '../fault-scope.ts';
import { isPrinted, isTyped } from './printed.ts';
import { replay, sameObjects, sameTemplates, type Visible } from './replay.ts';
import { eventsAmong, type Observation, type View, viewOf } from './view.ts';

/** A shorter fact, such as `Pending` or `0/1`, means something only in the place where the drill looks for it. */
const DISTINCTIVE_LENGTH = 10;

export interface Scene {
  cluster: Cluster;
  scenario: Scenario;
  scope: FaultScope;
}

function sortedWords(line: string): string {
  return cleanInput(line)
    .replace(/^(kubectl|k)\s+/i, '')
    .split(/\s+/)
    .sort()
    .join(' ');
}

export function isTable({ format }: View): boolean {
  return format === 'table' || format === 'wide';
}

/** Whether the player's view of an object holds all that the drill's view of it does. */
function includesView(player: View, drill: View, check: Check): boolean {
  if (player.isFiltered) return false;
  if (player.format === 'whole') return true;
  if (player.format === 'describe') return isTable(drill) || drill.format === 'describe';
  // `events` chooses among the events that it has read.
  if (player.verb === 'events' && check.shows !== undefined) return false;
  return isTable(player) && isTable(drill);
}

/** The fact is in an object that the player saw, or in the pod template of the same component. */
async function showsInObjects(check: Check, drill: View, seen: Observation, scene: Scene): Promise<boolean> {
  const replayed = async (visible: Visible): Promise<string | undefined> => {
    const text = await replay(scene.cluster, check.run, seen, visible);
    return text !== undefined && passes(check, text) ? text : undefined;
  };
  const { shows } = check;
  const text = await replayed(sameObjects(seen));
  if (text !== undefined) {
    const [target = ''] = drill.typed.split(/[\s/]/);
    const kind = isTable(drill) && isTable(seen) ? findKind(target) : undefined;
    const rowKind = kind === kinds.events ? undefined : kind;
    return includesView(seen, drill, check) || (shows !== undefined && isPrinted(shows, text, seen, rowKind));
  }
  if (shows === undefined || isTable(drill) || seen.format === 'table') return false;
  const related = await replayed(sameTemplates(seen, scene.scenario.app));
  return related !== undefined && isPrinted(shows, related, seen);
}

/** The fact is in an event or an old revision of the broken component. Both outlast a rollback, and its pods do not. */
function showsInHistory({ shows, lacks }: Check, seen: Observation, { scenario, scope }: Scene): boolean {
  if (shows === undefined || lacks !== undefined) return false;
  const isBroken = (name = ''): boolean => scope.components.has(componentOf(scenario.app, name) ?? '');
  const events = eventsAmong(seen.seen)
    .filter(({ involvedObject }) => isBroken(involvedObject.name))
    .map(({ type, reason, message }) => [type, reason, message].join('   '));
  const isRevision = seen.verb === 'rollout history' && seen.seen.some(({ object }) => isBroken(object.metadata.name));
  const text = isRevision ? seen.output : events.join('\n');
  const fact = new RegExp(shows, 'm').exec(text)?.[0] ?? '';
  return fact.length >= DISTINCTIVE_LENGTH && isPrinted(shows, text, seen);
}

/** The fact is in a log or in a program's output, and no filter has removed it. */
function showsInText(check: Check, { reads, output }: Observation): boolean {
  const text = reads.texts.map((each) => each.text).join('\n');
  return text.trim() !== '' && passes(check, text) && passes(check, output);
}

/** Whether a player's command shows the fact that one of the drill's checks looks for. */
export async function shows(check: Check, seen: Observation, scene: Scene): Promise<boolean> {
  if (sortedWords(seen.line) === sortedWords(check.run)) return passes(check, seen.output);
  const drill = viewOf(tokenize(cleanInput(check.run)).stages);
  if (drill.verb === 'logs' || drill.verb === 'exec') return showsInText(check, seen);
  if (drill.format !== 'other') return showsInHistory(check, seen, scene) || showsInObjects(check, drill, seen, scene);
  const fact = check.shows && new RegExp(check.shows, 'm').exec(seen.output)?.[0];
  return seen.verb === drill.verb && !!fact && !isTyped(fact, seen) && passes(check, seen.output);
}
