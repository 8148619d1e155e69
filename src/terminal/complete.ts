import { componentNames } from '../app/app.ts';
import { kinds } from '../cluster/kinds.ts';
import { drillCommands } from '../commands/drill-commands.ts';
import { SHORT_FORMS } from '../commands/short-forms.ts';
import type { Game } from '../game/game.ts';

const VERBS = [
  'get',
  'describe',
  'logs',
  'events',
  'top',
  'exec',
  'rollout',
  'auth',
  'set',
  'scale',
  'patch',
  'delete',
];
const KIND_NAMES = Object.values(kinds)
  .filter(({ namespaced }) => namespaced)
  .map(({ plural }) => plural);

async function podNames(game: Game, channel: string): Promise<string[]> {
  const round = await game.currentRound(channel);
  const pods = typeof round === 'string' ? [] : await round.stage.cluster.list(kinds.pods).catch(() => []);
  return pods.map(({ metadata }) => metadata.name);
}

async function candidates(before: string[], game: Game, channel: string): Promise<string[]> {
  const [command, ...rest] = before.filter((word, index) => index > 0 || !/^\/?(drill|kubectl|k)$/.test(word));
  if (!command) return [...drillCommands.keys(), ...SHORT_FORMS.keys(), ...VERBS, 'quit'];
  if (command === 'start')
    return [...game.drills.flatMap(({ id, topic, difficulty }) => [id, topic, difficulty]), 'recording'];
  if (command === 'diagnose') return rest.length === 0 ? game.drills.map(({ id }) => id) : componentNames(game.app);
  if (rest.length === 0 && /^\/?k?(get|describe|delete)$/.test(command)) return KIND_NAMES;
  return podNames(game, channel);
}

/** What readline wants from a completer: the matches, and the word that they complete. */
export async function complete(line: string, game: Game, channel: string): Promise<[string[], string]> {
  const typed = line.trimStart().split(/\s+/);
  const [, kind, word = ''] = /^(?:(\w+)?\/)?(.*)$/.exec(typed.pop() ?? '') ?? [];
  const isWorkload = kind !== undefined && !/^po/.test(kind);
  const known = isWorkload
    ? componentNames(game.app)
    : await candidates(kind ? [...typed, kind] : typed, game, channel);
  const matches = [...new Set(known)].filter((candidate) => candidate.startsWith(word));
  return [matches.length === 1 ? [`${matches[0]} `] : matches, word];
}
