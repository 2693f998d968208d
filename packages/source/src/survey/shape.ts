import type { AnyNode } from 'acorn';
import { findListed, listingOf } from '../listing.js';
import { parseFunction } from '../parse.js';
import { bindingsOf, isLabel, startsFree } from './bindings.js';

const SPELLING = new Set(['start', 'end', 'raw', 'shorthand']);

/**
 * A function's syntax without its layout and its variables' names, so that it is equal for one function in two bundles.
 * `uses` is the text of its declared scope.
 */
export function shapeOf(text: string, uses: string | undefined): string {
  const parsed = parseFunction(text);
  if (typeof parsed === 'string') return text;
  const tree = parsed.tree as AnyNode;
  const bindings = bindingsOf(tree);
  const listing = uses === undefined ? undefined : listingOf(uses);
  const numbers = new Map<AnyNode, number>();
  const spell = (node: AnyNode): unknown => {
    const listed = listing && startsFree(node, bindings) ? findListed(listing, node) : undefined;
    if (listed) return ['outer', listed.position];
    // A bundler calls an imported function as `(0, module.a)()`, where the source has `a()`.
    if (node.type === 'SequenceExpression' && node.expressions.length === 2 && node.expressions[0].type === 'Literal')
      return spell(node.expressions[1]);
    if (node.type === 'Literal') return [typeof node.value, String(node.value)];
    if (node.type === 'Identifier') {
      const variable = bindings.get(node);
      if (!variable) return node.name === parsed.tree.id?.name ? ['itself'] : ['global', node.name];
      if (!numbers.has(variable)) numbers.set(variable, numbers.size);
      return numbers.get(variable);
    }
    const part = (value: unknown): unknown => ((value as AnyNode | null)?.type ? spell(value as AnyNode) : value);
    return Object.entries(node).map(([role, value]) => {
      if (SPELLING.has(role) || (node === tree && role === 'id')) return null;
      if (isLabel(node, role)) return value?.name ?? value?.value ?? null;
      return Array.isArray(value) ? value.map(part) : part(value);
    });
  };
  return JSON.stringify(spell(tree), (_, value) => (typeof value === 'bigint' ? `${value}` : value));
}
