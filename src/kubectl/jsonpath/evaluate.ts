import { KubectlError } from '../output.ts';
import { goJson, isMap, sortedEntries } from '../print/values.ts';
import { WorkBudget } from '../work-budget.ts';
import type { JsonPathAction, JsonPathStep } from './parse.ts';

export function renderTemplate(actions: JsonPathAction[], root: unknown, budget = new WorkBudget()): string {
  return actions
    .map(({ path, body }) => {
      const values = evaluatePath(path, root, budget);
      if (body) return values.map((value) => renderTemplate(body, value, budget)).join('');
      return values.map((value) => budget.printed(typeof value === 'string' ? value : goJson(value))).join(' ');
    })
    .join('');
}

export function evaluatePath(path: JsonPathStep[], root: unknown, budget = new WorkBudget()): unknown[] {
  return follow(path, [root], budget);
}

function follow(path: JsonPathStep[], start: unknown[], budget: WorkBudget): unknown[] {
  return path.reduce((values, step) => {
    if (step.type === 'union') return step.paths.flatMap((branch) => follow(branch, values, budget));
    return values.flatMap((value) => {
      const selected = select(step, value, budget);
      budget.spend((selected.length + 1) * 10);
      return selected;
    });
  }, start);
}

function select(step: Exclude<JsonPathStep, { type: 'union' }>, value: unknown, budget: WorkBudget): unknown[] {
  switch (step.type) {
    case 'literal':
      return [step.value];
    case 'field':
      return isMap(value) && Object.hasOwn(value, step.name) ? [value[step.name]] : [];
    case 'wildcard':
      return childrenOf(value);
    case 'descend':
      return containersIn(value);
    case 'index':
      return value === null ? [] : slice(asArray(value), { start: step.index, end: step.index + 1 || undefined }, true);
    case 'slice':
      return value === null ? [] : slice(asArray(value), step);
    case 'filter':
      return asArray(value).filter((item) => {
        const left = follow(step.left, [item], budget);
        if (!step.operator) return left.length > 0;
        const right = follow(step.right, [item], budget);
        return left.length > 0 && right.length > 0 && compare(left[0], step.operator, right[0]);
      });
  }
}

function childrenOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return isMap(value) ? sortedEntries(value).map(([, child]) => child) : [];
}

function containersIn(value: unknown): unknown[] {
  const children = childrenOf(value);
  return children.length > 0 ? [value, ...children.flatMap(containersIn)] : [];
}

function asArray(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw new KubectlError(`${isMap(value) ? 'map[string]interface {}' : typeof value} is not array or slice`);
}

function slice(
  items: unknown[],
  bounds: { start?: number; end?: number; stride?: number },
  mustExist = false,
): unknown[] {
  const { length } = items;
  const { start = 0, end = length, stride = 1 } = bounds;
  const [from, to] = [start < 0 ? start + length : start, end < 0 ? end + length : end];
  if (from === to && !mustExist) return [];
  const outside = [from, to - 1].find((index) => index < 0 || index >= length);
  if (outside !== undefined) throw new KubectlError(`array index out of bounds: index ${outside}, length ${length}`);
  if (from > to) throw new KubectlError(`starting index ${from} is greater than ending index ${to}`);
  if (stride <= 0) throw new KubectlError('step must be > 0');
  return items.slice(from, to).filter((_, index) => index % stride === 0);
}

const comparisons: Record<string, (left: string | number, right: string | number) => boolean> = {
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

function compare(left: unknown, operator: string, right: unknown): boolean {
  const comparison = comparisons[operator];
  if (!comparison) throw new KubectlError(`unrecognized filter operator ${operator}`);
  if (typeof left !== typeof right) throw new KubectlError('incompatible types for comparison');
  return comparison(left as string | number, right as string | number);
}
