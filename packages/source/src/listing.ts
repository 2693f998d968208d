import type { AnyNode } from 'acorn';
import { RECORD, textOf, type Uses } from '../../core/src/internal.js';
import { parseFunction } from './parse.js';

/** Where a name is in the array that `uses` returns. A `lazy` element is an arrow that returns the value. */
export interface Listed {
  readonly position: number;
  readonly lazy: boolean;
}

/** The names of a declared scope, by their `spelling`. */
export type Listing = ReadonlyMap<string, Listed>;

/** The language's own globals. A function with a declared scope that does not list one of these means the global. */
const STANDARD =
  /^(undefined|NaN|Infinity|globalThis|Math|Number|Boolean|String|Symbol|BigInt|Object|Function|Array|JSON|Reflect|Map|Set|WeakMap|WeakSet|Date|RegExp|Atomics|ArrayBuffer|DataView|(Float(32|64)|(Big)?(Int|Uint)(8|16|32|64)|Uint8Clamped)Array|(Range|Type|Syntax|Reference)?Error|isFinite|isNaN|parseInt|parseFloat)$/;

export const isStandardGlobal = (name: string): boolean => STANDARD.test(name);

/**
 * The spelling of an expression that can stand for a variable, and the identifier that it starts from. Bundlers turn an
 * imported `a` into `module.a`, `(0, module.a)` or `module()`, in the list and in the function alike.
 */
export function spelling(node: AnyNode): { readonly root: string; readonly text: string } | undefined {
  if (node.type === 'Identifier') return { root: node.name, text: node.name };
  if (node.type === 'SequenceExpression') {
    const [first, second] = node.expressions;
    return node.expressions.length === 2 && first.type === 'Literal' ? spelling(second) : undefined;
  }
  if (node.type === 'CallExpression' && node.arguments.length === 0 && node.callee.type === 'Identifier') {
    return { root: node.callee.name, text: `${node.callee.name}()` };
  }
  if (node.type !== 'MemberExpression') return undefined;
  const { property, computed } = node;
  const named = !computed && property.type === 'Identifier';
  const key = named ? property.name : property.type === 'Literal' ? property.value : undefined;
  const base = key === undefined ? undefined : spelling(node.object);
  return base && { root: base.root, text: `${base.text}.${String(key)}` };
}

/** An arrow takes `this` from around it as it takes any variable, so a list may have that too. */
export const listedName = (node: AnyNode): string | undefined =>
  node.type === 'ThisExpression' ? 'this' : spelling(node)?.text;

/** What a function without parameters returns, if that is all that it does. */
export function soleResult(node: AnyNode): AnyNode | undefined {
  if (node.type !== 'ArrowFunctionExpression' && node.type !== 'FunctionExpression') return undefined;
  if (node.params.length > 0) return undefined;
  if (node.body.type !== 'BlockStatement') return node.body;
  const [only, ...others] = node.body.body;
  return only?.type === 'ReturnStatement' && others.length === 0 ? (only.argument ?? undefined) : undefined;
}

/**
 * Reads the names from the text of a `uses` arrow; `undefined` if it does not just return an array literal. An element
 * that is no name, such as a constant that a minifier has put in its place, is passed over.
 */
export function listingOf(uses: Uses | string): Listing | undefined {
  const parsed = parseFunction(uses);
  const array = typeof parsed === 'string' ? undefined : soleResult(parsed.tree as AnyNode);
  if (array?.type !== 'ArrayExpression' || array.elements.some((each) => each?.type === 'SpreadElement'))
    return undefined;
  const listing = new Map<string, Listed>();
  array.elements.forEach((element, position) => {
    const delayed = element ? soleResult(element) : undefined;
    const name = element && listedName(delayed ?? element);
    if (name && !listing.has(name)) listing.set(name, { position, lazy: !!delayed });
  });
  return listing;
}

/**
 * The element of a listing that an expression stands for, given that its root is no local variable. Where a shorter
 * part of the expression is listed too, that part is taken, so that a method keeps its object.
 */
export function findListed(listing: Listing, node: AnyNode): Listed | undefined {
  const listed = listing.get(listedName(node) ?? '');
  if (!listed || node.type === 'Identifier') return listed;
  for (let part: AnyNode = node; part.type === 'MemberExpression'; ) {
    part = part.object;
    if (listing.has(spelling(part)?.text ?? '')) return undefined;
  }
  return node.type === 'SequenceExpression' ? undefined : listed;
}

/** Whether a function is the plugin's own stand-in for `helper`, which returns its first argument. */
export function isRecorder(fn: object): boolean {
  const text = textOf(fn);
  return text.length < 1024 && text.includes(RECORD);
}
