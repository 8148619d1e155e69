import { evaluatePath } from '../jsonpath/evaluate.ts';
import { parseRelaxedPath } from '../jsonpath/parse.ts';
import { KubectlError } from '../output.ts';
import { isQuantity, parseQuantity } from '../quantity.ts';
import { WorkBudget } from '../work-budget.ts';
import { compareText, goValue } from './values.ts';

/** `--sort-by`. As in kubectl, rows that lack the field come first, in reverse, and then those where it is null. */
export function sortRows<Row extends { object: unknown }>(rows: Row[], field: string): Row[] {
  const path = parseRelaxedPath(field);
  const budget = new WorkBudget();
  const keyed = rows.map((row) => ({ row, key: evaluatePath(path, row.object, budget)[0] }));
  const lacking = keyed.filter(({ key }) => key === undefined);
  if (rows.length > 0 && lacking.length === rows.length) {
    throw new KubectlError(
      `couldn't find any field with path "{.${field.replace(/^\{?\.?|\}$/g, '')}}" in the list of objects`,
    );
  }
  const sorted = keyed
    .filter(({ key }) => key !== undefined)
    .map(({ row, key }) => ({ row, key: key === null ? '' : goValue(key) }))
    .sort((a, b) => compareKeys(a.key, b.key));
  return [...lacking.reverse(), ...sorted].map(({ row }) => row);
}

function compareKeys(a: string, b: string): number {
  return isQuantity(a) && isQuantity(b) ? parseQuantity(a) - parseQuantity(b) : compareText(a, b);
}
