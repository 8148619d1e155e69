import { goValue, isMap, memberOf, sortedEntries } from '../print/values.ts';
import { WorkBudget } from '../work-budget.ts';
import { functions, isTrue } from './functions.ts';
import { type Operand, type TemplateAction, type TemplatePart, type TemplatePipeline, unsupported } from './parse.ts';

/** The variables, with the current value under `.` and the document under `$`. */
type Scope = Record<string, unknown>;

export function renderGoTemplate(parts: TemplatePart[], document: unknown): string {
  return render(parts, { '.': document, $: document }, new WorkBudget());
}

function render(parts: TemplatePart[], outer: Scope, budget: WorkBudget): string {
  const scope = { ...outer };
  budget.spend(Object.keys(scope).length * 10);
  return parts
    .map((part) => (typeof part === 'string' ? budget.printed(part) : renderAction(part, scope, budget)))
    .join('');
}

function renderAction(
  { keyword, variables, pipeline, body, otherwise }: TemplateAction,
  scope: Scope,
  budget: WorkBudget,
): string {
  const value = evaluate(pipeline, scope, budget);
  const [name, keyName] = variables.toReversed();
  if (name) scope[name] = value;
  if (!keyword) return name ? '' : budget.printed(value == null ? '<no value>' : goValue(value));
  if (!isTrue(value)) return render(otherwise, scope, budget);
  if (keyword === 'if') return render(body, scope, budget);
  const inside = (current: unknown, key?: unknown): string => {
    const bound = { '.': current, ...(name && { [name]: current }), ...(keyName && { [keyName]: key }) };
    return render(body, { ...scope, ...bound }, budget);
  };
  if (keyword === 'with') return inside(value);
  if (Array.isArray(value)) return value.map(inside).join('');
  if (!isMap(value)) throw unsupported('ranges over something that is neither a list nor a map');
  return sortedEntries(value)
    .map(([key, item]) => inside(item, key))
    .join('');
}

function evaluate(pipeline: TemplatePipeline, scope: Scope, budget: WorkBudget): unknown {
  const resolve = (operand: Operand | undefined): unknown => {
    budget.spend(10);
    if (operand?.type === 'literal') return operand.value;
    if (operand?.type !== 'path')
      throw unsupported('has a function where a value belongs. Put its call in parentheses');
    const { from, fields } = operand;
    if (typeof from === 'string' && !(from in scope)) throw unsupported(`uses ${from} before setting it`);
    return fields.reduce(memberOf, typeof from === 'string' ? scope[from] : evaluate(from, scope, budget));
  };
  let piped: unknown[] = [];
  for (const [first, ...others] of pipeline) {
    const args = [...others.map(resolve), ...piped];
    if (first?.type === 'function') {
      // A function may print its arguments, and calls can be nested, so their size counts before the call.
      if (first.name !== 'index') for (const arg of args) budget.printed(goValue(arg));
      piped = [functions.get(first.name)?.(...args)];
    } else if (args.length === 0) {
      piped = [resolve(first)];
    } else {
      throw unsupported('gives arguments to something that is not a function');
    }
  }
  return piped[0];
}
