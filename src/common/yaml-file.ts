import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import * as z from 'zod';
import { KubedrillError, messageOf } from './errors.ts';
import { readTextFile } from './text-file.ts';

/** How messages speak of a kind of file. */
interface Format {
  noun: string;
  firstField: string;
}

export interface YamlFile<T> {
  value: T;
  /** The line of a field. `within` is a line of its text, counted from 1, which only a literal block keeps apart. */
  lineOf(path: Path, within?: number): number;
}

export const regularExpression = z.string().superRefine((source, context) => {
  try {
    new RegExp(source);
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
  }
});

export type Path = PropertyKey[];

/** Where a field is written or, if it is missing, where the mapping that should hold it begins. */
export function offsetOf(document: Document, path: Path): number {
  if (path.length === 0) return document.contents?.range?.[0] ?? 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && key.value === path.at(-1))?.key
    : document.getIn(path, true);
  return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(document, path.slice(0, -1));
}

export function fieldName(path: Path): string {
  return path.map((step, i) => (typeof step === 'number' ? `[${step}]` : `${i ? '.' : ''}${String(step)}`)).join('');
}

function explain(issue: z.core.$ZodIssue, { noun, firstField }: Format): { path: Path; message: string }[] {
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({ path: [...issue.path, key], message: `is not a field of the ${noun} format` }));
  }
  if (issue.path.length === 0)
    return [
      {
        path: [],
        message: `${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun} file holds one mapping, beginning with "${firstField}:"`,
      },
    ];
  if (issue.code !== 'custom' && issue.input === undefined) return [{ path: issue.path, message: 'is missing' }];
  if (issue.code !== 'custom' && issue.input === null) return [{ path: issue.path, message: 'is empty' }];
  if (issue.code === 'invalid_type' && issue.expected === 'string') {
    return [{ path: issue.path, message: 'must be text. Put it in quotes if it is a number or holds ": ", { or [' }];
  }
  return [issue];
}

function parse<T>(file: string, schema: z.ZodType<T>, format: Format): YamlFile<T> | { problems: string[] } {
  const lineCounter = new LineCounter();
  const document = parseDocument(readTextFile(file), { lineCounter, prettyErrors: false });
  const lineOf = (path: Path, within = 0): number => {
    const node = document.getIn(path, true);
    const below = isScalar(node) && node.type === 'BLOCK_LITERAL' ? within : 0;
    return lineCounter.linePos(offsetOf(document, path)).line + below;
  };

  // One syntax mistake causes many errors, and only the first points at it.
  const [syntax] = document.errors;
  if (syntax) {
    const cause =
      syntax.code === 'MULTIPLE_DOCS' ? `a file holds one ${format.noun}, and this begins a second` : syntax.message;
    return { problems: [`${file}:${lineCounter.linePos(syntax.pos[0]).line}: invalid YAML: ${cause}`] };
  }

  const result = schema.safeParse(document.toJS(), { reportInput: true });
  if (result.success) return { value: result.data, lineOf };
  return {
    problems: result.error.issues
      .flatMap((issue) => explain(issue, format))
      .map(({ path, message }) => [`${file}:${lineOf(path)}`, fieldName(path), message].filter(Boolean).join(': ')),
  };
}

/** Reads a file that a person wrote. It never throws: each problem names its file, line and field. */
export function readYamlFile<T>(
  file: string,
  schema: z.ZodType<T>,
  format: Format,
): YamlFile<T> | { problems: string[] } {
  try {
    return parse(file, schema, format);
  } catch (error) {
    return { problems: [error instanceof KubedrillError ? error.message : `${file}: ${messageOf(error)}`] };
  }
}
