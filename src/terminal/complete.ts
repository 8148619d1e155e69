import { componentNames } from '../app/app.ts';
import { drawableDrills } from '../catalog/verified.ts';
import { drillCommands } from '../commands/drill-commands.ts';
import { SHORT_FORMS } from '../commands/short-forms.ts';
import type { Game } from '../game/game.ts';
import { PANELS } from '../game/graphs/graph.ts';
import { filterNames } from '../kubectl/pipe/pipe.ts';
import { verbsAfter } from '../kubectl/verbs.ts';
import { type Completions, completeKubectl, completeReference } from './complete-kubectl.ts';

/** The command that the cursor is in. */
interface OpenCommand {
  /** What comes before it. Empty at the start of the line. */
  after: string;
  /** The last one is the word to complete, and may be empty. */
  words: string[];
}

const TOKEN = /'[^']*'?|"(?:[^"\\$]|\\.|\$(?!\())*"|\\.|\$\(|2>&1|&&|\|[|&]?|\s+|./gs;

function openCommand(line: string): OpenCommand {
  const outer: OpenCommand[] = [];
  let current: OpenCommand = { after: '', words: [''] };
  for (const token of line.match(TOKEN) ?? []) {
    if (token === '$(') outer.push(current);
    if (/^(\$\(|;|&&|\|[|&]?)$/.test(token)) current = { after: token, words: [''] };
    else if (/^\s/.test(token)) current.words = [...current.words.filter(Boolean), ''];
    else {
      if (token === ')') current = outer.pop() ?? current;
      current.words.push(`${current.words.pop()}${token}`);
    }
  }
  return current;
}

async function completions({ after, words }: OpenCommand, game: Game, channel: string): Promise<Completions> {
  const word = words.at(-1) ?? '';
  const before = words.slice(0, -1).map((each, index) => (index === 0 ? each.replace(/^\//, '') : each));
  if (/^\|&?$/.test(after)) return { word, candidates: before.length === 0 ? filterNames : [] };
  const isKubectl = after !== '' || /^(kubectl|k)$/.test(before[0] ?? '');
  const [first, ...rest] = before.slice(/^(drill|kubectl|k)$/.test(before[0] ?? '') ? 1 : 0);
  if (first === undefined && !word.startsWith('-')) {
    const others = isKubectl ? [] : [...drillCommands.keys(), ...SHORT_FORMS.keys(), 'kgraph', 'quit'];
    const prefix = after !== '' && before.length === 0 ? ['kubectl'] : [];
    return { word: word.replace(/^\//, ''), candidates: [...others, ...prefix, ...verbsAfter([])] };
  }

  const round = await game.currentRound(channel);
  const cluster = typeof round === 'string' ? undefined : round.stage.cluster;
  if (first === 'restore') return completeReference(word, cluster);
  const own = isKubectl ? undefined : drillArguments(first ?? '', rest, game, channel);
  if (own) return { word, candidates: own };
  const verb = SHORT_FORMS.get(first ?? '')?.verb ?? first ?? '';
  return completeKubectl([...verb.split(' ').filter(Boolean), ...rest], word, cluster);
}

function startArguments(typed: string[], { apps }: Game): string[] {
  const { catalog, rest } = apps.pick(typed);
  const drills = drawableDrills(catalog.app, catalog.drills, false);
  const names = rest.length === typed.length && apps.all.length > 1 ? apps.names : [];
  return [...names, ...drills.flatMap(({ id, topic, difficulty }) => [id, topic, difficulty]), 'recording'];
}

/** Undefined if `command` is not one of the game's own. */
function drillArguments(command: string, typed: string[], game: Game, channel: string): readonly string[] | undefined {
  const { app, causes } = game.appIn(channel);
  const components = componentNames(app);
  if (command === 'start') return startArguments(typed, game);
  if (command === 'list') return typed.length === 0 ? game.apps.names : [];
  if (command === 'diagnose') return typed.length === 0 ? causes.map(({ id }) => id) : components;
  if (/^k?graph$/.test(command)) {
    const choices: (readonly string[])[] = [PANELS, components];
    return choices.filter((names) => !typed.some((word) => names.includes(word))).flat();
  }
  const found = drillCommands.get(command);
  // Its usage has the words to type in lower case, as in `[week|month|all]`.
  return found && (found.takes?.match(/\b[a-z]+\b/g) ?? []);
}

/** What readline wants from a completer: the matches, and the word that they complete. */
export async function complete(line: string, game: Game, channel: string): Promise<[string[], string]> {
  const { word, candidates } = await completions(openCommand(line), game, channel);
  const matches = [...new Set(candidates)].filter((candidate) => candidate.startsWith(word));
  // More has to follow a candidate such as `deploy/` or `jsonpath=`.
  return [matches.length === 1 ? matches.map((match) => match.replace(/(?<![/=.])$/, ' ')) : matches, word];
}
