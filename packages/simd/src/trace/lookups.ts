import { type Field, GROWTH_BYTES, STORAGE_BYTES } from '../../../core/src/internal.js';
import { FOUND_BLOCK, FOUND_ROW, type Node } from '../ir/node.js';
import { CURES, Refusal } from '../refusal.js';
import { insist } from './fields.js';
import { elementAddress, load } from './indices.js';
import { fieldOfRecord } from './neighbours.js';
import type { Tracer } from './tracer.js';
import { booleanValue, describe, type Found, isPrimitive, merge, numberFrom, UNDEFINED, type Value } from './values.js';

/** An id as a number. What is no number is no entity either, and becomes NaN. */
export function toId({ graph }: Tracer, value: Value): Node {
  return numberFrom(graph, value, (definite) => {
    if (!isPrimitive(definite)) throw new Refusal(`uses ${describe(definite)} as an entity`, 'Pass its `id`.');
    return definite.kind === 'number' ? definite.node : graph.constant(Number.NaN);
  });
}

function find({ graph }: Tracer, argument: number, id: Node): { exists: Node; found: Found } {
  const args = [id, graph.input('address', { value: argument })];
  const block = graph.make('load', args, { name: 'u32', value: FOUND_BLOCK });
  const row = graph.make('load', args, { name: 'u16', value: FOUND_ROW });
  // A plain comparison, so that a search for a path through the function can take it as given.
  return { exists: graph.apply('lt', 0, block), found: { kind: 'found', argument, block, row } };
}

export function callLookup(tracer: Tracer, method: string, argument: number, entity: Value): Value {
  const { graph, flow } = tracer;
  const { exists, found } = find(tracer, argument, toId(tracer, entity));
  tracer.mocked.add(exists);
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
  const { definition, reach } = row.args[found.argument];
  const ahead = graph.apply('mul', found.row, field.width * STORAGE_BYTES[field.storage]);
  const first = graph.apply('add', graph.apply('add', found.block, ahead), field.offset);
  const inBlock = elementAddress(graph, first, element, field.storage);
  if (reach) return fieldOfRecord(tracer, found, inBlock, field);
  // Where there is no block its address is 0, and any heap is long enough for a small one there.
  const address =
    definition.blockBytes <= GROWTH_BYTES ? inBlock : graph.apply('select', graph.truthy(found.block), inBlock, 0);
  const writer = row.args.findIndex((arg) => arg.writable && arg.definition.name === definition.name);
  row.lookedUp.add(row.nameOf(found.argument, field));
  if (writer < 0 || !strategy.serial) return load(graph, address, field.storage);
  const place = row.locate(writer);
  const isOwn = graph.both(graph.apply('eq', found.block, place.address), graph.apply('eq', found.row, place.row));
  return graph.apply('select', isOwn, own(writer), flow.fetch(address, field.storage));
}

export function lookupMember(argument: number, key: string): Value {
  if (key === 'has' || key === 'get' || key === 'tryGet') return { kind: 'method', name: key, argument };
  throw new Refusal(`uses \`${key}\` of a lookup`, CURES.mistake);
}
