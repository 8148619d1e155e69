import { type Document, isAlias, isMap, isScalar, isSeq, type ParsedNode, type Scalar, type YAMLMap } from 'yaml';
import { LIMITS } from '../limits.ts';
import { isMapping } from '../objects.ts';
import { plainValue } from './scalars.ts';
import { type Budget, type ParsedFile, TOO_DEEP, TOO_MANY_VALUES } from './syntax.ts';

/** The node that each mapping and list was read from. */
const nodes = new WeakMap<object, ParsedNode>();

/** Where a mapping or a list begins in its file, or where one of its fields does. */
export function offsetOf(holder: object, field?: string | number): number | undefined {
  const node = nodes.get(holder);
  const isField = ({ key }: { key: unknown }): boolean => isScalar(key) && key.value === field;
  const inner = isMap(node) ? node.items.findLast(isField)?.key : isSeq(node) ? node.items[Number(field)] : undefined;
  return (inner ?? node)?.range[0];
}

function scalarValue({ value, type, tag }: Scalar): unknown {
  const text = String(value ?? '');
  if (tag) return /:(int|float|bool|null)$/.test(tag) ? plainValue(text) : text;
  return type === 'PLAIN' ? plainValue(text) : text;
}

/** Plain data from a document. Each alias becomes a copy, so that a change to one place changes no other. */
export function plainData(document: Document.Parsed, file: ParsedFile, budget: Budget): unknown {
  const anchors = new Map<string, ParsedNode>();
  const targets = new Map<ParsedNode, ParsedNode>();
  let openAliases = 0;

  function read(node: ParsedNode | null, depth: number): unknown {
    if (!node) return null;
    budget.characters -= isScalar(node) ? String(node.value).length : 0;
    if (--budget.values < 0) throw file.error(node.range[0], TOO_MANY_VALUES);
    if (openAliases > 0 && (--budget.aliased < 0 || budget.characters < 0)) {
      throw file.error(node.range[0], 'the aliases repeat too much. Write the objects out in full.');
    }
    if (depth > LIMITS.depth) throw file.error(node.range[0], `${TOO_DEEP} An alias may refer to itself.`);
    if (isAlias(node)) {
      // A name may be given again later, so each alias keeps the anchor that it first found.
      const target = targets.get(node) ?? anchors.get(node.source);
      if (!target) throw file.invalid(node.range[0], 'this alias has no anchor. If it is text, put it in quotes.');
      targets.set(node, target);
      openAliases++;
      const copy = read(target, depth + 1);
      openAliases--;
      return copy;
    }
    if (node.anchor && openAliases === 0) anchors.set(node.anchor, node);
    if (isScalar(node)) return scalarValue(node);
    const value = isSeq(node) ? node.items.map((item) => read(item, depth + 1)) : mapping(node, depth + 1);
    nodes.set(value, node);
    return value;
  }

  /** As in kubectl, the last of two equal keys wins, also when `<<` brings it. */
  function mapping({ items }: YAMLMap.Parsed, depth: number): object {
    const fields = new Map<string, unknown>();
    for (const { key, value } of items) {
      const [name, content] = [read(key, depth), read(value, depth)];
      if (typeof name === 'object' && name !== null) {
        throw file.invalid(key.range[0], 'a key must be text. If this is a placeholder, fill it in first.');
      }
      const merged = name === '<<' ? [content].flat().reverse() : [{ [String(name)]: content }];
      if (!merged.every(isMapping)) throw file.error(key.range[0], '"<<" takes a mapping, or a list of mappings.');
      for (const entry of merged.flatMap((each) => Object.entries(each))) fields.set(...entry);
    }
    return Object.fromEntries(fields);
  }

  return read(document.contents, 0);
}
