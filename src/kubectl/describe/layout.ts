import type { Cluster } from '../../cluster/cluster.ts';
import type { KubeObject, LabelSelector } from '../../cluster/objects.ts';
import { selectorText } from '../../cluster/selectors.ts';
import { alignTabs, DESCRIBE_SPACING } from '../print/align.ts';
import { pairs, sortedEntries } from '../print/values.ts';

/** Lines with tabs between their columns, nested at will. `false` and `undefined` are left out. */
export type Lines = string | false | undefined | Lines[];

export type Describer<T extends KubeObject> = (object: T, cluster: Cluster) => Lines | Promise<Lines>;

type Value = string | number | boolean;

const LONGEST_ANNOTATION = 140;

function flatten(lines: Lines): string[] {
  if (Array.isArray(lines)) return lines.flatMap(flatten);
  return typeof lines === 'string' ? [lines] : [];
}

export function unaligned(lines: Lines): string {
  return `${flatten(lines).join('\n')}\n`;
}

export function renderLines(lines: Lines): string {
  return alignTabs(unaligned(lines), DESCRIBE_SPACING);
}

export function indent(lines: Lines, by = '  '): string[] {
  return flatten(lines).map((line) => by + line);
}

export function field(label: string, value: Value | undefined, fallback = ''): string {
  return `${label}:\t${value === undefined || value === '' ? fallback : value}`;
}

/** A field that is left out when it has no value. */
export function optional(label: string, value: Value | undefined, unit = ''): Lines {
  return value !== undefined && value !== '' && field(label, value + unit);
}

export function section(title: string, body: Lines): Lines {
  return [`${title}:`, indent(body)];
}

export function optionalSection(title: string, body: Lines): Lines {
  return flatten(body).length > 0 && section(title, body);
}

export function sectionOrNone(title: string, body: Lines): Lines {
  return optionalSection(title, body) || field(title, '<none>');
}

/** One value a line, all in the second column. */
export function list(label: string, values: string[]): string {
  return field(label, values.join('\n\t'), '<none>');
}

export function fields(map: Record<string, string> | undefined): Lines {
  return sortedEntries(map).map(([key, value]) => field(key, value));
}

/** A header, a rule under each word of it, and rows. */
export function ruledTable(header: string[], rows: Value[][]): Lines {
  return [header, header.map((title) => '-'.repeat(title.length)), ...rows].map((cells) => cells.join('\t'));
}

export function annotationsField(annotations: Record<string, string> | undefined): string {
  const lines = sortedEntries(annotations)
    .filter(([key]) => key !== 'kubectl.kubernetes.io/last-applied-configuration')
    .flatMap(([key, text]) => {
      const value = text.replace(/\n$/, '');
      const room = LONGEST_ANNOTATION - 2;
      if (key.length + value.length <= room && !value.includes('\n')) return `${key}: ${value}`;
      return [
        `${key}:`,
        ...value.split('\n').map((line) => `  ${line.length > room ? `${line.slice(0, room)}...` : line}`),
      ];
    });
  return list('Annotations', lines);
}

export function names({ metadata }: KubeObject): Lines {
  return [field('Name', metadata.name), optional('Namespace', metadata.namespace)];
}

export function labelsAndAnnotations({ metadata }: KubeObject): Lines {
  return [list('Labels', pairs(metadata.labels)), annotationsField(metadata.annotations)];
}

export function objectHeading(object: KubeObject): Lines {
  return [names(object), labelsAndAnnotations(object)];
}

export function controlledBy({ metadata }: KubeObject): Lines {
  const owner = metadata.ownerReferences?.find(({ controller }) => controller);
  return owner && field('Controlled By', `${owner.kind}/${owner.name}`);
}

export function selectorOrNone(selector: LabelSelector | undefined): string {
  return selectorText(selector) || '<none>';
}

/** `Mon, 02 Jan 2006 15:04:05 +0000`. A channel has no one time zone, so it is always UTC. */
export function date(timestamp: string | null | undefined): string {
  return timestamp ? new Date(timestamp).toUTCString().replace('GMT', '+0000') : 'Mon, 01 Jan 0001 00:00:00 +0000';
}

export function titleCase(value: boolean | undefined): string {
  return value === undefined ? '<unset>' : value ? 'True' : 'False';
}
