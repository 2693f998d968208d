import { STORAGE_BYTES } from '../../../core/src/internal.js';
import type { Node } from '../ir/node.js';
import { checkIndex, eachIndex, elementAddress, load } from './indices.js';
import { fieldOfFound } from './lookups.js';
import { needMutable, needSerial } from './strategy.js';
import type { Tracer } from './tracer.js';
import { type FieldArray, numberValue, toNumber, UNDEFINED, type Value } from './values.js';

// The elements of array fields. At constant indices they are cells like any other. A run-time index loads from the heap,
// which is right only while no store is pending, so an array that is also written is either chosen from by comparing
// or, if it is long, kept in the heap throughout.

const SHORT_ARRAY = 8;

function isInHeap({ row, strategy }: Tracer, { argument, field }: FieldArray): boolean {
  return field.width > SHORT_ARRAY && strategy.mutable.has(row.nameOf(argument, field));
}

function addressOf({ graph, row }: Tracer, { argument, field }: FieldArray, index: Node): Node {
  const { kind, block } = row.placeOf(argument);
  const place = row.locate(argument);
  const start = graph.apply('add', place.address, field.offset);
  const ahead =
    kind === 'singleton' ? graph.never : graph.apply('mul', place.row, field.width * STORAGE_BYTES[field.storage]);
  const address = elementAddress(graph, graph.apply('add', start, ahead), index, field.storage);
  return kind === 'optional' ? graph.apply('select', graph.input('present', { value: block }), address, 0) : address;
}

function readOwn(tracer: Tracer, array: FieldArray, index: Node): Node {
  const { graph, flow, row, strategy } = tracer;
  const { argument, field } = array;
  if (isInHeap(tracer, array)) return flow.fetch(addressOf(tracer, array, index), field.storage);
  if (index.op === 'constant') return row.read(argument, field, index.value);
  const name = row.nameOf(argument, field);
  row.indexed.add(name);
  if (!strategy.mutable.has(name)) return load(graph, addressOf(tracer, array, index), field.storage);
  let value = row.read(argument, field, 0);
  for (let n = 1; n < field.width; n++)
    value = graph.apply('select', graph.apply('eq', index, n), row.read(argument, field, n), value);
  return value;
}

function checked({ graph }: Tracer, { field }: FieldArray, index: Node): ReturnType<typeof checkIndex> {
  return checkIndex(graph, index, graph.constant(field.width));
}

export function readElement(tracer: Tracer, array: FieldArray, index: Node): Value {
  const { valid, safe } = checked(tracer, array, index);
  const { owner, field } = array;
  const own = (argument: number): Node => readOwn(tracer, { ...array, argument }, safe);
  const read = (): Value => numberValue(owner ? fieldOfFound(tracer, owner, field, safe, own) : own(array.argument));
  return tracer.flow.branch(valid, read, () => UNDEFINED);
}

export function writeElement(tracer: Tracer, array: FieldArray, index: Node, value: Value): void {
  const { graph, flow, row, strategy } = tracer;
  const { argument, field } = array;
  const number = toNumber(graph, value);
  const { valid, safe } = checked(tracer, array, index);
  row.expectWritable(argument, field);
  if (index.op !== 'constant') needMutable(strategy, row.nameOf(argument, field));
  if (isInHeap(tracer, array)) {
    if (row.placeOf(argument).kind === 'singleton') needSerial(strategy);
    const { storage } = field;
    const when = graph.both(flow.path.live, valid);
    flow.sequence.push({
      kind: 'put',
      when,
      address: addressOf(tracer, array, safe),
      value: graph.stored(number, storage),
      storage,
    });
    return;
  }
  const write = (element: number): Value => {
    row.write(argument, field, element, numberValue(number));
    return UNDEFINED;
  };
  if (index.op !== 'constant') eachIndex(graph, flow, index, field.width, write, () => UNDEFINED);
  else if (valid === graph.always) write(Math.abs(index.value));
}
