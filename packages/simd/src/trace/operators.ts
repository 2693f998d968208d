import type { Graph } from '../ir/graph.js';
import type { Node, Operation } from '../ir/node.js';
import { Refusal } from '../refusal.js';
import { power } from './math.js';
import type { Tracer } from './tracer.js';
import {
  booleanValue,
  conditionFrom,
  constantValue,
  type Definite,
  describe,
  isNullish,
  isPrimitive,
  merge,
  numberValue,
  positionIn,
  toCondition,
  toNumber,
  UNDEFINED,
  UNKNOWN,
  type Value,
} from './values.js';

const OPERATIONS: Readonly<Record<string, Operation>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shl',
  '>>': 'shr',
  '>>>': 'ushr',
};

const HAS_INSTANCE = Function.prototype[Symbol.hasInstance];

const isNumeric = (value: Definite): boolean => value.kind === 'number' || value.kind === 'boolean';

function equalDefinite(graph: Graph, a: Definite, b: Definite, strict: boolean): Node | boolean {
  if (isNullish(a) || isNullish(b)) return strict ? a.kind === b.kind : isNullish(a) === isNullish(b);
  if (a.kind === 'string' && b.kind === 'string') {
    const [longer, shorter] = a.names.length < b.names.length ? [b, a] : [a, b];
    return graph.apply('eq', longer.node, positionIn(graph, shorter, longer.names));
  }
  if (a.kind === 'boolean' && b.kind === 'boolean') return graph.choose(a.node, b.node, graph.not(b.node));
  if (isNumeric(a) && isNumeric(b)) {
    return (!strict || a.kind === b.kind) && graph.apply('eq', toNumber(graph, a), toNumber(graph, b));
  }
  const isObject = !isPrimitive(a) && !isPrimitive(b);
  // JavaScript makes a new array or reference whenever it likes, and a copy of a table has no identities.
  const isVague =
    a.kind === b.kind ? /^(array|found|entry|method)$/.test(a.kind) : [a.kind, b.kind].sort().join() === 'entry,outer';
  if ((strict || isObject) && !isVague) return a === b;
  throw new Refusal(`compares ${describe(a)} with ${describe(b)}`);
}

export function equal(graph: Graph, left: Value, right: Value, strict: boolean): Node {
  return conditionFrom(graph, left, (a) => conditionFrom(graph, right, (b) => equalDefinite(graph, a, b, strict)));
}

function typeOf(graph: Graph, value: Value): Value {
  if (value.kind === 'either') return merge(graph, value.when, typeOf(graph, value.yes), typeOf(graph, value.no));
  if (value.kind === 'outer') return constantValue(graph, typeof value.reading.value);
  if (value.kind === 'closure' || value.kind === 'method') return constantValue(graph, 'function');
  return constantValue(graph, isPrimitive(value) && value.kind !== 'null' ? value.kind : 'object');
}

/** The text of a string or number that is the same in every row. */
function constantText({ outside }: Tracer, value: Value): string | undefined {
  const known = value.kind === 'string' || value.kind === 'number' ? outside.pin(value.node) : undefined;
  return known === undefined ? known : value.kind === 'string' ? value.names[known] : String(known);
}

function isInstance({ graph, outside, scratch }: Tracer, value: Value, Class: Value): Node {
  const isPlain =
    Class.kind === 'outer' && Reflect.get(Object(Class.reading.value), Symbol.hasInstance) === HAS_INSTANCE;
  if (!isPlain) throw new Refusal('uses `instanceof` with something other than a plain class');
  const wanted = scratch.read(Class, 'prototype');
  return conditionFrom(graph, value, (definite) => {
    if (isPrimitive(definite)) return false;
    if (definite.kind === 'reference' || definite.kind === 'found') return Class.reading.value === Object;
    if (definite.kind !== 'outer' && definite.kind !== 'object')
      throw new Refusal(`uses \`instanceof\` on ${describe(definite)}`);
    let prototype = definite.kind === 'object' ? definite.prototype : outside.prototypeOf(definite);
    while (prototype.kind === 'outer' && prototype !== wanted) prototype = outside.prototypeOf(prototype);
    return prototype === wanted;
  });
}

export function unary(graph: Graph, operator: string, operand: Value): Value {
  if (operand.kind === 'unknown' && operator !== 'delete') return UNKNOWN;
  switch (operator) {
    case '!':
      return booleanValue(graph.not(toCondition(graph, operand)));
    case '+':
      return numberValue(toNumber(graph, operand));
    case '-':
      return numberValue(graph.apply('neg', toNumber(graph, operand)));
    case '~':
      return numberValue(graph.apply('xor', toNumber(graph, operand), -1));
    case 'void':
      return UNDEFINED;
    case 'typeof':
      return typeOf(graph, operand);
    default:
      throw new Refusal(`uses the operator \`${operator}\``);
  }
}

/** Applies an operator that evaluates both operands. */
export function binary(tracer: Tracer, operator: string, left: Value, right: Value): Value {
  const { graph } = tracer;
  const { live } = tracer.flow.path;
  if (left.kind === 'unknown' || right.kind === 'unknown') return UNKNOWN;
  if (operator === '+' && (left.kind === 'string' || right.kind === 'string')) {
    const [first, second] = [left, right].map((value) => constantText(tracer, value));
    if (first !== undefined && second !== undefined) return constantValue(graph, first + second);
  }
  if (/^[=!]==?$/.test(operator)) {
    const same = equal(graph, left, right, operator.length === 3);
    return booleanValue(operator[0] === '!' ? graph.not(same) : same);
  }
  if (operator === 'instanceof') return booleanValue(isInstance(tracer, left, right));
  if (operator === 'in') throw new Refusal('uses the operator `in`', 'Compare the property with `undefined`.');
  const [a, b] = [toNumber(graph, left), toNumber(graph, right)];
  switch (operator) {
    case '<':
      return booleanValue(graph.apply('lt', a, b));
    case '<=':
      return booleanValue(graph.apply('le', a, b));
    case '>':
      return booleanValue(graph.apply('lt', b, a));
    case '>=':
      return booleanValue(graph.apply('le', b, a));
    case '%':
      return numberValue(graph.apply('rem', a, b, live));
    case '**':
      return numberValue(power(graph, a, b, live));
    default:
      return numberValue(graph.apply(OPERATIONS[operator], a, b));
  }
}
