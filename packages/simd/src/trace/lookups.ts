import {
  DIRECTORY_PAGES,
  DIRECTORY_SLOTS,
  DIRECTORY_USED,
  type Field,
  GROWTH_BYTES,
  INDEX_MASK,
  INDEX_SPAN,
  PAGE_SHIFT,
  ROW_MASK,
  SLOT_ROW,
  SLOT_VERSION,
  SLOT_WORDS,
  STORAGE_BYTES,
} from '../../../core/src/internal.js';
import type { Node } from '../ir/node.js';
import { CURES, Refusal } from '../refusal.js';
import { insist } from './fields.js';
import { elementAddress, load } from './indices.js';
import type { Tracer } from './tracer.js';
import { booleanValue, describe, type Found, isPrimitive, merge, numberFrom, UNDEFINED, type Value } from './values.js';

/** An id as a number. What is no number is no entity either, and becomes NaN. */
export function toId({ graph }: Tracer, value: Value): Node {
  return numberFrom(graph, value, (definite) => {
    if (!isPrimitive(definite)) throw new Refusal(`uses ${describe(definite)} as an entity`, 'Pass its `id`.');
    return definite.kind === 'number' ? definite.node : graph.constant(Number.NaN);
  });
}

/** What core's `Directory` does, with every address kept inside the heap for an id that is dead or is none. */
function find({ graph }: Tracer, argument: number, id: Node): { exists: Node; found: Found } {
  const word = (base: Node, index: Node | number): Node =>
    load(graph, graph.apply('add', base, graph.apply('mul', index, 4)), 'i32');
  const directory = graph.input('address', { value: argument });
  const version = graph.apply('floor', graph.apply('div', id, INDEX_SPAN));
  const rest = id.integer ? id : graph.apply('low', graph.apply('sub', id, graph.apply('mul', version, INDEX_SPAN)));
  const index = graph.apply('and', rest, INDEX_MASK);
  const isUsed = graph.apply('lt', index, word(directory, DIRECTORY_USED));
  const slots = graph.apply('mul', word(directory, DIRECTORY_SLOTS), 4);
  const slot = graph.apply('add', slots, graph.apply('mul', graph.apply('select', isUsed, index, 0), SLOT_WORDS * 4));
  const isCurrent = graph.apply(
    'eq',
    graph.apply('add', graph.apply('mul', word(slot, SLOT_VERSION), INDEX_SPAN), index),
    id,
  );
  const stored = word(slot, SLOT_ROW);
  const row = graph.apply('max', stored, 0);
  const page = graph.apply('add', graph.apply('shr', row, PAGE_SHIFT), DIRECTORY_PAGES);
  const block = graph.apply('shl', word(directory, page), 2);
  const inPage = graph.apply('and', row, ROW_MASK);
  const members = load(graph, graph.apply('add', block, graph.apply('shr', inPage, 3)), 'u8');
  const bit = graph.apply('and', members, graph.apply('shl', 1, graph.apply('and', row, 7)));
  const all = [isUsed, isCurrent, graph.apply('le', 0, stored), graph.truthy(block), graph.truthy(bit)];
  // Summed up in one comparison, so that a search for a path through the function can take it as given.
  const exists = graph.apply(
    'eq',
    all.reduceRight((rest, part) => graph.apply('select', part, rest, 0), graph.always),
    1,
  );
  return { exists, found: { kind: 'found', argument, block, row: inPage } };
}

export function callLookup(tracer: Tracer, method: string, argument: number, entity: Value): Value {
  const { graph, flow } = tracer;
  const { exists, found } = find(tracer, argument, toId(tracer, entity));
  tracer.lookups.add(exists);
  if (method === 'has') return booleanValue(exists);
  if (method === 'get') insist(graph, flow, exists);
  return flow.resolve(merge(graph, exists, found, UNDEFINED));
}

/** An element of a field of another entity. `own` reads the same from the visited row, given the argument that writes it. */
export function fieldOfFound(
  tracer: Tracer,
  found: Found,
  field: Field,
  element: Node,
  own: (argument: number) => Node,
): Node {
  const { graph, flow, row, strategy } = tracer;
  const { definition } = row.args[found.argument];
  const ahead = graph.apply('mul', found.row, field.width * STORAGE_BYTES[field.storage]);
  const first = graph.apply('add', graph.apply('add', found.block, ahead), field.offset);
  const inBlock = elementAddress(graph, first, element, field.storage);
  // Where there is no block its address is 0, and any heap is long enough for a small one there.
  const address =
    definition.blockBytes <= GROWTH_BYTES ? inBlock : graph.apply('select', graph.truthy(found.block), inBlock, 0);
  const writer = row.args.findIndex((arg) => arg.writable && arg.definition.name === definition.name);
  row.lookedUp.add(row.nameOf(found.argument, field));
  if (writer < 0 || !strategy.serial) return load(graph, address, field.storage);
  const ownBlock = graph.apply('or', graph.input('address', { value: row.placeOf(writer).block }), 0);
  const isOwn = graph.both(graph.apply('eq', found.block, ownBlock), graph.apply('eq', found.row, graph.input('row')));
  return graph.apply('select', isOwn, own(writer), flow.fetch(address, field.storage));
}

export function lookupMember(argument: number, key: string): Value {
  if (key === 'has' || key === 'get' || key === 'tryGet') return { kind: 'method', name: key, argument };
  throw new Refusal(`uses \`${key}\` of a lookup`, CURES.mistake);
}
