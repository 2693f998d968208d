import type * as Syntax from 'acorn';
import { CURES, Refusal } from '../refusal.js';
import { newArray } from './locals.js';
import { elementsOf, expectList, type Key, readMember, writeMember } from './members.js';
import { identifier, listedValue, undeclaredRoot } from './names.js';
import { findVariable, type Scope } from './scope.js';
import { type Tracer, unsupported } from './tracer.js';
import { conditionFrom, isNullish, UNDEFINED, UNKNOWN, type Value } from './values.js';

/** The left side of an assignment, with its object and key already evaluated. */
interface Target {
  get(): Value;
  set(value: Value): void;
}

export function keyOf(tracer: Tracer, scope: Scope, key: Syntax.AnyNode, computed: boolean): Key {
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return !computed && key.type === 'Identifier' ? key.name : tracer.evaluate(scope, key);
}

/** A target that is an obstacle. The right side may hold more of them. */
function refused(tracer: Tracer, scope: Scope, node: Syntax.AnyNode, refusal: Refusal): Target {
  tracer.visit(scope, node, () => {
    throw refusal;
  });
  return { get: () => UNKNOWN, set: () => {} };
}

/** `reads` says that the assignment needs the old value, as `+=` does. */
export function targetOf(tracer: Tracer, scope: Scope, node: Syntax.AnyNode, reads = false): Target {
  if (node.type === 'MemberExpression') {
    const root = reads ? undeclaredRoot(tracer, scope, node) : undefined;
    if (root)
      return refused(tracer, scope, node, new Refusal(`captures \`${root}\` and counts into it`, CURES.singleton));
    if (listedValue(tracer, scope, node)) throw new Refusal('assigns to an import', CURES.mistake);
    const object = tracer.evaluate(scope, node.object);
    const key = keyOf(tracer, scope, node.property, node.computed);
    return { get: () => readMember(tracer, object, key), set: (value) => writeMember(tracer, object, key, value) };
  }
  if (node.type !== 'Identifier') throw unsupported(node);
  const variable = findVariable(scope, node.name);
  if (!variable)
    return refused(tracer, scope, node, new Refusal(`captures \`${node.name}\` and assigns it`, CURES.singleton));
  const get = (): Value => identifier(tracer, scope, node);
  const set = (value: Value): void => {
    if (variable.constant) throw new Refusal(`assigns the constant \`${node.name}\``, CURES.mistake);
    get();
    tracer.flow.set(variable, value);
  };
  return { get, set };
}

/** Gives a value to the variables of a pattern that declares them, or to the targets of one that assigns. */
export function bind(
  tracer: Tracer,
  scope: Scope,
  pattern: Syntax.Pattern,
  read: () => Value,
  declares: boolean,
): void {
  const { graph, flow } = tracer;
  // A refused value still leaves every variable of the pattern declared.
  const value = (): Value => tracer.visit(scope, pattern, read);
  const part = (inner: Syntax.Pattern, from: () => Value): void => bind(tracer, scope, inner, from, declares);
  tracer.visit(scope, pattern, () => {
    if (pattern.type === 'AssignmentPattern') {
      part(pattern.left, () => {
        const given = value();
        const missing = conditionFrom(graph, given, ({ kind }) => kind === 'undefined');
        return flow.branch(
          missing,
          () => tracer.evaluate(scope, pattern.right),
          () => flow.resolve(given),
        );
      });
    } else if (pattern.type === 'ObjectPattern') {
      const object = value();
      if (pattern.properties.length === 0) flow.split(object, (each) => (isNullish(each) ? flow.defer() : each));
      for (const entry of pattern.properties) {
        const key = entry.type === 'Property' ? keyOf(tracer, scope, entry.key, entry.computed) : undefined;
        part(entry.type === 'Property' ? entry.value : entry.argument, () => {
          if (key === undefined) throw unsupported(entry);
          return readMember(tracer, object, key);
        });
      }
    } else if (pattern.type === 'ArrayPattern') {
      const array = tracer.visit(scope, pattern, () => expectList(tracer, read()));
      pattern.elements.forEach((element, index) => {
        if (element?.type === 'RestElement')
          part(element.argument, () => newArray(tracer, elementsOf(tracer, array).slice(index)));
        else if (element) part(element, () => readMember(tracer, array, `${index}`));
      });
    } else {
      const variable = declares && pattern.type === 'Identifier' && findVariable(scope, pattern.name);
      if (variable) flow.set(variable, value());
      else targetOf(tracer, scope, pattern).set(value());
    }
    return UNDEFINED;
  });
}
