import { SilvaError } from '../../../base/src/index.js';
import type { Field, Registry } from '../../../core/src/index.js';
import {
  type ComponentStorage,
  countRows,
  forEachRow,
  type RegistryStorage,
  type Spans,
  storageOf,
} from '../../../core/src/persistence/index.js';
import { type Codecs, FieldCodec } from '../codecs.js';
import { compareNames } from '../definitions.js';
import { writeBacklog } from '../format/backlogs.js';
import { BlockWriter } from '../format/blocks.js';
import { elementsOf, findImpossible } from '../format/columns.js';
import { wordsOf } from '../format/envelope.js';
import { CLOCK_FIELDS, cellBytes, noteText, SOME_ENTITIES, type Sorted } from '../format/layout.js';
import { rowSetOf } from '../format/row-sets.js';
import { schemaText } from '../format/schema-text.js';
import { coverageOf } from '../format/scope.js';
import { unifyDoubles, unifySingles } from './nan.js';
import { Selection, type SnapshotOptions } from './selection.js';

function sortedNames(storage: RegistryStorage, selection: Selection): Sorted {
  const covers = coverageOf(selection.scope);
  const sorted = storage.sorted();
  const names = sorted.filter((name) => name !== null).filter(covers);
  return [...(sorted.includes(null) ? [null] : []), ...names.sort(compareNames)];
}

/** Gives a column one spelling for NaN, and one for true. */
function normalise({ type, storage }: Field, column: Uint8Array): void {
  if (type.kind === 'bool') for (let n = 0; n < column.length; n++) column[n] = Math.min(column[n], 1);
  else if (storage === 'f32') unifySingles(wordsOf(column));
  else if (storage === 'f64') unifyDoubles(wordsOf(column));
}

export function impossibleValue(name: string, field: Field, raw: unknown): SilvaError {
  return new SilvaError(
    'INVALID_VALUE',
    `${name}.${field.name} holds ${raw}, which its type does not allow. Check what writes to it through a typed array.`,
  );
}

/** Adds a field's column, and returns what adds its text if it has any. */
function addField(
  writer: BlockWriter,
  store: ComponentStorage,
  spans: Spans,
  position: number,
  codecs: Codecs | undefined,
): (() => void) | undefined {
  const { name, fields } = store.definition;
  const field = fields[position];
  const count = countRows(spans);
  if (field.type.kind === 'string') {
    const lengths = store.stringLengths(field, spans);
    const total = lengths.reduce((sum, length) => sum + length, 0);
    writer.add(lengths);
    return () => writer.reserve(total, (block) => store.readStrings(field, spans, lengths, block));
  }
  if (field.type.kind === 'object') {
    const codec = FieldCodec.require(codecs, name, field.name);
    const encoder = new TextEncoder();
    const texts: string[] = [];
    forEachRow(spans, (row) => texts.push(codec.toText(store.readObject(row, position))));
    writer.add(Uint32Array.from(texts, (text) => encoder.encode(text).length));
    return () => writer.add(encoder.encode(texts.join('')));
  }
  writer.reserve(count * cellBytes(field), (block) => {
    store.readColumn(field, spans, block);
    normalise(field, block);
    // Refused now, and not when somebody tries to load it.
    const raw = findImpossible(field, elementsOf(field, block, count));
    if (raw !== undefined) throw impossibleValue(name, field, raw);
  });
  return undefined;
}

function addTable(writer: BlockWriter, store: ComponentStorage, spans: Spans, codecs: Codecs | undefined): void {
  const { definition } = store;
  const schema = new TextEncoder().encode(schemaText(definition));
  const rowSet = rowSetOf(definition.kind === 'singleton' ? [] : spans);
  writer.add(Uint32Array.of(countRows(spans), rowSet.length / 2, schema.length));
  writer.add(schema);
  writer.add(rowSet);
  const texts = definition.fields.map((_, position) => addField(writer, store, spans, position, codecs));
  for (const addText of texts) addText?.();
}

/**
 * A registry's entities, components, singletons and clock as bytes, for `restore`, `diff` or a `ContinuousLoader`.
 * Equal contents give equal bytes. The time is linear in the size.
 */
export function snapshot(registry: Registry, options: SnapshotOptions = {}): Uint8Array<ArrayBuffer> {
  const storage = storageOf(registry);
  const selection = new Selection('snapshot()', storage, options);
  const { whole } = selection;
  const spans = selection.entities.spans();
  const alive = countRows(spans);
  const rowSet = rowSetOf(spans);
  const [free, retired] = whole ? storage.deadIds() : [[], []];
  const note = new TextEncoder().encode(noteText(selection.scope, whole ? sortedNames(storage, selection) : []));
  const tables = selection.tables();
  const backlogs = selection.backlogs();

  const writer = new BlockWriter();
  const flags = whole ? 0 : SOME_ENTITIES;
  writer.add(Float64Array.from(CLOCK_FIELDS, (name) => storage.clock[name] + 0));
  const counts = [alive, free.length, retired.length, rowSet.length / 2, tables.length, note.length, backlogs.length];
  writer.add(Uint32Array.of(flags, ...counts));
  writer.add(note);
  writer.reserve(alive * 8, (block) => storage.readIds(spans, block));
  writer.add(new Float64Array(free));
  writer.add(new Float64Array(retired));
  writer.add(rowSet);
  writer.add(Float64Array.of(storage.clock.tick + 0));
  for (const backlog of backlogs) writeBacklog(writer, backlog.system, backlog.terms, backlog.rows);
  for (const [store, itsSpans] of tables) addTable(writer, store, itsSpans, options.codecs);
  // Codecs are the only user code that runs, and a change to the layout would make every span above wrong.
  selection.assertUnchanged();
  return writer.finish();
}
