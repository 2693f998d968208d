import type * as Syntax from 'acorn';
import { Refusal } from '../refusal.js';
import { keysToCopy, refuseCopy } from './copies.js';
import { newObject } from './locals.js';
import { elementsOf, type Key, readMember } from './members.js';
import { defineLocal } from './objects.js';
import { keyOf } from './patterns.js';
import { capture, type Scope } from './scope.js';
import type { Tracer } from './tracer.js';
import { alternativesOf, type Closure, describe, isNullish, type Local, UNDEFINED, type Value } from './values.js';

export function closure(scope: Scope, node: Syntax.Function): Closure {
  capture(scope);
  return { kind: 'closure', node, scope };
}

/** The values of a call's arguments or of an array's elements. */
export function listOf(tracer: Tracer, scope: Scope, nodes: readonly (Syntax.AnyNode | null)[]): Value[] {
  return nodes.flatMap((node) => {
    if (node?.type === 'SpreadElement') return elementsOf(tracer, tracer.evaluate(scope, node.argument));
    return node ? tracer.evaluate(scope, node) : UNDEFINED;
  });
}

export function constantKey({ outside }: Tracer, key: Key): string {
  if (typeof key === 'string') return key;
  const value = key.kind === 'number' || key.kind === 'string' ? outside.pin(key.node) : undefined;
  if (value === undefined) throw new Refusal('makes an object with a key that is not a constant');
  return key.kind === 'string' ? key.names[value] : String(value);
}

/**
 * The own properties of an object, in order. Every row must have the same, unless
 * `loosely` says that one which is `undefined` is as good as absent.
 */
export function entriesOf(tracer: Tracer, source: Value, loosely = false): [key: string, value: Value][] {
  if (source.kind === 'unknown' || (source.kind !== 'either' && isNullish(source))) return [];
  if (source.kind === 'outer') return keysToCopy(tracer, source).map((key) => [key, readMember(tracer, source, key)]);
  if (source.kind !== 'object' || source.elements || source.accessors.size > 0)
    throw refuseCopy(source.kind === 'either' ? 'one of several objects' : describe(source));
  return [...source.fields].flatMap(([key, slot]): [string, Value][] => {
    if (key[0] === '#' || !tracer.flow.path.slots.has(slot)) return [];
    const value = readMember(tracer, source, key);
    const mayLack =
      value.kind === 'either' && alternativesOf(tracer.graph, value).some(([each]) => each === slot.initial);
    if (mayLack && !loosely)
      throw new Refusal(`copies the property \`${key}\`, which only some entities' objects may have`);
    return [[key, value]];
  });
}

export function objectLiteral(tracer: Tracer, scope: Scope, node: Syntax.ObjectExpression): Local {
  const object = newObject(tracer);
  for (const entry of node.properties) {
    if (entry.type === 'SpreadElement') {
      for (const [key, value] of entriesOf(tracer, tracer.evaluate(scope, entry.argument)))
        defineLocal(tracer, object, key, value);
      continue;
    }
    const key = constantKey(tracer, keyOf(tracer, scope, entry.key, entry.computed));
    if (key === '__proto__') throw new Refusal('makes an object with `__proto__`');
    const value = tracer.evaluate(scope, entry.value);
    if (entry.kind === 'init') {
      defineLocal(tracer, object, key, value);
    } else {
      object.fields.delete(key);
      object.accessors.set(key, { ...object.accessors.get(key), [entry.kind]: value });
    }
  }
  return object;
}
