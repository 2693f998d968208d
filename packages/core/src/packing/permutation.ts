import { lowestBit } from '../memory/bits.js';
import { PAGE_ROWS, PAGE_SHIFT, PAGE_WORDS, ROW_MASK, WORD_SHIFT } from '../memory/layout.js';
import { INDEX_MASK } from '../schema/entity.js';
import { MOVE_TO, MOVE_WORDS } from '../storage/moves.js';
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
  /** The moves of one table (storage/moves.ts), between rows of the registry. */
  private readonly moves: Int32Array;
  /** The same bytes, so that a move's two spare cells can hold a stamp or an id. */
  private readonly doubles: Float64Array;

  /** The lowest of `pages` must be the first. */
  constructor(stores: Stores, pages: Int32Array, mostMoves: number) {
    this.stores = stores;
    this.moving = new RowSet(pages);
    this.target = new Int32Array(pages.length * PAGE_ROWS);
    this.moves = new Int32Array(mostMoves * MOVE_WORDS);
    this.doubles = new Float64Array(this.moves.buffer);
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
    const { moving } = this;
    if (moving.size === 0) return;
    try {
      claimAll(entities.space.tables, this.claimPages);
      this.updateSlots(this.move(entities.rows));
      entities.firstFreeWord = Math.min(entities.firstFreeWord, moving.pages[0] * PAGE_WORDS);
      for (let n = 0; n < components.length; n++) {
        const { rows, added, changed } = components[n];
        const end = this.move(rows);
        if (added) this.moveStamps(added, end);
        if (changed) this.moveStamps(changed, end);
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
   * Moves a table's members, lists them in `moves`, and returns where that list ends. Each step has a short loop of its
   * own, so that many of its cache misses are under way at once.
   */
  private move(table: Pages): number {
    const { pages, found } = this.moving;
    const length = this.moving.select(table);
    if (length === 0) return 0;
    const end = this.takeOut(table, length);
    copyRows(table.heap, table.blocks, table.shape, this.moves, end);
    this.putIn(table, end);
    table.touched = ++table.space.epoch;
    // Only now, because a page that its members have left may be the target of others.
    for (let n = 0; n < length; n += 2) table.release(pages[found[n] >> WORD_SHIFT]);
    return end;
  }

  private takeOut({ blocks, counts, heap: { i32 } }: Pages, length: number): number {
    const { target, moves } = this;
    const { pages, found } = this.moving;
    let end = 0;
    for (let n = 0; n < length; n += 2) {
      const word = found[n];
      const members = found[n + 1];
      const page = pages[word >> WORD_SHIFT];
      const first = (page << PAGE_SHIFT) | ((word << 5) & ROW_MASK);
      const before = end;
      for (let bits = members; bits !== 0; bits &= bits - 1) {
        const bit = lowestBit(bits);
        const to = target[(word << 5) | bit];
        moves[end] = first | bit;
        moves[end | MOVE_TO] = to;
        end += MOVE_WORDS;
      }
      i32[blocks[page] + (word & (PAGE_WORDS - 1))] ^= members;
      counts[page] -= (end - before) / MOVE_WORDS;
    }
    return end;
  }

  private putIn({ blocks, counts, heap: { i32 } }: Pages, end: number): void {
    const { moves } = this;
    for (let at = 0; at < end; at += MOVE_WORDS) {
      const row = moves[at | MOVE_TO];
      i32[blocks[row >> PAGE_SHIFT] + ((row & ROW_MASK) >> 5)] |= 1 << row;
      counts[row >> PAGE_SHIFT]++;
    }
  }

  /** An id is one pair of cells, so each move of the entity table still holds it. */
  private updateSlots(end: number): void {
    const { moves, doubles } = this;
    const { slots } = this.stores.entities;
    for (let at = 0; at < end; at += MOVE_WORDS)
      slots[(doubles[(at >> 1) | 1] & INDEX_MASK) * SLOT_WORDS + SLOT_ROW] = moves[at | MOVE_TO];
  }

  private moveStamps(stamps: Stamps, end: number): void {
    const { moves, doubles } = this;
    for (let at = 0; at < end; at += MOVE_WORDS) doubles[(at >> 1) | 1] = stamps.get(moves[at]);
    for (let at = 0; at < end; at += MOVE_WORDS) stamps.set(moves[at | MOVE_TO], doubles[(at >> 1) | 1]);
  }
}
