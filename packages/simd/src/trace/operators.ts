import type { Graph } from '../ir/graph.js';
import type { Node, Operation } from '../ir/node.js';
import { Refusal } from '../refusal.js';
import { power } from './math.js';
import {
  booleanValue,
  conditionFrom,
  type Definite,
  describe,
  isNullish,
  numberValue,
  positionIn,
  toCondition,
  toNumber,
  UNDEFINED,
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
  if (strict && 'node' in a && 'node' in b) return false;
  throw new Refusal(`compares ${describe(a)} with ${describe(b)}`);
}

export function equal(graph: Graph, left: Value, right: Value, strict: boolean): Node {
  return conditionFrom(graph, left, (a) => conditionFrom(graph, right, (b) => equalDefinite(graph, a, b, strict)));
}

export function unary(graph: Graph, operator: string, operand: Value): Value {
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
    default:
      throw new Refusal(`uses the operator \`${operator}\``);
  }
}

/** Applies an operator that evaluates both operands, for the rows where `live` holds. */
export function binary(graph: Graph, operator: string, left: Value, right: Value, live: Node): Value {
  if (/^[=!]==?$/.test(operator)) {
    const same = equal(graph, left, right, operator.length === 3);
    return booleanValue(operator[0] === '!' ? graph.not(same) : same);
  }
  if (operator === 'in' || operator === 'instanceof') throw new Refusal(`uses the operator \`${operator}\``);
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
