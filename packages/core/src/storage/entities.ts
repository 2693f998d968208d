import { describeValue, SilvaError } from '../../../base/src/index.js';
import { lowestBit, runEnd } from '../memory/bits.js';
import type { Heap } from '../memory/heap.js';
import { HEADER_BYTES, IDS, LINE_BYTES, PAGE_ROWS, PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import type { Definition } from '../schema/definition.js';
import {
  describeEntity,
  type Entity,
  type EntityLike,
  INDEX_MASK,
  INDEX_SPAN,
  idOf,
  MAX_ENTITIES,
  MAX_VERSION,
  NULL_ENTITY,
} from '../schema/entity.js';
import { claimAll, Pages } from './pages.js';
import { longestRun, nextRow, pagesFor } from './placement.js';
import type { RowBatch } from './row-batch.js';
import { freeLink, NO_SLOT, SLOT_HINTS, SLOT_ROW, SLOT_VERSION, SLOT_WORDS } from './slots.js';
import type { Space } from './space.js';

const FIRST_SLOTS = 1024;

/** The entity table: which ids are alive, the row of each, and the id in each row. */
export class Entities {
  readonly space: Space;
  readonly heap: Heap;
  /** The live rows. Its one column holds their ids. */
  readonly rows: Pages;
  /** The slot table (see slots.ts), which is in the heap so that lookups on workers can read it. */
  slots: Int32Array = new Int32Array(0);
  slotsBlock = 0;
  slotsUsed = 0;
  freeSlot = NO_SLOT;
  /** No row from here on is alive. */
  top = 0;
  /** No word of the live rows before this one has a free bit. */
  firstFreeWord = 0;
  /** The registry whose handles are accepted. */
  private readonly owner: object;

  constructor(space: Space, owner: object) {
    this.space = space;
    this.heap = space.heap;
    this.owner = owner;
    this.rows = new Pages(space, 'entities', HEADER_BYTES + PAGE_ROWS * 8 + LINE_BYTES, [
      { offset: IDS * 8, bytes: 8 },
    ]);
  }

  get pageCount(): number {
    return (this.top + ROW_MASK) >> PAGE_SHIFT;
  }

  /** The row of a live id, or a negative number. It ignores the lock. */
  find(entity: number): number {
    // `findRow`, written out: a call to it would be checked each time, and would often not be inlined.
    const index = entity & INDEX_MASK;
    const { slots } = this;
    const slot = index * SLOT_WORDS;
    return index < this.slotsUsed && slots[slot + SLOT_VERSION] * INDEX_SPAN + index === entity
      ? slots[slot + SLOT_ROW]
      : -1;
  }

  /** The row of what a user passed as an entity, or a negative number. */
  probe(entity: EntityLike): number {
    this.space.assertOpen();
    return typeof entity === 'number' ? this.find(entity) : this.findHandle(entity);
  }

  /** The row of what a user passed as an entity, which must be alive. */
  locate(entity: EntityLike): number {
    const row = this.probe(entity);
    if (row < 0) throw this.deadError(entity);
    return row;
  }

  idAt(row: number): Entity {
    return this.heap.f64[(this.rows.blocks[row >> PAGE_SHIFT] >> 1) + IDS + (row & ROW_MASK)] as Entity;
  }

  versionOf(index: number): number {
    return index < this.slotsUsed ? this.slots[index * SLOT_WORDS + SLOT_VERSION] : 0;
  }

  /** Like `addHint`, `vacate` and `retire`, it takes an id or an index. An index is never a number on the heap. */
  hintsOf(entity: number): number {
    return this.slots[(entity & INDEX_MASK) * SLOT_WORDS + SLOT_HINTS];
  }

  addHint(entity: number, hint: number): void {
    this.slots[(entity & INDEX_MASK) * SLOT_WORDS + SLOT_HINTS] |= hint;
  }

  /** The ids in a table's rows, in row order. */
  list(table: Pages = this.rows): Entity[] {
    const ids = new Array<Entity>(table.count);
    let listed = 0;
    table.forEachRow((row) => {
      ids[listed++] = this.idAt(row);
    });
    return ids;
  }

  /** The row for one new entity, with a slot and a page ready for it. */
  prepareRow(mayOpenPage = false): number {
    if (!this.hasSlot()) this.reserveSlots(this.slotsUsed + 1);
    // With no gap and room in the last page there is nothing to choose.
    const { top } = this;
    if (top === this.rows.count && (top & ROW_MASK) !== 0 && this.space.loops.depth === 0) return top;
    return nextRow(this, mayOpenPage) | 0;
  }

  /** Gives the row from `prepareRow` to a new entity. */
  occupy(row: number, hints = 0): Entity {
    const { rows } = this;
    const id = this.issue(row, hints);
    const block = rows.blocks[row >> PAGE_SHIFT];
    this.heap.f64[(block >> 1) + IDS + (row & ROW_MASK)] = id;
    if (rows.watchers.length === 0) rows.insertIn(block, row);
    else rows.insertWatched(row);
    this.occupiedUpTo(row + 1);
    return id;
  }

  /**
   * After `prepareMany`, fills `ids` from `at` with new entities, for as long as the rows from `start` on are free and
   * in its page. Returns the row after the last.
   */
  occupyRun(start: number, hints: number, ids: Entity[], at: number): number {
    const { i32, f64 } = this.heap;
    const block = this.rows.blocks[start >> PAGE_SHIFT];
    const base = start & ~ROW_MASK;
    const most = Math.min(ids.length - at, longestRun(this));
    const end = base + runEnd(i32, block, start - base, Math.min(PAGE_ROWS, start - base + most), 0);
    for (let row = start, idsAt = (block >> 1) + IDS - base; row < end; row++) {
      ids[at + row - start] = f64[idsAt + row] = this.issue(row, hints);
    }
    this.rows.insertRange(start, end);
    this.occupiedUpTo(end);
    return end;
  }

  /**
   * Gives new entities the row from `prepareRow` and the free rows after it, as `occupy` would one by one: at most
   * `most`, which `freeRowsFrom` must allow, and fewer if the slots run out. It lists the rows both in `rows`, counted
   * from their page's first, and in `batch`, and returns their number. Nobody may be watching the live rows.
   */
  occupyBatch(start: number, most: number, hints: number, rows: Int32Array, batch: RowBatch): number {
    const { i32, f64 } = this.heap;
    const block = this.rows.blocks[start >> PAGE_SHIFT];
    const base = start & ~ROW_MASK;
    const idsAt = (block >> 1) + IDS;
    let word = (start - base) >> 5;
    let free = ~i32[block + word] & (-1 << start);
    let count = 0;
    batch.size = 0;
    for (; count < most && this.hasSlot(); free &= free - 1) {
      while (free === 0) free = ~i32[block + ++word];
      const row = word * 32 + lowestBit(free);
      f64[idsAt + row] = this.issue(base + row, hints);
      rows[count++] = row;
      batch.add(base + row);
    }
    this.rows.insertBatch(batch, count);
    this.occupiedUpTo(base + rows[count - 1] + 1);
    return count;
  }

  /** Ends an entity that has no components left. */
  vacate(entity: number, row: number): void {
    this.retire(entity, row);
    if (this.rows.watchers.length === 0) this.rows.erase(row);
    else this.rows.eraseWatched(row);
  }

  /** Ends an id. The caller erases its row. */
  retire(entity: number, row: number): void {
    const { slots } = this;
    const index = entity & INDEX_MASK;
    const slot = index * SLOT_WORDS;
    slots[slot + SLOT_ROW] = freeLink(this.freeSlot);
    // A slot out of versions stays off the free list, so that no id ever comes back.
    if (slots[slot + SLOT_VERSION]++ < MAX_VERSION) this.freeSlot = index;
    if (row >> 5 < this.firstFreeWord) this.firstFreeWord = row >> 5;
  }

  /** Readies slots for the next `count` entities, and in `tables` the pages that they may land in. */
  prepareMany(count: number, tables: readonly Pages[]): void {
    let slots = this.slotsUsed + count;
    // Free slots are counted only as far as the table would otherwise have to grow.
    for (let index = this.freeSlot; index !== NO_SLOT && slots * SLOT_WORDS > this.slots.length; slots--) {
      index = freeLink(this.slots[index * SLOT_WORDS + SLOT_ROW]);
    }
    checkLimit(slots);
    this.claim(slots, tables, count > 0 ? pagesFor(this, count) : []);
  }

  /** Allocates all or nothing. The slots come last, because a larger slot table cannot be given back. */
  claim(slots: number, tables: readonly Pages[], pages: readonly number[]): void {
    claimAll(tables, () => {
      // Table by table, so that a component's pages adjoin and a loop over them reads memory in order.
      for (const table of tables) for (const page of pages) table.claim(page);
      this.reserveSlots(slots);
    });
  }

  reserveSlots(count: number): void {
    const capacity = this.slots.length / SLOT_WORDS;
    if (count <= capacity) return;
    this.resizeSlots(Math.min(MAX_ENTITIES, Math.max(checkLimit(count), FIRST_SLOTS, Math.ceil(capacity * 1.5))));
  }

  /** Frees the unused end of the slot table. A multiple of `FIRST_SLOTS` ends on a line of the heap. */
  trimSlots(): void {
    const words = (Math.floor(this.slotsUsed / FIRST_SLOTS) + 1) * FIRST_SLOTS * SLOT_WORDS;
    if (words >= this.slots.length) return;
    this.heap.free(this.slotsBlock + words, (this.slots.length - words) * 4);
    this.slots = this.slots.subarray(0, words);
  }

  resizeSlots(capacity: number): void {
    const block = this.heap.allocate(capacity * SLOT_WORDS * 4, 'entities');
    const slots = this.heap.i32.subarray(block, block + capacity * SLOT_WORDS);
    slots.set(this.slots.subarray(0, this.slotsUsed * SLOT_WORDS));
    this.heap.free(this.slotsBlock, this.slots.byteLength);
    this.slots = slots;
    this.slotsBlock = block;
    this.space.epoch++;
  }

  deadError(entity: EntityLike): SilvaError {
    const id = idOf(entity);
    // A definition has an id too, so swapped arguments get this far.
    const { signature, kind, name } = Object(entity) as Partial<Definition>;
    if (signature) return new SilvaError('INVALID_ARGUMENT', `Expected an entity first, but got the ${kind} ${name}.`);
    if (this.isForeign(entity)) {
      return new SilvaError('INVALID_ARGUMENT', `The handle of ${describeEntity(id)} belongs to another registry.`);
    }
    return deadEntityError(id);
  }

  private hasSlot(): boolean {
    return this.freeSlot !== NO_SLOT || this.slotsUsed * SLOT_WORDS < this.slots.length;
  }

  private issue(row: number, hints: number): Entity {
    const { slots } = this;
    const isNew = this.freeSlot === NO_SLOT;
    // The mask changes nothing, and tells the engine that no sum below can overflow.
    const index = (isNew ? this.slotsUsed++ : this.freeSlot) & INDEX_MASK;
    const slot = index * SLOT_WORDS;
    if (isNew) slots[slot + SLOT_VERSION] = 0;
    else this.freeSlot = freeLink(slots[slot + SLOT_ROW]);
    slots[slot + SLOT_ROW] = row;
    slots[slot + SLOT_HINTS] = hints;
    return (slots[slot + SLOT_VERSION] * INDEX_SPAN + index) as Entity;
  }

  private occupiedUpTo(end: number): void {
    if (end > this.top) this.top = end;
    // With no gap left, the next search need not cross the rows in between.
    if (this.rows.count === this.top) this.firstFreeWord = (this.top - 1) >> 5;
    if (this.space.loops.depth > 0) this.space.loops.markBorn(end - 1);
  }

  /** Apart from `probe`, which must stay short for the engine to inline its callers. */
  private findHandle(handle: { readonly id: Entity }): number {
    return typeof idOf(handle) === 'number' && !this.isForeign(handle) ? this.find(handle.id) : -1;
  }

  private isForeign(entity: EntityLike): boolean {
    return ((entity as { registry?: object } | undefined)?.registry ?? this.owner) !== this.owner;
  }
}

/** The row of a live entity, or a negative number. The table has `used` slots and begins at `words[at]`. */
export function findRow(words: Int32Array, at: number, used: number, entity: number): number {
  const index = entity & INDEX_MASK;
  if (index >= used) return -1;
  const slot = at + index * SLOT_WORDS;
  return words[slot + SLOT_VERSION] * INDEX_SPAN + index === entity ? words[slot + SLOT_ROW] : -1;
}

export function checkLimit(count: number): number {
  if (count <= MAX_ENTITIES) return count;
  throw new SilvaError('ENTITY_LIMIT', `A registry holds at most ${MAX_ENTITIES} entities; this needs ${count}.`);
}

export function deadEntityError(id: Entity): SilvaError {
  return Number.isSafeInteger(id) && id >= NULL_ENTITY
    ? new SilvaError('ENTITY_DEAD', `${describeEntity(id)} is not alive. Check valid() first.`)
    : new SilvaError('INVALID_ARGUMENT', `Expected an entity or a handle, but got ${describeValue(id)}.`);
}
