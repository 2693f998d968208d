import type { AnyNode } from 'acorn';
import type { Scopes } from './scopes.js';

export type Call = Extract<AnyNode, { type: 'CallExpression' | 'NewExpression' }>;

export const isCall = (node: AnyNode): node is Call => node.type === 'CallExpression' || node.type === 'NewExpression';

/** The name of a member or a property, where the text alone gives it. */
export function keyOf(node: AnyNode): string | undefined {
  const key = node.type === 'MemberExpression' ? node.property : 'key' in node ? node.key : undefined;
  if (key?.type === 'Literal') return String(key.value);
  if (!key || ('computed' in node && node.computed)) return undefined;
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' ? key.name : undefined;
}

/** The outermost expression whose value may simply be that of `node`. */
export function carrierOf(scopes: Scopes, node: AnyNode): AnyNode {
  const parent = scopes.parentOf(node);
  const carries =
    parent.type === 'LogicalExpression' ||
    (parent.type === 'ConditionalExpression' && parent.test !== node) ||
    (parent.type === 'SequenceExpression' && parent.expressions.at(-1) === node);
  return carries ? carrierOf(scopes, parent) : node;
}

/** What a call invokes, without the `(0, f)` that compilers write. */
export function calleeOf({ callee }: Call): AnyNode {
  return callee.type === 'SequenceExpression' ? callee.expressions[callee.expressions.length - 1] : callee;
}

/** The name of the method or function that a call invokes. An import goes by the name that it was exported under. */
export function calledName(scopes: Scopes, call: Call): string {
  const callee = calleeOf(call);
  if (callee.type !== 'Identifier') return keyOf(callee) ?? '';
  return scopes.bindingOf(callee)?.imported?.name ?? callee.name;
}

/** The call that `node` is an argument of. */
export function callTaking(scopes: Scopes, node: AnyNode): Call | undefined {
  const carrier = carrierOf(scopes, node);
  const parent = scopes.parentOf(carrier);
  return isCall(parent) && parent.callee !== carrier ? parent : undefined;
}

/** The variable or member that a declaration or an expression is stored in. */
export function targetOf(scopes: Scopes, node: AnyNode): AnyNode | undefined {
  if (node.type === 'FunctionDeclaration') return node.id ?? undefined;
  const carrier = carrierOf(scopes, node);
  const parent = scopes.parentOf(carrier);
  if (parent.type === 'VariableDeclarator') return parent.id;
  const assigns = parent.type === 'AssignmentExpression' || parent.type === 'AssignmentPattern';
  return assigns && parent.right === carrier ? parent.left : undefined;
}

/** `node` itself, and the variables through which the module reads it. */
export function aliasesOf(scopes: Scopes, node: AnyNode): AnyNode[] {
  const target = targetOf(scopes, node);
  return [node, ...((target && scopes.bindingOf(target)?.references) ?? [])];
}

export const isNamed = (node: AnyNode | undefined, name: string): boolean =>
  node?.type === 'Identifier' && node.name === name;
