import { mix } from '../../../core/src/internal.js';
import { Graph } from './graph.js';
import type { Node } from './node.js';

const SAMPLES = 48;
const MAX_ARITY = 4;

/** Scales by the largest size, and sums the squares with Kahan's compensation. */
function scaledRoot(graph: Graph, args: readonly Node[]): Node {
  const sizes = args.map((arg) => graph.apply('abs', arg));
  const largest = sizes.reduce((most, size) => graph.apply('max', most, size));
  const [first, ...others] = sizes
    .map((size) => graph.apply('div', size, largest))
    .map((part) => graph.apply('mul', part, part));
  let [sum, lost] = [first, graph.never];
  for (const square of others) {
    const term = lost === graph.never ? square : graph.apply('sub', square, lost);
    const next = graph.apply('add', sum, term);
    [sum, lost] = [next, graph.apply('sub', graph.apply('sub', next, sum), term)];
  }
  const root = graph.apply(
    'select',
    graph.apply('eq', largest, 0),
    0,
    graph.apply('mul', graph.apply('sqrt', sum), largest),
  );
  const isInfinite = sizes
    .map((size) => graph.apply('eq', size, Infinity))
    .reduce((any, one) => graph.either(any, one));
  return graph.apply('select', isInfinite, Infinity, root);
}

const verdicts: (boolean | undefined)[] = [];

/** The language leaves the method open. Another method differs from this one in a third of all cases or more. */
function isEnginesMethod(arity: number): boolean {
  const graph = new Graph(false);
  verdicts[arity] ??= Array.from({ length: SAMPLES }).every((_, sample) => {
    const numbers = Array.from({ length: arity }, (_, n) => mix(sample * MAX_ARITY + n + 1) / 977);
    return (
      scaledRoot(
        graph,
        numbers.map((number) => graph.constant(number)),
      ).value === Math.hypot(...numbers)
    );
  });
  return verdicts[arity];
}

/** `Math.hypot`: in vector instructions where they give the engine's own result, and otherwise by calling it. */
export function hypot(graph: Graph, args: readonly Node[], live: Node): Node {
  const inlines =
    args.length > 0 && args.length <= MAX_ARITY && args.some((arg) => !arg.uniform) && isEnginesMethod(args.length);
  return inlines ? scaledRoot(graph, args) : graph.make('call', [...args, live], { name: 'hypot' });
}
