import { kinds } from '../../cluster/kinds.ts';
import type { Event } from '../../cluster/objects.ts';
import { findCommand } from '../../kubectl/verbs.ts';
import type { ReadObject, Reads } from './reads.ts';

/** How a command line prints what it reads. */
export interface View {
  verb: string;
  /** `whole` is YAML or JSON. `part` is a template, or chosen columns. `other` is the verb's own layout. */
  format: 'table' | 'wide' | 'describe' | 'whole' | 'part' | 'name' | 'other';
  isFiltered: boolean;
  /** The words that could end up in the output as they were typed. A pattern for `grep` cannot. */
  typed: string;
}

/** One command of a player, with all that is known about it. */
export interface Observation extends View {
  line: string;
  output: string;
  reads: Reads;
  /** The objects that the output is about, with their events. */
  seen: ReadObject[];
}

const FORMATS: Record<string, View['format']> = {
  wide: 'wide',
  yaml: 'whole',
  kyaml: 'whole',
  json: 'whole',
  name: 'name',
};

function formatOf(verb: string, words: string[]): View['format'] {
  const [, chosen] = /(?:^| )(?:-[Aw]*o|--output|--template)[ =]?([^ =]+)/.exec(words.join(' ')) ?? [];
  if (verb === 'describe') return 'describe';
  if (verb !== 'get' && verb !== 'events') return 'other';
  return chosen ? (FORMATS[chosen.toLowerCase()] ?? 'part') : 'table';
}

export function viewOf([command = [], ...stages]: string[][]): View {
  const { name: verb, words } = findCommand(command);
  const filters = stages.filter(([program = '']) => !/^(cat|less|more)$/i.test(program));
  const typed = [words, ...filters.filter(([program = '']) => !/grep$/i.test(program))].flat().join(' ');
  return { verb, format: formatOf(verb, words), isFiltered: filters.length > 0, typed };
}

export function eventsAmong(objects: ReadObject[]): Event[] {
  return objects.filter(({ kind }) => kind === kinds.events).map(({ object }) => object as Event);
}

/** `describe` looks up more than it prints: related objects, and the events of a whole kind. */
function describedIn(output: string, { objects }: Reads, { isFiltered, typed }: View): ReadObject[] {
  const names = new Set([...output.matchAll(/^Name:\s+(\S+)$/gm)].map(([, name]) => name));
  // A filter may have removed the names. If no object has the name that was typed, it was the start of a name.
  const prefixes = objects.some(({ cells }) => cells) ? [] : typed.split(' ');
  const isSelected = ({ object, cells }: ReadObject): boolean =>
    !!cells || prefixes.some((prefix) => object.metadata.name.startsWith(prefix));
  const described = objects.filter(
    (each) => each.kind !== kinds.events && (names.has(each.object.metadata.name) || (isFiltered && isSelected(each))),
  );
  const uids = new Set(described.map(({ object }) => object.metadata.uid));
  const events = objects.filter(
    ({ kind, object }) => kind === kinds.events && uids.has((object as Event).involvedObject.uid),
  );
  return [...described, ...events];
}

export function observe(line: string, output: string, reads: Reads): Observation {
  const view = viewOf(reads.stages);
  const seen =
    view.format === 'describe'
      ? describedIn(output, reads, view)
      : reads.objects.filter(({ kind, cells }) => cells || kind === kinds.podMetrics);
  return { ...view, line, output, reads, seen };
}
