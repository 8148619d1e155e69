import { KubectlError } from '../output.ts';
import { unquote } from '../print/values.ts';

export type JsonPathStep =
  | { type: 'literal'; value: string | number | boolean }
  | { type: 'field'; name: string }
  | { type: 'wildcard' }
  | { type: 'descend' }
  | { type: 'index'; index: number }
  | { type: 'slice'; start?: number; end?: number; stride?: number }
  | { type: 'union'; paths: JsonPathStep[][] }
  | { type: 'filter'; left: JsonPathStep[]; operator?: string; right: JsonPathStep[] };

/** Text between braces is a literal step; only a `range` has a body. */
export interface JsonPathAction {
  path: JsonPathStep[];
  body?: JsonPathAction[];
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;
const TEMPLATE_PART = new RegExp(String.raw`([^{]+)|\{((?:${QUOTED}|[^}"'])*)\}`, 'sy');
const STEP = new RegExp(
  [
    String.raw`[\s@$]+`,
    String.raw`(?<descend>\.\.)(?<descendant>[\w-]+)?`,
    String.raw`\.(?<field>(?:\\.|[^\s.,[\]$@{}\\])*)`,
    String.raw`\[\?\((?<filter>(?:${QUOTED}|[^)"'])*)\)\]`,
    String.raw`\[(?<subscript>[^\]]*)\]`,
    `(?<quoted>${QUOTED})`,
    String.raw`(?<scalar>[-+]?\d+(?:\.\d+)?|true|false)`,
  ].join('|'),
  'sy',
);

/** kubectl's dialect: `{range .items[*]}{.metadata.name}{"\n"}{end}`. */
export function parseTemplate(template: string): JsonPathAction[] {
  const root: JsonPathAction[] = [];
  const open = [root];
  for (const [, plain, braced = ''] of scan(TEMPLATE_PART, template, () => 'unclosed action')) {
    const actions = open.at(-1) ?? root;
    const ranged = /^\s*range\b(.*)$/s.exec(braced)?.[1];
    if (plain !== undefined) {
      actions.push({ path: [{ type: 'literal', value: plain }] });
    } else if (ranged !== undefined) {
      const body: JsonPathAction[] = [];
      actions.push({ path: parsePath(ranged), body });
      open.push(body);
    } else if (braced.trim() !== 'end') {
      actions.push({ path: parsePath(braced) });
    } else if (open.pop() === root) {
      throw new KubectlError('not in range, nothing to end');
    }
  }
  return root;
}

/** What `--sort-by` and `custom-columns` take, where the braces and the first dot may be left out. */
export function parseRelaxedPath(path: string): JsonPathStep[] {
  return parsePath(`.${path.replace(/^\{(.*)\}$/s, '$1').replace(/^\./, '')}`);
}

function parsePath(path: string): JsonPathStep[] {
  const complain = (rest: string): string =>
    rest.startsWith('[') ? 'unterminated array' : `unrecognized identifier ${/^[^\s.[]*/.exec(rest)?.[0]}`;
  return scan(STEP, path, complain).flatMap(({ groups = {} }): JsonPathStep[] => {
    const { descend, descendant, field, filter, subscript, quoted, scalar } = groups;
    if (descend) return [{ type: 'descend' }, ...(descendant ? parsePath(`.${descendant}`) : [])];
    if (field) return [field === '*' ? { type: 'wildcard' } : { type: 'field', name: field.replaceAll('\\', '') }];
    if (filter !== undefined) return [parseFilter(filter)];
    if (subscript !== undefined) return parseSubscript(subscript.trim());
    if (quoted) return [{ type: 'literal', value: unquote(quoted) }];
    if (scalar) return [{ type: 'literal', value: /^[tf]/.test(scalar) ? scalar === 'true' : Number(scalar) }];
    return [];
  });
}

function parseFilter(condition: string): JsonPathStep {
  const [, left = condition, operator, right = ''] = /^([^!<>=]+)([!<>=]+)(.+)$/s.exec(condition) ?? [];
  return { type: 'filter', left: parsePath(left), operator, right: parsePath(right) };
}

function parseSubscript(subscript: string): JsonPathStep[] {
  if (subscript.includes(',')) {
    return [{ type: 'union', paths: subscript.split(',').map((part) => parseSubscript(part.trim())) }];
  }
  if (subscript === '*') return [{ type: 'slice' }];
  if (/^'[^']*'$/.test(subscript)) return parsePath(`.${subscript.slice(1, -1)}`);
  if (/^(-?\d+)?$/.test(subscript)) return [{ type: 'index', index: Number(subscript) }];
  const bounds = /^(-?\d+)?:(-?\d+)?(?::(-?\d+)?)?$/.exec(subscript);
  if (!bounds) throw new KubectlError(`invalid array index ${subscript}`);
  const [start, end, stride] = bounds.slice(1).map((bound) => (bound === undefined ? undefined : Number(bound)));
  return [{ type: 'slice', start, end, stride }];
}

function scan(pattern: RegExp, text: string, complain: (rest: string) => string): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  for (let position = 0; position < text.length; position = pattern.lastIndex) {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (!match) throw new KubectlError(complain(text.slice(position)));
    matches.push(match);
  }
  return matches;
}
