import { DRAW_STEP, INDEX_SPAN, MIX_FIRST, MIX_SECOND } from '../../../core/src/internal.js';
import type { Graph } from '../ir/graph.js';
import type { Node } from '../ir/node.js';

/** Core's `randomAt`, operation for operation. `count` is the number of the draw, from 1. */
export function randomAt(graph: Graph, id: Node, count: Node): Node {
  const fold = (value: Node, shift: number): Node => graph.apply('xor', value, graph.apply('ushr', value, shift));
  const mix = (value: Node): Node =>
    fold(graph.apply('imul', fold(graph.apply('imul', fold(value, 16), MIX_FIRST), 13), MIX_SECOND), 16);
  const version = graph.apply('floor', graph.apply('div', id, INDEX_SPAN));
  const rest = graph.apply('sub', id, graph.apply('mul', version, INDEX_SPAN));
  const index = graph.make('natural', [rest], { value: INDEX_SPAN - 1 });
  const seed = mix(graph.apply('add', mix(graph.apply('xor', graph.input('key'), index)), version));
  return graph.apply('random', mix(graph.apply('add', seed, graph.apply('imul', count, DRAW_STEP))));
}
