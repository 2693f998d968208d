import type { AnyNode } from 'acorn';
import { type Binding, isFunction, type Scopes } from '../analysis/scopes.js';
import { calledName, calleeOf, isCall, keyOf } from '../analysis/syntax.js';
import { CORE } from './outline.js';

const TERM = /^(read|optional|has|without|anyOf|added|changed|lookup|parent|others|nearby)$/;
const STEADY_GLOBAL = /^(Math|Number|Infinity|NaN|undefined)$/;

/** The export of the library that an identifier or a namespace's member stands for. */
export function coreName(scopes: Scopes, node: AnyNode): string | undefined {
  const isMember = node.type === 'MemberExpression';
  const imported = scopes.bindingOf(isMember ? node.object : node)?.imported;
  if (imported?.source !== CORE || isMember !== (imported.name === '*')) return undefined;
  return isMember ? keyOf(node) : imported.name;
}

const coreCall = (scopes: Scopes, node: AnyNode): string => (isCall(node) && coreName(scopes, calleeOf(node))) || '';

function isAssigned(scopes: Scopes, node: AnyNode): boolean {
  const parent = scopes.parentOf(node);
  if (parent.type === 'Property') return parent.value === node && scopes.parentOf(parent).type === 'ObjectPattern';
  if (/^(AssignmentExpression|AssignmentPattern|For(In|Of)Statement)$/.test(parent.type))
    return 'left' in parent && parent.left === node;
  return /^(UpdateExpression|ArrayPattern|RestElement)$/.test(parent.type);
}

export const isConstant = (scopes: Scopes, { references }: Binding): boolean =>
  !references.some((id) => isAssigned(scopes, id));

/** The function that an expression makes, also by way of `helper`. */
export function functionIn(scopes: Scopes, node: AnyNode | undefined): AnyNode | undefined {
  if (!node || isFunction(node)) return node;
  return isCall(node) && coreCall(scopes, node) === 'helper' ? functionIn(scopes, node.arguments[0]) : undefined;
}

/** Whether evaluating an expression later has no effect, and depends on no variable that is assigned to. */
export function isRepeatable(scopes: Scopes, node: AnyNode | null): boolean {
  const all = (parts: readonly (AnyNode | null)[]): boolean => parts.every((part) => isRepeatable(scopes, part));
  if (!node || functionIn(scopes, node)) return true;
  switch (node.type) {
    case 'Literal':
      return true;
    case 'Identifier': {
      const binding = scopes.bindingOf(node);
      return binding ? isConstant(scopes, binding) : STEADY_GLOBAL.test(node.name);
    }
    case 'MemberExpression':
      return all(node.computed ? [node.object, node.property] : [node.object]);
    case 'TemplateLiteral':
      return all(node.expressions);
    case 'UnaryExpression':
      return node.operator !== 'delete' && all([node.argument]);
    case 'SpreadElement':
      return all([node.argument]);
    case 'BinaryExpression':
    case 'LogicalExpression':
      return all([node.left, node.right]);
    case 'ConditionalExpression':
      return all([node.test, node.consequent, node.alternate]);
    case 'ArrayExpression':
      return all(node.elements);
    case 'ObjectExpression':
      return all(node.properties);
    case 'Property':
      return !node.computed && !node.method && node.kind === 'init' && all([node.value]);
    case 'CallExpression': {
      const { callee } = node;
      const owner = callee.type === 'MemberExpression' ? callee.object : undefined;
      const isMath = owner?.type === 'Identifier' && owner.name === 'Math' && !scopes.bindingOf(owner);
      const isKnown = isMath ? (keyOf(callee) ?? 'random') !== 'random' : TERM.test(coreCall(scopes, node));
      return isKnown && all(node.arguments);
    }
    default:
      return false;
  }
}

/** The expression to evaluate again for the system that a call defines or adds, if there is one. */
export function systemIn(scopes: Scopes, call: AnyNode): AnyNode | undefined {
  if (call.type !== 'CallExpression') return undefined;
  if (/^(system|chunkSystem)$/.test(coreCall(scopes, call)))
    return call.arguments.every((each) => isRepeatable(scopes, each)) ? call : undefined;
  const [first, run] = call.arguments;
  const method = call.callee.type === 'MemberExpression' ? calledName(scopes, call) : '';
  if (!run || !/^(addSystem|addConstrainedSystem|replaceSystem)$/.test(method)) return undefined;
  // After a constrained system, a variable holds options.
  const takesFunction = method !== 'addSystem' || first.type === 'Literal' || first.type === 'TemplateLiteral';
  const isVariable = run.type === 'Identifier' && isRepeatable(scopes, run);
  return isFunction(run) || (takesFunction && isVariable) ? run : undefined;
}

/** The properties of a literal, if each can be replaced alone. A method could read the others through `this`. */
export function propertiesOf(node: AnyNode): [key: string, value: AnyNode][] | undefined {
  const parts: (AnyNode | null)[] | undefined =
    node.type === 'ObjectExpression' ? node.properties : node.type === 'ArrayExpression' ? node.elements : undefined;
  const found = new Map<string, AnyNode>();
  for (const [position, part] of parts?.entries() ?? []) {
    if (!part || part.type === 'SpreadElement') return undefined;
    const [key, value] = part.type === 'Property' ? [keyOf(part), part.value] : [String(position), part];
    if (key === undefined || key === '__proto__' || value.type === 'FunctionExpression') return undefined;
    found.set(key, value);
  }
  return parts && [...found];
}

export function* nodesIn(root: AnyNode): Generator<AnyNode> {
  for (const stack = [root]; stack.length > 0; ) {
    const node = stack.pop() as AnyNode;
    yield node;
    for (const value of Object.values(node).flat()) if (typeof value?.type === 'string') stack.push(value);
  }
}
