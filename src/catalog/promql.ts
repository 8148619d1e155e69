import { parser } from '@prometheus-io/lezer-promql';

type Node = ReturnType<typeof parser.parse>['topNode'];

export interface PromqlMistake {
  /** Counted from 1, within the expression. */
  line: number;
  message: string;
}

const TAKES_RANGE =
  /_over_time$|^(i?rate|increase|i?delta|deriv|changes|resets|predict_linear|double_exponential_smoothing)$/;
/** Syntax nodes that have the same type as the expression inside them. */
const WRAPPERS = ['ParenExpr', 'OffsetExpr', 'StepInvariantExpr', 'AnchoredExpr', 'SmoothedExpr'];

function isRange(node: Node | null): boolean {
  if (!node) return false;
  return WRAPPERS.includes(node.name)
    ? isRange(node.getChild('Expr'))
    : ['MatrixSelector', 'SubqueryExpr'].includes(node.name);
}

/** Finds the common type mistakes, which the grammar does not check. */
function typeMistake(node: Node, source: string): string | undefined {
  // Arguments are checked with their function.
  if (node.name === 'FunctionCallBody') return undefined;
  const textOf = (part: Node | null): string => source.slice(part?.from, part?.to);
  const isCall = ['FunctionCall', 'AggregateExpr'].includes(node.name);
  const operands = (isCall ? node.getChild('FunctionCallBody') : node)?.getChildren('Expr') ?? [];
  const name = isCall ? textOf(node.firstChild) : '';
  if (TAKES_RANGE.test(name)) return operands.some(isRange) ? undefined : `${name}() needs a range, such as [5m]`;
  if (node.name === 'AggregateExpr' && operands.length === 0) return `${name}() needs something to aggregate`;
  const range = WRAPPERS.includes(node.name) ? undefined : operands.find(isRange);
  if (range) return `the range ${textOf(range)} must be inside a function such as rate()`;
  if (node.name !== 'StringLiteral' || /^(["'`]).*\1$/s.test(textOf(node))) return undefined;
  return `the quote in ${textOf(node)} is not closed`;
}

function syntaxMistake(node: Node, source: string): string | undefined {
  if (!node.type.isError) return undefined;
  const [rest] = source.slice(node.from).trim().split('\n');
  return rest ? `the mistake is at "${rest}"` : 'it ends too early';
}

/** The first mistake in an expression, or undefined when none is found. */
export function findPromqlMistake(expression: string): PromqlMistake | undefined {
  // Prometheus 2 knows this function by its old name, which the grammar has dropped.
  const source = expression.replace(/\bholt_winters(?=\s*\()/g, 'double_exponential_smoothing');
  const tree = parser.parse(source);
  for (const check of [syntaxMistake, typeMistake]) {
    const cursor = tree.cursor();
    do {
      const message = check(cursor.node, source);
      if (message) return { line: source.slice(0, cursor.from).split('\n').length, message };
    } while (cursor.next());
  }
  return undefined;
}
