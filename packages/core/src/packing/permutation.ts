import { lowestBit, nonzeroWords } from '../memory/bits.js';
import { PAGE_ROWS, PAGE_SHIFT, PAGE_WORDS, WORD_SHIFT } from '../memory/layout.js';
import { INDEX_MASK } from '../schema/entity.js';
import { claimAll, type Pages } from '../storage/pages.js';
import { SLOT_ROW, SLOT_WORDS } from '../storage/slots.js';
import type { Stamps } from '../storage/stamps.js';
import type { Stores } from '../storage/stores.js';

/** Collects moves of entities between the rows of some pages, and then makes them in every table. It can be reused. */
export class Permutation {
  /** The first of its pages. */
  firstPage = 0;
  private readonly pages: number;
  private readonly stores: Stores;
  /** Where each row goes that has its bit in `moving`. Both count from `firstPage`. */
  private readonly target: Int32Array;
  private readonly moving: Int32Array;
  /** The moves of one table. */
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  /** The words of `moving` that have a bit. */
  private busy: Int32Array;
  private readonly words: Int32Array;

  constructor(stores: Stores, pages: number, mostMoves: number) {
    this.stores = stores;
    this.pages = pages;
    this.target = new Int32Array(pages * PAGE_ROWS);
    this.moving = new Int32Array(pages * PAGE_WORDS);
    this.busy = this.words = new Int32Array(pages * PAGE_WORDS);
    this.from = new Int32Array(mostMoves);
    this.to = new Int32Array(mostMoves);
  }

  /** By `apply`, `to` must be free or have a move of its own. */
  add(from: number, to: number): void {
    if (from === to) return;
    const at = from - this.firstPage * PAGE_ROWS;
    this.target[at] = to;
    this.moving[at >> 5] |= 1 << at;
  }

  /** No loop may be open. If memory runs out, nothing has moved. */
  apply(): void {
    this.busy = nonzeroWords(this.moving, this.moving.length, this.words);
    if (this.busy.length === 0) return;
    const { entities, components } = this.stores;
    const { from, to } = this;
    try {
      claimAll(entities.space.tables, () => {
        this.claim(entities.rows);
        for (const { rows } of components) this.claim(rows);
      });
      const moved = this.move(entities.rows);
      for (let n = 0; n < moved; n++)
        entities.slots[(entities.idAt(to[n]) & INDEX_MASK) * SLOT_WORDS + SLOT_ROW] = to[n];
      entities.firstFreeWord = Math.min(entities.firstFreeWord, this.firstPage * PAGE_WORDS);
      for (const { rows, added, changed } of components) {
        const count = this.move(rows);
        if (added) moveStamps(added, from, to, count);
        if (changed) moveStamps(changed, from, to, count);
      }
    } finally {
      this.moving.fill(0);
    }
  }

  private get endPage(): number {
    return Math.min(this.firstPage + this.pages, this.stores.entities.pageCount);
  }

  private claim(table: Pages): void {
    let ownsAll = true;
    for (let page = this.firstPage, end = this.endPage; page < end; page++) ownsAll &&= table.blocks[page] !== 0;
    for (let n = ownsAll ? 0 : this.select(table); n > 0; n--) table.claim(this.to[n - 1] >> PAGE_SHIFT);
  }

  private move(table: Pages): number {
    const count = this.select(table);
    if (count > 0) table.moveRows(this.from, this.to, count);
    return count;
  }

  /** Lists a table's moves in `from` and `to`, and returns their number. */
  private select(table: Pages): number {
    const { from, to, target, moving, busy, firstPage } = this;
    const {
      blocks,
      heap: { i32 },
    } = table;
    let count = 0;
    for (let n = 0; n < busy.length; n++) {
      const word = busy[n];
      const block = blocks[firstPage + (word >> WORD_SHIFT)];
      if (block === 0) continue;
      for (let bits = i32[block + (word & (PAGE_WORDS - 1))] & moving[word]; bits !== 0; bits &= bits - 1) {
        const at = word * 32 + lowestBit(bits);
        from[count] = firstPage * PAGE_ROWS + at;
        to[count++] = target[at];
      }
    }
    return count;
  }
}

function moveStamps(stamps: Stamps, from: Int32Array, to: Int32Array, count: number): void {
  const ticks = new Float64Array(count);
  for (let n = 0; n < count; n++) ticks[n] = stamps.get(from[n]);
  for (let n = 0; n < count; n++) stamps.set(to[n], ticks[n]);
}
