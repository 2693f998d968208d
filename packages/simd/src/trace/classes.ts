import type * as Syntax from 'acorn';
import { textOf } from '../../../core/src/internal.js';
import { isNative } from '../../../source/src/index.js';
import { holderOf, storageNamed } from '../outer/reflection.js';
import { CURES, Refusal } from '../refusal.js';
import { inline, scopeAround } from './functions.js';
import { constantKey } from './literals.js';
import { checkLength, newArray, newObject } from './locals.js';
import { elementsOf, type Key } from './members.js';
import { defineLocal, readOuter } from './objects.js';
import { keyOf } from './patterns.js';
import type { Scope } from './scope.js';
import type { Tracer } from './tracer.js';
import {
  constantValue,
  describe,
  isPrimitive,
  type Local,
  type Outer,
  UNDEFINED,
  UNKNOWN,
  type Value,
} from './values.js';

function prototypeFor(tracer: Tracer, Class: Outer): Outer {
  const prototype = readOuter(tracer, Class, 'prototype');
  if (prototype.kind === 'outer') return prototype;
  throw new Refusal(`uses \`new\` with ${describe(Class)}, which is no class`, CURES.mistake);
}

function newBuiltIn(tracer: Tracer, Class: Outer, args: readonly Value[]): Value {
  const { graph, outside } = tracer;
  const { name } = Class.reading.value as () => void;
  const elements = name === 'Array' ? 'any' : storageNamed(name);
  if (!elements || Class.reading.value !== Reflect.get(globalThis, name))
    throw new Refusal(`makes a \`${name}\``, CURES.separate);
  const prototype = outside.standard(Reflect.get(globalThis, name).prototype, `${name}.prototype`);
  const [first] = args;
  if (first?.kind === 'unknown') return UNKNOWN;
  if (args.length === 0 || (elements === 'any' && args.length > 1)) return newArray(tracer, args, prototype, elements);
  if (first.kind !== 'number' && elements !== 'any')
    return newArray(tracer, elementsOf(tracer, first), prototype, elements);
  const length = first.kind === 'number' ? outside.pin(first.node) : undefined;
  if (length === undefined || length >>> 0 !== length)
    throw new Refusal('makes an array whose length is not a constant');
  const values = new Array(checkLength(length)).fill(elements === 'any' ? UNDEFINED : constantValue(graph, 0));
  return newArray(tracer, values, prototype, elements);
}

function initialiseFields(tracer: Tracer, around: Scope, { body }: Syntax.ClassExpression, object: Local): void {
  const scope = { ...around, call: { receiver: object, args: [] } };
  for (const member of body.body) {
    if (member.type === 'StaticBlock' || member.static) continue;
    const isPrivate = member.key.type === 'PrivateIdentifier';
    if (member.type === 'MethodDefinition' && !isPrivate) continue;
    if (member.computed) throw new Refusal('makes an object whose class has a field with a computed name');
    const key = constantKey(tracer, keyOf(tracer, scope, member.key, false));
    const value = member.value ? tracer.evaluate(scope, member.value) : UNDEFINED;
    if (member.type === 'PropertyDefinition' || member.kind === 'method') defineLocal(tracer, object, key, value);
    else object.accessors.set(key, { ...object.accessors.get(key), [member.kind]: value });
  }
}

/** Runs the constructors of a class and of its parents on an object. */
function initialise(tracer: Tracer, Class: Value, object: Local, target: Outer, args: readonly Value[]): void {
  if (Class.kind !== 'outer') throw new Refusal('makes an object of a class that extends no class');
  const scope = scopeAround(Class);
  const tree = scope.source.parsed?.tree as Syntax.FunctionExpression | Syntax.ClassExpression;
  const isClass = tree.type === 'ClassExpression';
  const callParent = (passed: readonly Value[]): void => {
    if (isClass && tree.superClass) initialise(tracer, tracer.outside.prototypeOf(Class), object, target, passed);
    if (isClass) initialiseFields(tracer, scope, tree, object);
  };
  const methods = isClass ? tree.body.body.filter((member) => member.type === 'MethodDefinition') : [];
  const node = isClass ? methods.find((method) => method.kind === 'constructor')?.value : tree;
  if (!node || (isClass && !tree.superClass)) callParent(args);
  if (!node) return;
  const call = { receiver: object, args, construction: { target, callParent } };
  const result = inline(tracer, { kind: 'closure', node, scope }, call);
  const isIgnored = result === object || result.kind === 'unknown' || (result.kind !== 'either' && isPrimitive(result));
  if (!isIgnored) throw new Refusal(`makes a ${describe(Class)}, whose constructor returns another object`);
}

/** `new`. */
export function construct(tracer: Tracer, callee: Value, args: readonly Value[]): Value {
  return tracer.flow.split(callee, (Class) => {
    if (Class.kind === 'unknown') return UNKNOWN;
    if (Class.kind !== 'outer' || typeof Class.reading.value !== 'function')
      throw new Refusal(`uses \`new\` with ${describe(Class)}`, 'Declare the class outside the system.');
    if (isNative(Class.reading.value)) return newBuiltIn(tracer, Class, args);
    const object = newObject(tracer, prototypeFor(tracer, Class));
    initialise(tracer, Class, object, Class, args);
    return object;
  });
}

/** The prototype or class whose text has the method or constructor that is being traced. */
function homeOf(tracer: Tracer, { source: { reading, parsed } }: Scope): Value | undefined {
  const { outside } = tracer;
  if (!reading) return undefined;
  if (parsed?.tree.type === 'ClassExpression') return prototypeFor(tracer, outside.valueOf(reading) as Outer);
  const holder = reading.from && holderOf(reading.from.value as object, reading.key);
  const owner = typeof holder === 'function' ? holder : holder?.constructor;
  // A method that was copied to another prototype keeps the `super` of its first.
  if (!reading.from || !owner || !textOf(owner).includes(textOf(reading.value))) return undefined;
  let home = outside.valueOf(reading.from);
  while (home.kind === 'outer' && home.reading.value !== holder) home = outside.prototypeOf(home);
  return home;
}

/** `super.key`. */
export function superMember(tracer: Tracer, scope: Scope, key: Key): Value {
  const home = homeOf(tracer, scope);
  const parent = home?.kind === 'outer' ? tracer.outside.prototypeOf(home) : undefined;
  if (parent?.kind !== 'outer' || !scope.call) throw new Refusal('uses `super` outside a class');
  return readOuter(tracer, parent, constantKey(tracer, key), scope.call.receiver);
}
