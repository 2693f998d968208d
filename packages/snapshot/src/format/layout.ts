import type { Definition, Field } from '../../../core/src/index.js';
import { INDEX_SPAN, MAX_VERSION, STORAGE_BYTES } from '../../../core/src/persistence/index.js';
import { compareNames } from '../definitions.js';
import { type BacklogLayout, readBacklogs } from './backlogs.js';
import { BlockReader } from './blocks.js';
import { type Bytes, corrupt, formatOf, unseal } from './envelope.js';
import { checkRowSet, listRows, placesIn, type RowSet } from './row-sets.js';
import { parseSchema } from './schema-text.js';
import { coverageOf, type Scope } from './scope.js';
import { isId, SlotIndex } from './slot-index.js';

// A snapshot's body, block by block. docs/snapshot-format.md is the specification.
//
//   | clock | counts | note | ids | live rows | tick | backlog | ... | table | ...
//   table:  | counts | schema | rows | a column a field ... | the text of each string or object field ...
//
// Version 1 has no tick and no backlogs.

export const CLOCK_FIELDS = ['seed', 'frame', 'leftover', 'recentPackCost'] as const;
type SavedClock = Record<(typeof CLOCK_FIELDS)[number], number>;

/** The flag of a snapshot that was made with `entities`. */
export const SOME_ENTITIES: number = 1;
/** A new entity skips the rows that loops are visiting, so there can be more rows than slots. */
const SPARE_ROWS = 2 ** 20;

/** The components whose sorted order holds. `null` stands for the entity table. */
export type Sorted = readonly (string | null)[];

/** One component or singleton, as views of the file. */
export interface TableLayout {
  readonly definition: Definition;
  readonly schema: string;
  /** Where the table starts, where its rows do, and its first column. */
  readonly at: number;
  readonly rowsAt: number;
  readonly columnsAt: number;
  readonly rowSet: RowSet;
  /** For each value, the place of its entity among the ids. A singleton has one value, at place 0. */
  readonly members: Int32Array;
  readonly columns: Uint8Array[];
  /** For each string or object field: the values' lengths, their bytes, and where those start. */
  readonly texts: ({ readonly lengths: Uint32Array; readonly bytes: Uint8Array; readonly at: number } | undefined)[];
}

/** A snapshot whose structure is sound. Its values are yet to be checked. */
export interface Layout {
  readonly file: Uint8Array;
  readonly clock: SavedClock;
  readonly tick: number;
  /** Where the tick is, or would be in version 2. */
  readonly tickAt: number;
  readonly backlogs: BacklogLayout[];
  readonly whole: boolean;
  readonly scope: Scope;
  readonly sorted: Sorted;
  /** The live ids in row order; then `free` ids that are yet to be handed out, the next one last; then retired ones. */
  readonly ids: Float64Array;
  readonly idsAt: number;
  readonly free: number;
  readonly index: SlotIndex;
  readonly rowSet: RowSet;
  readonly rowsAt: number;
  /** The row of each live id. */
  readonly rows: Int32Array;
  readonly tables: TableLayout[];
}

export function isText({ type }: Field): boolean {
  return type.kind === 'string' || type.kind === 'object';
}

/** The bytes that one value takes in its column. For text, that is its length. */
export function cellBytes(field: Field): number {
  return isText(field) ? 4 : field.width * STORAGE_BYTES[field.storage];
}

export function noteText(scope: Scope, sorted: Sorted): string {
  return JSON.stringify([scope.only ? 'only' : 'except', scope.names, sorted]);
}

function parseNote(text: string): [Scope, Sorted] {
  try {
    const [mode, names, sorted] = JSON.parse(text) as [string, string[], Sorted];
    const scope = { only: mode === 'only', names: names.map(String) };
    const order = sorted.map((name) => (name === null ? null : String(name)));
    if (noteText(scope, order) === text) return [scope, order];
  } catch {
    // Refused below, like any other note that is not spelt as it would be written.
  }
  throw corrupt('snapshot', 'its note is malformed');
}

function readClock(reader: BlockReader): SavedClock {
  const [seed, frame, leftover, recentPackCost] = reader.f64(CLOCK_FIELDS.length, 'the clock');
  const counts = [seed, frame, recentPackCost].every(Number.isSafeInteger) && frame >= 0 && recentPackCost >= 0;
  if (counts && Number.isFinite(leftover) && leftover >= 0) {
    return { seed, frame, leftover, recentPackCost };
  }
  throw corrupt('snapshot', 'its clock is impossible');
}

