import { type GridLayout, MAX_CELL, MAX_SPAN, REACH_FACTOR, REACH_FLOOR, SLICES } from '../../../core/src/internal.js';
import type { Graph } from '../ir/graph.js';
import type { Node } from '../ir/node.js';
import type { SearchOperand } from '../ir/program.js';
import { insist } from './fields.js';
import { readMember } from './members.js';
import { entityOfRecord, layoutOf, selfIndex } from './neighbours.js';
import type { Tracer } from './tracer.js';
import { conditionFrom, numberFrom, numberValue, type Surroundings, UNDEFINED, type Value } from './values.js';

/** Far more than the relative error of a squared distance in singles. */
const SINGLE_ERROR = 2 ** -20;
/** Between these, singles neither overflow nor lose digits near a squared radius. */
const SINGLE_RANGE = [1e-30, 1e30];

type Operands = [SearchOperand, Node][];

/** What a kernel needs to search the grid itself. The arithmetic is that of core's `Search`. */
function gridOperands(graph: Graph, { cell, single }: GridLayout, point: readonly Node[], radius: Node): Operands {
  const limit = graph.apply('mul', radius, radius);
  const reach = graph.apply('add', graph.apply('mul', graph.apply('abs', radius), REACH_FACTOR), REACH_FLOOR);
  const all = (conditions: Node[]): Node => conditions.reduce((first, second) => graph.both(first, second));
  const ends = point.map((coordinate, axis) =>
    (['sub', 'add'] as const).map((op) =>
      graph.apply(
        'floor',
        graph.apply('mul', graph.apply(op, coordinate, reach), (1 / cell) * (axis === 0 ? SLICES : 1)),
      ),
    ),
  );
  const isSmall = all([
    graph.apply('lt', limit, Infinity),
    ...ends.flatMap(([low, high], axis) => [
      graph.apply('lt', graph.apply('sub', high, low), MAX_SPAN * (axis === 0 ? SLICES : 1)),
      graph.apply('lt', graph.apply('abs', low), MAX_CELL),
    ]),
  ]);
  const suitsSingles = all([
    graph.constant(+single),
    graph.apply('le', SINGLE_RANGE[0], limit),
    graph.apply('le', limit, SINGLE_RANGE[1]),
    ...point.map((coordinate) =>
      coordinate.single ? graph.always : graph.apply('eq', graph.apply('fround', coordinate), coordinate),
    ),
  ]);
  return [
    ['method', graph.apply('select', isSmall, graph.apply('select', suitsSingles, 2, 1), 0)],
    ['limit', limit],
    ['surely', graph.apply('mul', limit, 1 - SINGLE_ERROR)],
    ['possibly', graph.apply('mul', limit, 1 + SINGLE_ERROR)],
    ...ends.flatMap(([low, high], n): Operands => {
      const axis = (['X', 'Y', 'Z'] as const)[n];
      return [
        [`low${axis}`, graph.apply('low', low)],
        axis === 'X'
          ? ['moreX', graph.apply('sub', graph.apply('low', high), graph.apply('low', low))]
          : [`high${axis}`, graph.apply('low', high)],
      ];
    }),
  ];
}

/** Adds a search to the sequence, and returns its answers. */
export function search(tracer: Tracer, { argument, numbers }: Surroundings, wanted: 'all' | 'nearest'): Node[] {
  const { graph, flow, rounds } = tracer;
  const layout = layoutOf(tracer, argument);
  const [point, radius] = [numbers.slice(0, -1), numbers[numbers.length - 1]];
  const operands = new Map<SearchOperand, Node>([
    ...point.map((coordinate, n): Operands[0] => [(['x', 'y', 'z'] as const)[n], coordinate]),
    ['radius', radius],
    ['self', selfIndex(tracer)],
    ...(wanted === 'all' ? gridOperands(graph, layout.grid as GridLayout, point, radius) : []),
  ]);
  const answers = Array.from({ length: wanted === 'all' ? 2 : 1 }, () => graph.answer(flow.loop));
  const level = rounds.filter(({ isListed }) => isListed).length;
  flow.sequence.push({ kind: 'search', when: flow.path.live, argument, layout, level, operands, answers });
  return answers;
}

/** Leaves to JavaScript, which throws, the rows in which a value is no number. */
function expectNumber({ graph, flow }: Tracer, value: Value): Node {
  if (value.kind !== 'unknown')
    insist(
      graph,
      flow,
      conditionFrom(graph, value, ({ kind }) => kind === 'number'),
    );
  return numberFrom(graph, flow.resolve(value), (definite) =>
    definite.kind === 'number' ? definite.node : graph.never,
  );
}

export function callNearby(
  tracer: Tracer,
  method: 'within' | 'nearest',
  argument: number,
  [point = UNDEFINED, given = UNDEFINED]: readonly Value[],
): Value {
  const { graph, flow } = tracer;
  const { axes } = layoutOf(tracer, argument).grid as GridLayout;
  const boundless = numberValue(graph.constant(Infinity));
  const radius = flow.split(given, (value) => (method === 'nearest' && value.kind === 'undefined' ? boundless : value));
  const numbers = [...axes.map(({ name }) => readMember(tracer, point, name, true)), radius].map((value) =>
    expectNumber(tracer, value),
  );
  const surroundings: Surroundings = { kind: 'within', argument, numbers };
  return method === 'within'
    ? surroundings
    : numberValue(entityOfRecord(tracer, search(tracer, surroundings, 'nearest')[0]));
}
