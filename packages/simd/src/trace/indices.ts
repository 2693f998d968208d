import { STORAGE_BYTES } from '../../../core/src/internal.js';
import type { Graph } from '../ir/graph.js';
import type { Cell, Node } from '../ir/node.js';
import type { Flow } from './flow.js';
import type { Value } from './values.js';

/** Whether a number is an index of an array, and an index that is safe to use whether it is or not. */
export function checkIndex(graph: Graph, index: Node, length: Node): { valid: Node; safe: Node } {
  const isNatural = index.integer && index.low >= 0;
  if (isNatural && index.high < length.low) return { valid: graph.always, safe: index };
  const low = graph.apply('low', index);
  // A negative index is a large one without its sign.
  const inRange = graph.apply('lt', graph.apply('ushr', low, 0), graph.apply('ushr', graph.apply('low', length), 0));
  if (isNatural) {
    const valid = graph.apply('lt', index, length);
    return { valid, safe: graph.apply('select', valid, low, 0) };
  }
  // The load need not wait to learn whether the index is whole.
  const safe = graph.apply('select', inRange, low, 0);
  return { valid: low === index ? inRange : graph.both(graph.apply('eq', low, index), inRange), safe };
}

export function elementAddress(graph: Graph, first: Node, index: Node, storage: Cell['storage']): Node {
  return graph.apply('add', first, graph.apply('mul', index, STORAGE_BYTES[storage]));
}

export function load(graph: Graph, address: Node, storage: Cell['storage']): Node {
  return graph.make('load', [address], { name: storage });
}

/** Runs `use` with each of the first `count` indices, for the rows that have it, and `otherwise` for the rest. */
export function eachIndex(
  graph: Graph,
  flow: Flow,
  index: Node,
  count: number,
  use: (index: number) => Value,
  otherwise: () => Value,
): Value {
  const last = Math.min(count - 1, Math.floor(index.high));
  const isCovered = index.integer && index.low >= 0 && index.high < count;
  const from = (n: number): Value => {
    if (n > last) return otherwise();
    return isCovered && n === last
      ? use(n)
      : flow.branch(
          graph.apply('eq', index, n),
          () => use(n),
          () => from(n + 1),
        );
  };
  return from(Math.max(0, Math.ceil(index.low)));
}