function readTick(reader: BlockReader): number {
  const [tick] = reader.f64(1, 'its tick');
  if (Number.isSafeInteger(tick) && tick >= 0) return tick;
  throw corrupt('snapshot', 'its tick is impossible');
}

function indexIds(ids: Float64Array, retired: number, whole: boolean): SlotIndex {
  for (let n = 0; n < ids.length; n++) {
    if (isId(ids[n]) && (n < ids.length - retired || ids[n] >= MAX_VERSION * INDEX_SPAN)) continue;
    throw corrupt('snapshot', `it lists ${ids[n]}, which cannot be an id there`);
  }
  const index = new SlotIndex(ids);
  if (index.repeated >= 0) throw corrupt('snapshot', `it lists the slot of the id ${ids[index.repeated]} twice`);
  if (whole && index.span > ids.length) throw corrupt('snapshot', 'its ids leave slots unaccounted for');
  return index;
}

function readTable(reader: BlockReader, live: Int32Array): TableLayout {
  const { at } = reader;
  const [count, words, schemaBytes] = reader.u32(3, "a table's counts");
  const schema = reader.text(schemaBytes, 'a schema');
  const definition = parseSchema(schema);
  if (!definition) throw corrupt('snapshot', `the schema at byte ${at} is malformed`);
  const { name, fields } = definition;
  const single = definition.kind === 'singleton';
  if (single ? count !== 1 || words !== 0 : count === 0 || count > live.length) {
    throw corrupt('snapshot', `it claims ${count} of ${name}`);
  }
  const rowsAt = reader.at;
  const rowSet = reader.u32(words * 2, `the rows of ${name}`);
  if (!single) checkRowSet(rowSet, count, INDEX_SPAN + SPARE_ROWS, name);
  const columnsAt = reader.at;
  const columns = fields.map((field) => reader.bytes(count * cellBytes(field), `${name}.${field.name}`));
  const texts = fields.map((field, position) => {
    if (!isText(field)) return undefined;
    const lengths = new Uint32Array(columns[position].buffer, columns[position].byteOffset, count);
    const total = lengths.reduce((sum, length) => sum + length, 0);
    return { lengths, at: reader.at, bytes: reader.bytes(total, `the text of ${name}.${field.name}`) };
  });
  const members = single ? new Int32Array(1) : placesIn(live, rowSet, count, name);
  return { definition, schema, at, rowsAt, columnsAt, rowSet, members, columns, texts };
}

export function readLayout(input: Bytes): Layout {
  const file = unseal('snapshot', input);
  const reader = new BlockReader(file);
  const clock = readClock(reader);
  const isFirstFormat = formatOf(file) === 1;
  const counts = reader.u32(isFirstFormat ? 7 : 8, 'its counts');
  const [flags, alive, free, retired, words, tableCount, noteBytes, backlogCount = 0] = counts;
  const whole = flags === 0;
  if (!whole && (flags !== SOME_ENTITIES || free + retired > 0)) throw corrupt('snapshot', 'its flags are impossible');
  const [scope, sorted] = parseNote(reader.text(noteBytes, 'its note'));
  const idsAt = reader.at;
  const ids = reader.f64(alive + free + retired, 'its ids');
  const index = indexIds(ids, retired, whole);
  const rowsAt = reader.at;
  const rowSet = reader.u32(words * 2, "the entities' rows");
  checkRowSet(rowSet, alive, (whole ? ids.length : INDEX_SPAN) + SPARE_ROWS, 'its entities');
  const rows = listRows(rowSet, alive);
  const tickAt = reader.at;
  const tick = isFirstFormat ? clock.frame : readTick(reader);
  const backlogs = readBacklogs(reader, backlogCount, rows);
  const covers = coverageOf(scope);
  const tables: TableLayout[] = [];
  for (let n = 0; n < tableCount; n++) {
    tables.push(readTable(reader, rows));
    const { name } = tables[n].definition;
    if (!covers(name) || (n > 0 && compareNames(tables[n - 1].definition.name, name) >= 0)) {
      throw corrupt('snapshot', `${name} is repeated, or out of place`);
    }
  }
  if (reader.at !== file.length) throw corrupt('snapshot', 'stray bytes follow its last table');
  return {
    file,
    clock,
    tick,
    tickAt,
    backlogs,
    whole,
    scope,
    sorted,
    ids,
    idsAt,
    free,
    index,
    rowSet,
    rowsAt,
    rows,
    tables,
  };
}
