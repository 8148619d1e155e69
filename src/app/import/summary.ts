import { resolve } from 'node:path';
import type { ImportResult } from './import.ts';
import { workloadsIn } from './objects.ts';
import { type Findings, nameOf } from './report.ts';

const WIDTH = 110;
const LONGEST_ITEM = 300;

/** Fills lines with words. Input text may hold line ends, which would let it pose as a line of the report. */
function wrap(words: string[], first: string, next = first): string[] {
  const lines: string[] = [];
  for (const given of words) {
    const word = (given.length > LONGEST_ITEM ? `${given.slice(0, LONGEST_ITEM)}...` : given).replace(/\s/g, ' ');
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < WIDTH) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push((last === undefined ? first : next) + word);
  }
  return lines;
}

function listed(items: string[], separator: string, end = ''): string[] {
  return items.map((item, index) => item + (index < items.length - 1 ? separator : end));
}

/** Sets of objects that have a short name. */
type Wholes = Record<string, string[]>;

function shortened(subjects: Set<string>, wholes: Wholes): string[] {
  const isWhole = (all: string[]): boolean =>
    all.length > 2 && all.length === subjects.size && all.every((each) => subjects.has(each));
  const [name] = Object.entries(wholes).find(([, all]) => isWhole(all)) ?? [];
  return name ? [name] : [...subjects];
}

/** Findings about the same objects share a line: "deployment/api, deployment/web: this; that". */
function linesOf(byWhat: Map<string, Set<string>>, wholes: Wholes): string[] {
  const groups = new Map<string, { subjects: string[]; whats: string[] }>();
  for (const [what, subjects] of byWhat) {
    const key = [...subjects].join('\0');
    const group = groups.get(key) ?? { subjects: shortened(subjects, wholes), whats: [] };
    if (what) group.whats.push(what);
    groups.set(key, group);
  }
  return [...groups.values()].flatMap(({ subjects, whats }) =>
    wrap([...listed(subjects, ',', whats.length > 0 ? ':' : ''), ...listed(whats, ';')], '    - ', '      '),
  );
}

function section(title: string, findings: Findings, wholes: Wholes = {}): string[] {
  const body = [...findings].flatMap(([reason, byWhat]) => [
    ...wrap(reason.split(' '), '  '),
    ...linesOf(byWhat, wholes),
  ]);
  return body.length > 0 ? [title, ...body, ''] : [];
}

function forShell(word: string): string {
  return /^[\w./:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** What an import did, with what needs attention last, where a terminal leaves it in view. */
export function summaryOf({ name, report, calls, checks, files, objects }: ImportResult, out: string): string {
  const components = [...calls].flatMap(([caller, callees]) =>
    wrap(callees.length > 0 ? [caller, 'calls', ...listed(callees, ',')] : [caller], '  ', '    '),
  );
  const wholes = {
    'every object': objects.map(nameOf),
    'every workload': workloadsIn(objects).map(({ object }) => nameOf(object)),
  };
  const hasNoCalls = calls.size > 1 && [...calls.values()].every((callees) => callees.length === 0);
  return [
    ...section('Changed', report.changes, wholes),
    ...section('Left out', report.leftOut),
    'Components',
    ...components,
    ...(hasNoCalls ? ['  The manifests do not say who calls whom. Add "calls" and "startOrder" in app.yaml.'] : []),
    '',
    ...section('Addresses outside the sandbox', report.outside),
    ...section('Check these', report.warnings),
    `Wrote ${files.length} files to ${out}. The synthetic customer will request ${checks.join(' and ')}`,
    'Read the files before you commit them. Then, with your own context:',
    `  export KUBEDRILL_APPS=${forShell(resolve(out))} KUBEDRILL_SANDBOXES=kubedrill-${name}`,
    `  kubedrill setup --context CONTEXT --app ${name}`,
    `  kubedrill verify --context CONTEXT --app ${name} --record`,
    `  kubedrill play --app ${name}`,
  ].join('\n');
}
