import type { AnyNode, ObjectExpression, Property, PropertyDefinition } from 'acorn';
import { type Mention, mentionsIn, THIS } from './names.js';
import { Reach } from './reach.js';
import { type ClassNode, type FunctionNode, isClass, isFunction, type Scopes } from './scopes.js';
import { carrierOf, isNamed, keyOf, targetOf } from './syntax.js';

/** A function, class or object literal whose scope is to be recorded. */
export interface Recorded {
  readonly node: AnyNode;
  readonly mentions: readonly Mention[];
  /** The text of the recorder's third argument: a function's name, or the keys of an object's methods. */
  readonly detail?: string;
}

const isMethod = (node: AnyNode): node is Property => node.type === 'Property' && (node.method || node.kind !== 'init');
const isPlain = (fn: AnyNode): boolean => isFunction(fn) && !fn.async && !fn.generator;

const isChain = (node: AnyNode): boolean =>
  node.type === 'Identifier' || (node.type === 'MemberExpression' && !node.computed && isChain(node.object));

/** A property's key as an expression that can be repeated on one line, such as `"step"` or `Mood.Calm`. */
function keyText(property: Property | PropertyDefinition, code: string): string | undefined {
  const key = keyOf(property);
  if (key !== undefined) return JSON.stringify(key);
  const text = code.slice(property.key.start, property.key.end);
  return property.type === 'Property' && isChain(property.key) && !text.includes('\n') ? text : undefined;
}

/** The methods and accessors that are sure to be on the finished object: no later property can take their place. */
function methodsOf({ properties }: ObjectExpression, code: string): Property[] {
  const methods: Property[] = [];
  const taken = new Set<string | undefined>();
  for (const property of properties.toReversed()) {
    const key = keyOf(property);
    if (key === undefined && !isMethod(property)) break;
    if (!isMethod(property) || !keyText(property, code)) taken.add(key);
    // A computed key may turn out to be any later one.
    else if (key === undefined ? taken.size === 0 && isPlain(property.value) : !taken.has(key))
      methods.unshift(property);
  }
  return methods;
}

function partsOf({ body }: ClassNode): AnyNode[] {
  return body.body.flatMap((member) => {
    if (member.type === 'StaticBlock' || !member.value) return [];
    return (member.type === 'MethodDefinition' ? isPlain(member.value) : !member.static) ? [member.value] : [];
  });
}

/** Whether a function looks into its arguments, as every system does that names nothing outside. */
function takesObjects(scopes: Scopes, { params }: FunctionNode): boolean {
  return params.some(
    (each) =>
      each.type === 'ObjectPattern' ||
      scopes.bindingOf(each)?.references.some((id) => scopes.parentOf(id).type === 'MemberExpression'),
  );
}

/** Whether a declared function's first statement sees what its parameters see, and is reached without running any code. */
function canBeAsked(scopes: Scopes, fn: FunctionNode, mentions: readonly Mention[]): boolean {
  const outer = new Set(mentions.map(({ name }) => name));
  const runsCode = (pattern: AnyNode | null): boolean => {
    if (pattern?.type === 'ObjectPattern') return pattern.properties.some(runsCode);
    if (pattern?.type === 'ArrayPattern') return pattern.elements.some(runsCode);
    if (pattern?.type === 'AssignmentPattern') return runsCode(pattern.left);
    return pattern?.type === 'Property' && (pattern.computed || runsCode(pattern.value));
  };
  return !fn.params.some(runsCode) && !scopes.localsOf(fn).some((name) => outer.has(name));
}

/** The name that an anonymous function gets from where it stands, as an expression; `null` if it cannot be repeated. */
function inferredName(scopes: Scopes, fn: FunctionNode, code: string): string | undefined | null {
  if (fn.id || carrierOf(scopes, fn) !== fn) return undefined;
  const parent = scopes.parentOf(fn);
  if (parent.type === 'ExportDefaultDeclaration') return '"default"';
  if (parent.type === 'Property' || parent.type === 'PropertyDefinition')
    return keyText(parent as Property | PropertyDefinition, code) ?? null;
  const target = targetOf(scopes, fn);
  return target?.type === 'Identifier' ? JSON.stringify(target.name) : undefined;
}

/** All that gets a record in a module, each after what lies inside it. */
export function findRecorded(scopes: Scopes, code: string, library: boolean): Recorded[] {
  const reach = new Reach(scopes, library);
  const find = (node: AnyNode): Recorded | undefined => {
    if (isClass(node)) {
      const mentions = mentionsIn(scopes, partsOf(node));
      return mentions.length > 0 ? { node, mentions } : undefined;
    }
    if (node.type === 'ObjectExpression') {
      const methods = methodsOf(node, code);
      const target = targetOf(scopes, node);
      // Tools find the exports of a CommonJS module by the exact shape of this assignment.
      const isExports = target?.type === 'MemberExpression' && isNamed(target.object, 'module');
      if (methods.length === 0 || isExports || !reach.isReached(node)) return undefined;
      const bodies = methods.map(({ value }) => value as FunctionNode).filter(isPlain);
      const mentions = mentionsIn(scopes, bodies);
      if (mentions.length === 0 && (library || !bodies.some((body) => takesObjects(scopes, body)))) return undefined;
      return { node, mentions, detail: `[${[...new Set(methods.map((method) => keyText(method, code)))]}]` };
    }
    const parent = scopes.parentOf(node);
    if (!isFunction(node) || parent.type === 'MethodDefinition' || isMethod(parent) || !reach.isReached(node))
      return undefined;
    const isDeclared = node.type === 'FunctionDeclaration';
    const mentions = mentionsIn(scopes, [node]);
    if (scopes.capturingThis.has(node)) mentions.push(THIS);
    // A system may be exported, or passed to a wrapper, and its scope must still vouch for `Math`.
    if (mentions.length === 0 && !reach.isSystem(node) && (library || !takesObjects(scopes, node))) return undefined;
    if (isDeclared) return canBeAsked(scopes, node, mentions) ? { node, mentions } : undefined;
    const detail = inferredName(scopes, node, code);
    return detail === null ? undefined : { node, mentions, detail };
  };
  return scopes.candidates.flatMap((node) => find(node) ?? []);
}
