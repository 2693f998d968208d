import { NULL_ENTITY } from '../../../core/src/index.js';
import type { Field } from '../../../core/src/internal.js';
import type { Graph } from '../ir/graph.js';
import type { Node } from '../ir/node.js';
import { CURES, Refusal } from '../refusal.js';
import type { Flow } from './flow.js';
import { describe, isPrimitive, numberFrom, positionIn, toCondition, toNumber, type Value } from './values.js';

/** Leaves to JavaScript the rows for which it throws. */
export function insist(graph: Graph, flow: Flow, condition: Node): void {
  flow.when(graph.not(condition), () => flow.defer());
}

/** Whether a number is an id, counting those from `least` up. */
export function isId(graph: Graph, id: Node, least: Node | number = NULL_ENTITY): Node {
  if (id.integer && id.low >= NULL_ENTITY) return graph.always;
  const inRange = graph.both(graph.apply('le', least, id), graph.apply('le', id, Number.MAX_SAFE_INTEGER));
  return graph.both(inRange, graph.apply('eq', graph.apply('floor', id), id));
}

/** The number that a reference stores for a value. It coerces numbers and booleans, and checks names and ids. */
export function encodeField(graph: Graph, flow: Flow, { type, storage }: Field, given: Value, label: string): Node {
  const value = flow.resolve(given);
  if (type.kind === 'bool') return graph.apply('select', toCondition(graph, value), 1, 0);
  const wanted = type.kind === 'enum' ? 'string' : 'number';
  const node = numberFrom(graph, value, (definite) => {
    if (type.kind === 'enum' && definite.kind === 'string') return positionIn(graph, definite, type.values);
    if (definite.kind === 'string' || !isPrimitive(definite))
      throw new Refusal(
        `stores ${describe(definite)} in ${label}`,
        wanted === 'string' ? CURES.mistake : CURES.rewrite,
      );
    if (type.kind === 'enum') return graph.constant(-1);
    if (type.kind === 'entity' && definite.kind !== 'number') return graph.constant(Number.NaN);
    return graph.stored(toNumber(graph, definite), storage);
  });
  if (type.kind === 'enum' && node.low < 0) insist(graph, flow, graph.apply('le', 0, node));
  if (type.kind !== 'entity') return node;
  insist(graph, flow, isId(graph, node));
  // Adding 0 turns -0 into 0.
  return node.negativeZero ? graph.apply('add', node, 0) : node;
}
