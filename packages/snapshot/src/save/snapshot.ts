import { SilvaError } from '../../../base/src/index.js';
import type { Field, Registry } from '../../../core/src/index.js';
import {
  freeLink,
  IDS,
  INDEX_SPAN,
  internalsOf,
  MAX_VERSION,
  NO_SLOT,
  SLOT_ROW,
  SLOT_WORDS,
  type Store,
  type World,
} from '../../../core/src/internal.js';
import { type Codecs, FieldCodec } from '../codecs.js';
import { compareNames } from '../definitions.js';
import { writeBacklog } from '../format/backlogs.js';
import { BlockWriter } from '../format/blocks.js';
import { elementsOf, findImpossible } from '../format/columns.js';
import { CLOCK_FIELDS, cellBytes, noteText, SOME_ENTITIES, type Sorted } from '../format/layout.js';
import { rowSetOf } from '../format/row-sets.js';
import { schemaText } from '../format/schema-text.js';
import { coverageOf } from '../format/scope.js';
import { forEachRow, gather, gatherField, gatherStrings, stringLengths } from './gather.js';
import { countRows, Selection, type SnapshotOptions, type Spans } from './selection.js';

/** The ids that the free slots will hand out, the next one last; and the last ids of the slots that are used up. */
function deadIds({ entities }: World): [free: number[], retired: number[]] {
  const free: number[] = [];
  for (let slot = entities.freeSlot; slot !== NO_SLOT; slot = freeLink(entities.slots[slot * SLOT_WORDS + SLOT_ROW])) {
    free.push(entities.versionOf(slot) * INDEX_SPAN + slot);
  }
  const retired: number[] = [];
  for (let slot = 0; entities.rows.count + free.length + retired.length < entities.slotsUsed; slot++) {
    if (entities.versionOf(slot) > MAX_VERSION) retired.push(MAX_VERSION * INDEX_SPAN + slot);
  }
  return [free.reverse(), retired];
}

function sortedNames({ packer, entities }: World, selection: Selection): Sorted {
  const covers = coverageOf(selection.scope);
  const tables = packer.sortInForce();
  const names = tables.filter((table) => table !== entities.rows && covers(table.name)).map((table) => table.name);
  return [...(tables.includes(entities.rows) ? [null] : []), ...names.sort(compareNames)];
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
  store: Store,
  spans: Spans,
  position: number,
  codecs: Codecs | undefined,
): (() => void) | undefined {
  const { name, fields } = store.definition;
  const field = fields[position];
  const count = countRows(spans);
  if (field.type.kind === 'string') {
    const lengths = stringLengths(store.rows, spans, field);
    const total = lengths.reduce((sum, length) => sum + length, 0);
    writer.add(lengths);
    return () => writer.reserve(total, (block) => gatherStrings(store.rows, spans, field, lengths, block));
  }
  if (field.type.kind === 'object') {
    const codec = FieldCodec.require(codecs, name, field.name);
    const encoder = new TextEncoder();
    const texts: string[] = [];
    forEachRow(spans, (row) => texts.push(codec.toText(store.getObject(row, position))));
    writer.add(Uint32Array.from(texts, (text) => encoder.encode(text).length));
    return () => writer.add(encoder.encode(texts.join('')));
  }
  writer.reserve(count * cellBytes(field), (block) => {
    gatherField(store.rows, spans, field, block);
    // Refused now, and not when somebody tries to load it.
    const raw = findImpossible(field, elementsOf(field, block, count));
    if (raw !== undefined) throw impossibleValue(name, field, raw);
  });
  return undefined;
}

function addTable(writer: BlockWriter, store: Store, spans: Spans, codecs: Codecs | undefined): void {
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
  const { world } = internalsOf(registry);
  const selection = new Selection('snapshot()', world, options);
  const { rows } = world.entities;
  const whole = selection.chosen === undefined;
  const spans = selection.spansOf(rows);
  const alive = countRows(spans);
  const rowSet = rowSetOf(spans);
  const [free, retired] = whole ? deadIds(world) : [[], []];
  const note = new TextEncoder().encode(noteText(selection.scope, whole ? sortedNames(world, selection) : []));
  const tables = selection.tables();
  const backlogs = selection.backlogs();

  const writer = new BlockWriter();
  const flags = whole ? 0 : SOME_ENTITIES;
  writer.add(Float64Array.from(CLOCK_FIELDS, (name) => world.clock[name] + 0));
  const counts = [alive, free.length, retired.length, rowSet.length / 2, tables.length, note.length, backlogs.length];
  writer.add(Uint32Array.of(flags, ...counts));
  writer.add(note);
  writer.reserve(alive * 8, (block) => gather(rows, spans, IDS * 8, 8, block));
  writer.add(new Float64Array(free));
  writer.add(new Float64Array(retired));
  writer.add(rowSet);
  writer.add(Float64Array.of(world.clock.tick + 0));
  for (const backlog of backlogs) writeBacklog(writer, backlog.system, backlog.terms, backlog.rows);
  for (const [store, itsSpans] of tables) addTable(writer, store, itsSpans, options.codecs);
  // Codecs are the only user code that runs, and a change to the layout would make every span above wrong.
  selection.assertUnchanged();
  return writer.finish();
}
