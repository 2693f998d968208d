import type { AnyNode } from 'acorn';

/** The variable that each identifier means, as the identifier that declares it. One that is absent is free. */
export type Bindings = ReadonlyMap<AnyNode, AnyNode>;

type Scope = Map<string, AnyNode>;

const isFunction = (node: AnyNode): boolean => /^(Arrow)?Function(Expression|Declaration)$/.test(node.type);
const OPENS_SCOPE = /^(BlockStatement|StaticBlock|For(In|Of)?Statement|SwitchStatement|CatchClause|ClassExpression)$/;

/** Whether a child is the name of a property or a label, and so no variable. */
export function isLabel(node: AnyNode, role: string): boolean {
  if (role === 'label' || node.type === 'MetaProperty') return true;
  return (role === 'property' || role === 'key') && !(node as { computed?: boolean }).computed;
}

export function childrenOf(node: AnyNode): AnyNode[] {
  return Object.entries(node)
    .flatMap(([role, value]) => (isLabel(node, role) ? [] : value))
    .filter((child) => typeof child?.type === 'string');
}

function declare(pattern: AnyNode | null | undefined, scope: Scope): void {
  if (pattern?.type === 'Identifier') scope.set(pattern.name, scope.get(pattern.name) ?? pattern);
  else if (pattern?.type === 'AssignmentPattern') declare(pattern.left, scope);
  else if (pattern?.type === 'RestElement') declare(pattern.argument, scope);
  else if (pattern?.type === 'Property') declare(pattern.value, scope);
  else if (pattern?.type === 'ArrayPattern') for (const each of pattern.elements) declare(each, scope);
  else if (pattern?.type === 'ObjectPattern') for (const each of pattern.properties) declare(each, scope);
}

function resolve(tree: AnyNode): Bindings {
  const mentions: [AnyNode & { name: string }, readonly Scope[]][] = [];
  const visit = (node: AnyNode, outer: readonly Scope[], hoisted: Scope): void => {
    if (node.type === 'Identifier') mentions.push([node, outer]);
    const { id, params = [], param } = node as { id?: AnyNode; params?: AnyNode[]; param?: AnyNode };
    if (node.type === 'VariableDeclaration') {
      for (const each of node.declarations) declare(each.id, node.kind === 'var' ? hoisted : outer[0]);
    } else if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') {
      declare(id, outer[0]);
    }
    const own: Scope = new Map();
    const named: Scope = new Map();
    // The outermost function's own name may be a variable outside it, so it stays free.
    if (node !== tree && /^(Function|Class)Expression$/.test(node.type)) declare(id, named);
    for (const each of [...params, param]) declare(each, own);
    const scopes = isFunction(node) || OPENS_SCOPE.test(node.type) ? [own, named, ...outer] : outer;
    for (const child of childrenOf(node)) {
      const isOutside = child === id || (node.type === 'SwitchStatement' && child === node.discriminant);
      visit(child, isOutside && scopes !== outer ? [named, ...outer] : scopes, isFunction(node) ? own : hoisted);
    }
  };
  visit(tree, [], new Map());
  const bindings = new Map<AnyNode, AnyNode>();
  for (const [mention, scopes] of mentions) {
    const declared = scopes.find((scope) => scope.has(mention.name))?.get(mention.name);
    if (declared) bindings.set(mention, declared);
  }
  return bindings;
}

const known = new WeakMap<AnyNode, Bindings>();

export function bindingsOf(tree: AnyNode): Bindings {
  const bindings = known.get(tree) ?? resolve(tree);
  known.set(tree, bindings);
  return bindings;
}

/** Whether an expression is a name, or a chain from one, that is declared outside the function. */
export function startsFree(node: AnyNode, bindings: Bindings): boolean {
  if (node.type === 'MemberExpression') return startsFree(node.object, bindings);
  if (node.type === 'CallExpression') return startsFree(node.callee, bindings);
  if (node.type === 'SequenceExpression') return startsFree(node.expressions[node.expressions.length - 1], bindings);
  return node.type === 'Identifier' && !bindings.has(node);
}
