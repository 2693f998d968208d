import { lowestBit } from '../memory/bits.js';
import { PAGE_ROWS, PAGE_SHIFT, PAGE_WORDS, ROW_MASK, WORD_SHIFT } from '../memory/layout.js';
import { INDEX_MASK } from '../schema/entity.js';
import { claimAll, type Pages } from '../storage/pages.js';
import { copyRows } from '../storage/row-copy.js';
import { SLOT_ROW, SLOT_WORDS } from '../storage/slots.js';
import type { Stamps } from '../storage/stamps.js';
import type { Stores } from '../storage/stores.js';
import { RowSet } from './row-set.js';

/**
 * Collects moves of entities between the rows of some pages, and then makes them in every table. Rows are numbered as in a
 * `RowSet`. It can be reused.
 */
export class Permutation {
  private readonly stores: Stores;
  private readonly moving: RowSet;
  /** Where in the registry each row of `moving` goes. */
  private readonly target: Int32Array;
  /** The moves of one table, as rows of the registry. */
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  /** Eight bytes for each move, to hold a value or a stamp on its way. */
  private readonly spare: Int32Array;
  private readonly ticks: Float64Array;

  /** The lowest of `pages` must be the first. */
  constructor(stores: Stores, pages: Int32Array, mostMoves: number) {
    this.stores = stores;
    this.moving = new RowSet(pages);
    this.target = new Int32Array(pages.length * PAGE_ROWS);
    this.from = new Int32Array(mostMoves);
    this.to = new Int32Array(mostMoves);
    this.ticks = new Float64Array(mostMoves);
    this.spare = new Int32Array(this.ticks.buffer);
  }

  /** By `apply`, `to` must be free or have a move of its own. */
  add(from: number, to: number): void {
    if (from === to) return;
    this.target[from] = (this.moving.pages[to >> PAGE_SHIFT] << PAGE_SHIFT) | (to & ROW_MASK);
    this.moving.add(from >> 5, 1 << from);
  }

  /** No loop may be open. If memory runs out, nothing has moved. */
  apply(): void {
    const { entities, components } = this.stores;
    const { moving, to } = this;
    if (moving.size === 0) return;
    try {
      claimAll(entities.space.tables, this.claimPages);
      const { slots } = entities;
      for (let n = 0, count = this.move(entities.rows); n < count; n++)
        slots[(entities.idAt(to[n]) & INDEX_MASK) * SLOT_WORDS + SLOT_ROW] = to[n];
      entities.firstFreeWord = Math.min(entities.firstFreeWord, moving.pages[0] * PAGE_WORDS);
      for (let n = 0; n < components.length; n++) {
        const { rows, added, changed } = components[n];
        const count = this.move(rows);
        if (added) this.moveStamps(added, count);
        if (changed) this.moveStamps(changed, count);
      }
    } finally {
      moving.clear();
    }
  }

  private readonly claimPages = (): void => {
    const { entities, components } = this.stores;
    this.claim(entities.rows);
    for (let n = 0; n < components.length; n++) this.claim(components[n].rows);
  };

  private claim(table: Pages): void {
    const { moving, target } = this;
    const { pages, found } = moving;
    const { blocks } = table;
    let ownsAll = true;
    for (let n = 0; n < pages.length; n++) ownsAll &&= blocks[pages[n]] !== 0;
    for (let n = 0, length = ownsAll ? 0 : moving.select(table); n < length; n += 2) {
      const first = found[n] * 32;
      for (let bits = found[n + 1]; bits !== 0; bits &= bits - 1) {
        const page = target[first + lowestBit(bits)] >> PAGE_SHIFT;
        if (blocks[page] === 0) table.claim(page);
      }
    }
  }

  /**
   * Moves a table's members, lists them in `from` and `to`, and returns their number. Each step has a short loop of its
   * own, so that many of its cache misses are under way at once.
   */
  private move(table: Pages): number {
    const { moving, target, from, to } = this;
    const { pages, found } = moving;
    const { blocks, counts, heap } = table;
    const { i32 } = heap;
    const length = moving.select(table);
    if (length === 0) return 0;
    let count = 0;
    let emptied = false;
    for (let n = 0; n < length; n += 2) {
      const word = found[n];
      const members = found[n + 1];
      const page = pages[word >> WORD_SHIFT];
      const first = page * PAGE_ROWS + (word & (PAGE_WORDS - 1)) * 32;
      const before = count;
      for (let bits = members; bits !== 0; bits &= bits - 1) {
        const bit = lowestBit(bits);
        from[count] = first + bit;
        to[count++] = target[word * 32 + bit];
      }
      i32[blocks[page] + (word & (PAGE_WORDS - 1))] ^= members;
      counts[page] -= count - before;
      emptied ||= counts[page] === 0;
    }
    copyRows(heap, blocks, table.shape, from, to, count, this.spare);
    for (let n = 0; n < count; n++) {
      const row = to[n];
      i32[blocks[row >> PAGE_SHIFT] + ((row & ROW_MASK) >> 5)] |= 1 << row;
      counts[row >> PAGE_SHIFT]++;
    }
    table.touched = ++table.space.epoch;
    // Only now, because a page that its members have left may be the target of others.
    for (let n = 0; emptied && n < length; n += 2) table.release(pages[found[n] >> WORD_SHIFT]);
    return count;
  }

  private moveStamps(stamps: Stamps, count: number): void {
    const { from, to, ticks } = this;
    for (let n = 0; n < count; n++) ticks[n] = stamps.get(from[n]);
    for (let n = 0; n < count; n++) stamps.set(to[n], ticks[n]);
  }
}
