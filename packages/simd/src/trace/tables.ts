import { type Node, TABLE_NUMBER } from '../ir/node.js';
import { MAX_CHOICES, MAX_KINDS, MAX_TABLE, MAX_TYPED_TABLE } from '../limits.js';
import { holderOf, isObject, readsAsData } from '../outer/reflection.js';
import { Column, kindOf, LIST, NUMBER, OBJECT, Table } from '../outer/tables.js';
import { CURES, Refusal } from '../refusal.js';
import { checkIndex, elementAddress, load } from './indices.js';
import { isIndex, isNumeric } from './locals.js';
import { needMutable } from './strategy.js';
import type { Tracer } from './tracer.js';
import {
  constantValue,
  type Entry,
  merge,
  numberValue,
  type Outer,
  toNumber,
  UNDEFINED,
  type Value,
} from './values.js';

const hasContents = (value: unknown): value is object => kindOf(value) === OBJECT || kindOf(value) === LIST;

/** Gives up copying a table. The elements of a short one can still be chosen from, one by one. */
export function refuseTable({ strategy }: Tracer, { reading }: Table, reason: string, cure: string): never {
  if ((reading.value as unknown[]).length <= MAX_CHOICES) needMutable(strategy, reading.label);
  throw new Refusal(reason, cure);
}

/** A plain array can have a property such as `-1`, which an index would find but a copy of its elements lacks. */
export function checkOnlyElements(label: string, keys: Iterable<string>): void {
  for (const key of keys)
    if (!isIndex(key) && isNumeric(key))
      throw new Refusal(`indexes ${label}, which has a property \`${key}\``, 'Shift the indices to start at 0.');
}

function tooLarge(label: string, limit: number): Refusal {
  const cure =
    limit === MAX_TABLE
      ? `Use a typed array, which may have ${MAX_TYPED_TABLE}.`
      : 'Keep it in an array field of a singleton, which is not copied.';
  return new Refusal(`indexes \`${label}\`, which has more than ${limit} elements to copy before each run`, cure);
}

function numberAt({ graph, outside }: Tracer, column: Column, index: Node): Node {
  if (column.numbersSlot < 0) column.numbersSlot = outside.readings.slots++;
  const storage = column.table.storage ?? 'f64';
  const address = elementAddress(graph, outside.address(column.numbersSlot), index, storage);
  return graph.make('load', [address], { name: storage, value: column.table.storage ? 0 : TABLE_NUMBER });
}

/** `functionOf` gives the value for a function or a definition among the entries. */
function entryAt(tracer: Tracer, column: Column, index: Node, functionOf: (value: object) => Value): Value {
  const { graph, outside } = tracer;
  const { kinds, label, table } = column;
  if (kinds.length > MAX_KINDS)
    refuseTable(
      tracer,
      table,
      `indexes \`${label}\`, which has more than ${MAX_KINDS} different strings or functions`,
      'Number them.',
    );
  const values = kinds.map((kind): Value => {
    if (kind === NUMBER) return numberValue(numberAt(tracer, column, index));
    if (kind === OBJECT || kind === LIST) return { kind: 'entry', column, index, isList: kind === LIST };
    return isObject(kind) ? functionOf(kind) : constantValue(graph, kind);
  });
  if (values.length <= 1) return values[0] ?? UNDEFINED;
  if (column.tagsSlot < 0) column.tagsSlot = outside.readings.slots++;
  const tag = load(graph, graph.apply('add', outside.address(column.tagsSlot), index), 'u8');
  return values.reduceRight((rest, value, n) => merge(graph, graph.apply('eq', tag, n), value, rest));
}

function elementAt(tracer: Tracer, column: Column, first: Node, length: Node, index: Node): Value {
  const { graph, flow, outside } = tracer;
  const { valid, safe } = checkIndex(graph, index, length);
  const position = first === graph.never ? safe : graph.apply('select', valid, graph.apply('add', first, safe), 0);
  const functionOf = (value: object): Value => outside.valueOf(outside.readings.root(value, column.label));
  return flow.branch(
    valid,
    () => entryAt(tracer, column, graph.apply('low', position), functionOf),
    () => UNDEFINED,
  );
}

export function readTable(tracer: Tracer, { reading }: Outer, length: Node, index: Node): Value {
  const { tables } = tracer.outside.readings;
  const list = reading.value as unknown[];
  const limit = Array.isArray(list) ? MAX_TABLE : MAX_TYPED_TABLE;
  if (list.length > limit) throw tooLarge(reading.label, limit);
  if (Array.isArray(list) && !tables.has(reading)) checkOnlyElements(`\`${reading.label}\``, Object.keys(list));
  const table = tables.get(reading) ?? new Table(reading);
  tables.set(reading, table);
  return elementAt(tracer, table.columns[0], tracer.graph.never, length, index);
}

export function readEntry(tracer: Tracer, { column, index, isList }: Entry, key: string): Value {
  const { graph, outside } = tracer;
  const { table, members } = column;
  const label = `${column.label}.${key}`;
  const objects = column.samples.filter(hasContents);
  if (!members.has(key)) {
    if (key[0] === '#' || !objects.every((object) => readsAsData(object, key)))
      refuseTable(tracer, table, `reads the accessor \`${label}\` in a table`, 'Keep plain properties in the table.');
    column.addMember(
      key,
      new Column(
        table,
        label,
        objects.map((object) => Reflect.get(object, key)),
      ),
    );
  }
  // A method is read from its prototype, where its class and so its scope can be found.
  const functionOf = (value: object): Value => {
    const holder = holderOf(objects.find((object) => Reflect.get(object, key) === value) as object, key) as object;
    return outside.valueOf(outside.readings.read(outside.readings.root(holder, column.label), 'member', key, label));
  };
  const value = entryAt(tracer, members.get(key) as Column, index, functionOf);
  return isList && key === 'length'
    ? numberValue(graph.make('natural', [toNumber(graph, value)], { value: 2 ** 32 }))
    : value;
}

export function readInnerList(tracer: Tracer, entry: Entry, index: Node): Value {
  const { graph } = tracer;
  const { column } = entry;
  if (!entry.isList) refuseTable(tracer, column.table, `indexes the object \`${column.label}\``, CURES.rewrite);
  if (!column.elements) {
    const lists = column.samples.filter((sample) => kindOf(sample) === LIST) as unknown[][];
    if (lists.reduce((count, list) => count + list.length, 0) > MAX_TABLE) throw tooLarge(column.label, MAX_TABLE);
    for (const list of lists) if (Array.isArray(list)) checkOnlyElements(`\`${column.label}\``, Object.keys(list));
    column.elements = new Column(
      column.table,
      `${column.label}[…]`,
      lists.flatMap((list) => Array.from(list)),
    );
  }
  const first = graph.apply('low', numberAt(tracer, column, entry.index));
  return elementAt(tracer, column.elements, first, toNumber(graph, readEntry(tracer, entry, 'length')), index);
}
