import * as core from '../../../core/src/internal.js';
import type { Node } from '../ir/node.js';
import { LimitReached, Refusal } from '../refusal.js';
import { load } from './indices.js';
import type { Tracer } from './tracer.js';
import { type Found, numberValue, type Value } from './values.js';

// Reading the index of an `others` or `nearby` argument, whose layout core draws.

export function layoutOf({ row }: Tracer, argument: number): core.IndexLayout {
  const { layout } = core.indexReachOf(row.args[argument]) as { layout: core.IndexLayout };
  // A lane that has no record reads at address 0, and any heap is this long.
  if (layout.stride > core.GROWTH_BYTES)
    throw new LimitReached(
      `copies more than ${core.GROWTH_BYTES} bytes of each other entity`,
      'Use `lookup` for the large components.',
    );
  return layout;
}

export function headerWord({ graph }: Tracer, argument: number, slot: number): Node {
  return load(graph, graph.apply('add', graph.input('address', { value: argument }), slot * 4), 'i32');
}

/** The entity index of the row being visited. */
export function selfIndex({ graph, row }: Tracer): Node {
  return graph.apply('and', row.entity(), core.INDEX_MASK);
}

export function entityOfRecord({ graph }: Tracer, record: Node): Node {
  const stored = load(graph, graph.apply('add', record, core.OWNER_VERSION), 'i32');
  // The limits change nothing, but prove that the id is a whole number.
  const version = graph.apply('min', graph.apply('max', stored, -1), core.MAX_VERSION);
  const index = graph.apply('and', load(graph, record, 'i32'), core.INDEX_MASK);
  return graph.apply('add', graph.apply('mul', version, core.INDEX_SPAN), index);
}

export function countOthers(tracer: Tracer, argument: number): Value {
  const { graph } = tracer;
  const self = selfIndex(tracer);
  const byte = load(
    graph,
    graph.apply('add', headerWord(tracer, argument, core.INDEX_MEMBERS), graph.apply('shr', self, 3)),
    'u8',
  );
  const bit = graph.apply('and', byte, graph.apply('shl', 1, graph.apply('and', self, 7)));
  return numberValue(graph.apply('sub', headerWord(tracer, argument, core.INDEX_COUNT), graph.apply('min', bit, 1)));
}

export function fieldOfRecord({ graph, rounds }: Tracer, { block }: Found, address: Node, field: core.Field): Node {
  const isCurrent = (record: Node): boolean =>
    record.op === 'select' ? record.args.slice(1).every(isCurrent) : rounds.some((round) => round.record === record);
  if (isCurrent(block)) return load(graph, address, field.storage);
  throw new Refusal(
    `reads \`${field.name}\` of another entity after that entity's round of the loop`,
    'A reference lasts for one round, in JavaScript too. Copy the fields that you need into variables.',
  );
}
