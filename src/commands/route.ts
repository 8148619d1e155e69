import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import { cleanCommand, cleanInput } from '../kubectl/clean.ts';
import { insteadOf, kubectlVerbs } from '../kubectl/kubectl.ts';
import type { DrillCommand } from './command.ts';
import { isDiffLine } from './diff-line.ts';
import { drillCommands } from './drill-commands.ts';
import { SHORT_FORMS } from './short-forms.ts';

export type CommandTarget = { to: 'drill'; command: DrillCommand; argument: string } | { to: 'kubectl'; line: string };

const NO_VARIABLES =
  'There are no variables here. Put $(...) where its output is needed: logs $(get pods -l {example.selector} -o name | head -1)';

const SYNONYMS: [RegExp, string][] = [
  [/^give[ -]up\b/i, 'giveup'],
  [/^(diagnosis|guess|answer)\b/i, 'diagnose'],
  [/^acknowledged?\b/i, 'ack'],
  [/^\/?(kgraph|graphs)\b/i, 'graph'],
  [/^schedules\b/i, 'schedule'],
  [/^opt-?out\b/i, 'privacy leave'],
  [/^(?=(leave|join|forget)\b)/i, 'privacy '],
  [/^diagnose:/i, 'diagnose '],
  [/^(?=\d{1,2}\.?$)/, 'diagnose '],
];

/** The first word, lower-cased and without its slash, and the rest as it was typed. */
function split(line: string): [string, string] {
  const [, word = '', rest = ''] = /^\s*\/?(\S*)\s*(.*)$/s.exec(line) ?? [];
  return [word.toLowerCase(), rest];
}

/** The same for a kubectl line, whose first word may also end at a `;`, `&&` or `|`. */
function splitCommand(line: string): [string, string] {
  return split(line.replace(/^\s*[^\s;&|]+(?=[;&|])/, '$& '));
}

/** Puts a short form's verb in front, unless a whole command was pasted, as in `/kget kubectl get pods`. */
function expand(verb: string, rest: string): string {
  const cleaned = cleanCommand(rest);
  const [first] = splitCommand(cleaned);
  if (!verb || first === 'kubectl' || first === 'k' || first === split(verb)[0]) return rest;
  return `${verb} ${cleaned}`;
}

function routeWords(typed: string, components: string[]): CommandTarget {
  const cleaned = SYNONYMS.reduce((line, [spelling, name]) => line.replace(spelling, name), cleanInput(typed));
  const [word, argument] = split(cleaned);
  const command = drillCommands.get(word || 'help');
  if (command) return { to: 'drill', command, argument };
  // Like a bare number, a bare name answers the question "In which component?".
  if (components.includes(word) && !argument) return routeWords(`diagnose ${word}`, components);
  const [verb] = splitCommand(cleanCommand(typed));
  if (['kubectl', 'k', ...kubectlVerbs].includes(verb) || verb.startsWith('-') || isDiffLine(typed)) {
    return { to: 'kubectl', line: typed.replace(/^\s*\//, '') };
  }
  const instead = /^\w+=\$\(/.test(word) ? NO_VARIABLES : insteadOf(word);
  if (instead) throw new KubedrillError('usage', instead);
  const known = [...drillCommands.keys(), ...SHORT_FORMS.keys(), ...kubectlVerbs];
  const isSentence = argument.split(' ').length >= 3;
  const suggestion = components.includes(word) ? '' : didYouMean(word, known);
  const advice = isSentence ? ' To give a diagnosis, start with `/drill diagnose`.' : '';
  throw new KubedrillError(
    'usage',
    `There is no command "${word.slice(0, 40)}".${suggestion} \`/drill help\` lists them.${advice}`,
  );
}

/** Finds the command for a line. It accepts `/drill hint`, `hint`, `/kget pods`, `kubectl get pods` and `get pods`. */
export function route(line: string, components: string[] = []): CommandTarget {
  const [name, words] = splitCommand(line);
  const shortForm = SHORT_FORMS.get(name);
  if (shortForm) return { to: 'kubectl', line: expand(shortForm.verb, words) };
  const [word, rest] = split(line);
  return routeWords(word === 'drill' ? rest : line, components);
}
