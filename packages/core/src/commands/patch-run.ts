import { PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import type { Views } from '../memory/views.js';
import { NULL_ENTITY } from '../schema/entity.js';
import type { Checked } from '../schema/values.js';
import { findRow } from '../storage/entities.js';
import type { World } from '../world/world.js';
import type { Columns } from './columns.js';
import { dropsForDeadTarget } from './dead-target.js';
import { ABSENT, CALL, CALL_WORDS, INCREMENT, type LogReader, PATCH } from './log.js';
import type { Targets } from './targets.js';

//   PATCH | INCREMENT   entity   definition   count   field value | field value | ...
//   0                   ID       DEFINITION   COUNT   PAIRS

const ID = 1;
const DEFINITION = 2;
const COUNT = 3;
const PAIRS = 4;
/** A field's position and a value of one word. */
const PAIR_WORDS = 2;

/** Applies patches and increments, from the log's words straight to the columns. */
export class PatchRun {
  private readonly world: World;
  private readonly reader: LogReader;
  private readonly targets: Targets;

  constructor(world: World, reader: LogReader, targets: Targets) {
    this.world = world;
    this.reader = reader;
    this.targets = targets;
  }

  /** Applies the PATCH or INCREMENT that the reader stands at, and all that follow it directly. */
  apply(words: Float64Array, end: number): void {
    const { reader, targets } = this;
    const { entities, assembly } = this.world;
    while (reader.at < end) {
      const operation = words[reader.at];
      if (operation === CALL) {
        reader.call();
        continue;
      }
      if (operation !== INCREMENT && operation !== PATCH) return;
      const definition = words[reader.at + DEFINITION];
      reader.at++;
      const isNew = reader.isAtProvisional;
      const row = entities.find(reader.entity());
      const columns = targets.read();
      const count = reader.word() | 0;
      const { store } = columns;
      if (row < 0 || !store.rows.has(row)) {
        this.skip(columns, count);
        continue;
      }
      if (store.replaceIsWatched || store.relation) {
        if (operation === INCREMENT) this.addWatched(columns, row, count, words);
        else this.setChecked(columns, row, count, isNew);
        continue;
      }
      if (operation === INCREMENT) this.add(columns, row, count, words);
      else this.set(columns, row, count);
      if (store.signals.update?.size) assembly.updated(store, entities.idAt(row));
      else {
        store.markChanged(row);
        if (operation === INCREMENT) this.addAlike(columns, definition, words, end);
      }
    }
  }

  /**
   * Applies the increments of one component, which nobody listens to, that follow directly. Their entities lie anywhere,
   * and a loop this short lets the processor wait for the memory of several at once.
   */
  private addAlike({ list, store }: Columns, definition: number, words: Float64Array, end: number): void {
    const { reader } = this;
    const { heap, rows, changed } = store;
    const { slots, slotsUsed, space } = store.entities;
    const { blocks } = rows;
    let { at, callAt } = reader;
    while (at < end) {
      if (words[at] === CALL) {
        callAt = at + 1;
        at += CALL_WORDS;
        continue;
      }
      if (words[at] !== INCREMENT || words[at + DEFINITION] !== definition || words[at + ID] < NULL_ENTITY) break;
      const row = findRow(slots, 0, slotsUsed, words[at + ID]);
      const first = at + PAIRS;
      at = first + (words[at + COUNT] | 0) * PAIR_WORDS;
      const block = row < 0 ? 0 : blocks[row >> PAGE_SHIFT];
      if (block === 0 || !rows.hasIn(block, row)) continue;
      addToRow(heap, list, block, row, words, first, at);
      changed?.set(row, space.tick);
    }
    if (callAt !== reader.callAt) {
      reader.at = callAt - 1;
      reader.call();
    }
    reader.at = at;
  }

  private skip({ list }: Columns, count: number): void {
    const { reader } = this;
    for (let n = 0; n < count; n++) {
      const field = reader.word() | 0;
      reader.at += field === ABSENT ? 1 : 1 + list[field].length;
    }
  }

  private add({ list, store }: Columns, row: number, count: number, words: Float64Array): void {
    const { reader } = this;
    const end = reader.at + count * PAIR_WORDS;
    addToRow(store.heap, list, store.rows.blocks[row >> PAGE_SHIFT], row, words, reader.at, end);
    reader.at = end;
  }

  private addWatched({ list, store }: Columns, row: number, count: number, words: Float64Array): void {
    const from = this.reader.at;
    const to = from + count * PAIR_WORDS;
    this.reader.at = to;
    this.world.assembly.overwrite(store.entities.idAt(row), store, (now) =>
      addToRow(store.heap, list, store.rows.blocks[now >> PAGE_SHIFT], now, words, from, to),
    );
  }

  /** For a patch that may yet be dropped or refused, or that listeners hear of first. */
  private setChecked({ store }: Columns, row: number, count: number, isNew: boolean): void {
    const { reader, world } = this;
    const { fields } = store.definition;
    const values: Checked = fields.map(() => undefined);
    for (let n = 0; n < count; n++) {
      const field = reader.word() | 0;
      if (field === ABSENT) reader.at++;
      else values[field] = reader.value(fields[field]);
    }
    const entity = store.entities.idAt(row);
    if (!dropsForDeadTarget(world, entity, isNew, store, values)) world.assembly.assign(entity, row, store, values);
  }

  private set(columns: Columns, row: number, count: number): void {
    const { reader } = this;
    const block = columns.store.rows.blocks[row >> PAGE_SHIFT];
    for (let n = 0; n < count; n++) {
      const field = reader.word() | 0;
      if (field === ABSENT) reader.at++;
      else columns.writeField(field, block, row, reader);
    }
  }
}

/** Adds the pairs in `words[from..to-1]`. The column rounds or wraps the sum, so an integer is read with its own sign. */
function addToRow(
  views: Views,
  list: Columns['list'],
  block: number,
  row: number,
  words: Float64Array,
  from: number,
  to: number,
): void {
  for (let pair = from; pair < to; pair += PAIR_WORDS) {
    const field = words[pair] | 0;
    if (field === ABSENT) continue;
    const { storage, offset, scale } = list[field];
    const at = block * scale + offset + (row & ROW_MASK);
    const amount = words[pair + 1];
    if (storage === 'f32') views.f32[at] += amount;
    else if (storage === 'i32') views.i32[at] += amount;
    else if (storage === 'f64') views.f64[at] += amount;
    else if (storage === 'u32') views.u32[at] += amount;
    else if (storage === 'i16') views.i16[at] += amount;
    else if (storage === 'u16') views.u16[at] += amount;
    else if (storage === 'i8') views.i8[at] += amount;
    else views.u8[at] += amount;
  }
}
