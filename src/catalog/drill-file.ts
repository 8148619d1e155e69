import { dirname } from 'node:path';
import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import type * as z from 'zod';
import { KubedrillError, messageOf } from '../errors.ts';
import { readTextFile } from '../text-file.ts';
import type { Drill } from './drill.ts';
import { findPromqlMistake } from './promql.ts';
import { drillSchema } from './schema.ts';

export type DrillFile = { drill: Drill; idLine: number } | { problems: string[] };

type Path = PropertyKey[];

/** Where a field is written or, if it is missing, where the mapping that should hold it begins. */
function offsetOf(document: Document, path: Path): number {
  if (path.length === 0) return document.contents?.range?.[0] ?? 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && key.value === path.at(-1))?.key
    : document.getIn(path, true);
  return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(document, path.slice(0, -1));
}

function fieldName(path: Path): string {
  return path.map((step, i) => (typeof step === 'number' ? `[${step}]` : `${i ? '.' : ''}${String(step)}`)).join('');
}

function explain(issue: z.core.$ZodIssue): { path: Path; message: string }[] {
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({ path: [...issue.path, key], message: 'is not a field of the drill format' }));
  }
  if (issue.path.length === 0) return [{ path: [], message: 'a drill file holds one mapping, beginning with "id:"' }];
  if (issue.code !== 'custom' && issue.input === undefined) return [{ path: issue.path, message: 'is missing' }];
  if (issue.code !== 'custom' && issue.input === null) return [{ path: issue.path, message: 'is empty' }];
  if (issue.code === 'invalid_type' && issue.expected === 'string') {
    return [{ path: issue.path, message: 'must be text. Put it in quotes if it is a number or holds ": ", { or [' }];
  }
  return [issue];
}

function alertProblem(file: string, alert: string, document: Document, lineCounter: LineCounter): string | undefined {
  const mistake = findPromqlMistake(alert.replace(/\{(victim|namespace)\}/g, '$1'));
  if (!mistake) return undefined;
  const path = ['debrief', 'alert'];
  const node = document.getIn(path, true);
  // Only in a literal block are the lines of the expression the lines of the file.
  const below = isScalar(node) && node.type === 'BLOCK_LITERAL' ? mistake.line : 0;
  const line = lineCounter.linePos(offsetOf(document, path)).line + below;
  return `${file}:${line}: debrief.alert: is not PromQL: ${mistake.message}`;
}

function parse(file: string): DrillFile {
  const lineCounter = new LineCounter();
  const document = parseDocument(readTextFile(file), { lineCounter, prettyErrors: false });
  const lineOf = (path: Path): number => lineCounter.linePos(offsetOf(document, path)).line;

  // One slip in the syntax sets off many errors, and only the first points at it.
  const [syntax] = document.errors;
  if (syntax) {
    const cause = syntax.code === 'MULTIPLE_DOCS' ? 'a file holds one drill, and this begins a second' : syntax.message;
    return { problems: [`${file}:${lineCounter.linePos(syntax.pos[0]).line}: invalid YAML: ${cause}`] };
  }

  const result = drillSchema.safeParse(document.toJS(), { reportInput: true });
  if (result.success) {
    const problem = alertProblem(file, result.data.debrief.alert, document, lineCounter);
    const drill = { ...result.data, folder: dirname(file), ...(problem && { alertProblem: problem }) };
    return { drill, idLine: lineOf(['id']) };
  }
  return {
    problems: result.error.issues
      .flatMap(explain)
      .map(({ path, message }) => [`${file}:${lineOf(path)}`, fieldName(path), message].filter(Boolean).join(': ')),
  };
}

/** Never throws: each problem names its file, line and field. */
export function readDrillFile(file: string): DrillFile {
  try {
    return parse(file);
  } catch (error) {
    return { problems: [error instanceof KubedrillError ? error.message : `${file}: ${messageOf(error)}`] };
  }
}
