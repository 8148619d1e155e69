import { KubedrillError } from '../../common/errors.ts';
import { unquote } from '../print/values.ts';
import { functions } from './functions.ts';

export type Operand =
  | { type: 'literal'; value: unknown }
  | { type: 'function'; name: string }
  /** `from` is a variable's name, a pipeline in parentheses, or `.` for the current value. */
  | { type: 'path'; from: string | TemplatePipeline; fields: string[] };

/** Commands, each of which hands its result to the next as a last argument. */
export type TemplatePipeline = Operand[][];

export interface TemplateAction {
  keyword?: 'range' | 'if' | 'with';
  variables: string[];
  pipeline: TemplatePipeline;
  body: TemplatePart[];
  otherwise: TemplatePart[];
}

export type TemplatePart = string | TemplateAction;

const QUOTED = '"(?:[^"\\\\]|\\\\.)*"|`[^`]*`';
const ACTION = new RegExp(String.raw`\{\{(- )?((?:${QUOTED}|[^"\x60}])*?)( -)?\}\}`);
const TOKEN = new RegExp(String.raw`${QUOTED}|:=|\)[\w.]*|[\w$.-]+|\S`, 'g');

export function unsupported(problem: string): KubedrillError {
  const known = ['range', 'if', 'with', 'else', ...functions.keys()].join(', ');
  return new KubedrillError('usage', `That go-template ${problem}. Templates here have ${known}. For more, use jq.`);
}

export function parseGoTemplate(template: string): TemplatePart[] {
  const root: TemplatePart[] = [];
  const open: { action: TemplateAction; parent: TemplatePart[]; isElseIf: boolean }[] = [];
  let parts = root;
  let rest = template;
  for (let match = ACTION.exec(rest); match; match = ACTION.exec(rest)) {
    const [whole, trimsBefore, source = '', trimsAfter] = match;
    const [before, after] = [rest.slice(0, match.index), rest.slice(match.index + whole.length)];
    parts.push(plainText(trimsBefore ? before.trimEnd() : before));
    rest = trimsAfter ? after.trimStart() : after;

    const tokens: string[] = source.match(TOKEN) ?? [];
    const isElse = tokens[0] === 'else';
    if (isElse || tokens[0] === 'end') {
      const innermost = open.at(-1);
      if (!innermost) throw unsupported(`has an extra {{${tokens[0]}}}`);
      tokens.shift();
      // One {{end}} closes an {{if}} and each {{else if}} after it.
      const outermost = open.findLastIndex(({ isElseIf }) => !isElseIf);
      parts = isElse ? innermost.action.otherwise : (open.splice(outermost)[0]?.parent ?? root);
      if (tokens.length === 0) continue;
    }
    const action = parseAction(tokens);
    parts.push(action);
    if (action.keyword) {
      open.push({ action, parent: parts, isElseIf: isElse });
      parts = action.body;
    }
  }
  parts.push(plainText(rest));
  if (open.length > 0) throw unsupported('lacks an {{end}}');
  return root;
}

function plainText(text: string): string {
  if (text.includes('{{')) throw unsupported('has a {{ that is never closed');
  return text;
}

function parseAction(tokens: string[]): TemplateAction {
  const keyword = (['range', 'if', 'with'] as const).find((word) => word === tokens[0]);
  if (keyword) tokens.shift();
  const variables = tokens.splice(0, tokens.indexOf(':=') + 1).filter((token) => token.startsWith('$'));
  const pipeline = parsePipeline(tokens);
  if (tokens.length > 0) throw unsupported('has an extra ")"');
  return { keyword, variables, pipeline, body: [], otherwise: [] };
}

/** Takes tokens off the front, up to a closing parenthesis. */
function parsePipeline(tokens: string[]): TemplatePipeline {
  const pipeline: TemplatePipeline = [[]];
  while (tokens[0] !== undefined && !tokens[0].startsWith(')')) {
    const token = tokens.shift() ?? '';
    if (token === '|') pipeline.push([]);
    else pipeline.at(-1)?.push(parseOperand(token, tokens));
  }
  if (pipeline.some((command) => command.length === 0)) throw unsupported('has an action with no value');
  return pipeline;
}

function parseOperand(token: string, tokens: string[]): Operand {
  const fieldsOf = (path: string): string[] => path.split('.').slice(1).filter(Boolean);
  if (token === '(') {
    const from = parsePipeline(tokens);
    const closing = tokens.shift();
    if (!closing) throw unsupported('lacks a ")"');
    return { type: 'path', from, fields: fieldsOf(closing) };
  }
  if (/^["`]/.test(token)) return { type: 'literal', value: token[0] === '"' ? unquote(token) : token.slice(1, -1) };
  if (/^(0|-?[1-9]\d*|true|false)$/.test(token)) return { type: 'literal', value: JSON.parse(token) };
  if (/^[$.][\w.]*$/.test(token)) return { type: 'path', from: token.split('.')[0] || '.', fields: fieldsOf(token) };
  if (functions.has(token)) return { type: 'function', name: token };
  throw unsupported(`uses "${token}"`);
}
