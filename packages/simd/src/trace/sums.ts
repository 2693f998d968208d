import type { Graph } from '../ir/graph.js';
import type { Cell, Node } from '../ir/node.js';
import { IDENTITIES, type Sum } from '../ir/program.js';

const MAX_TERMS = 8;

/** The steps that take a total to a value, if it is the total with numbers added to it, or its `min` or `max` with them. */
function stepsTo(graph: Graph, value: Node, total: Node, depth: number): Pick<Sum, 'op' | 'addend'>[] | undefined {
  if (value === total) return [];
  const { op, args } = value;
  if (depth === 0 || (op !== 'add' && op !== 'sub' && op !== 'min' && op !== 'max')) return undefined;
  const left = stepsTo(graph, args[0], total, depth - 1);
  if (op === 'sub') return left && [...left, { op: 'add', addend: graph.apply('neg', args[1]) }];
  const earlier = left ?? stepsTo(graph, args[1], total, depth - 1);
  return earlier && [...earlier, { op, addend: args[left ? 1 : 0] }];
}

/** An assignment to a singleton's field as steps of a sum, for the rows where `live` holds; or nothing, if it is no such. */
export function asSums(graph: Graph, cell: Cell, value: Node, total: Node, live: Node): Sum[] | undefined {
  return stepsTo(graph, value, total, MAX_TERMS)?.map(({ op, addend }, n, all) => ({
    cell,
    op,
    addend: graph.apply('select', live, addend, IDENTITIES[op]),
    stored: n === all.length - 1,
  }));
}
