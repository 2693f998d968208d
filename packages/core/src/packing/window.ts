import { bitsInRange, countBits } from '../memory/bits.js';
import { PAGE_ROWS, PAGE_WORDS, WORD_SHIFT } from '../memory/layout.js';
import type { Entities } from '../storage/entities.js';
import { gapsAreFew } from '../storage/placement.js';

/** Each stretch of this many pages is packed by itself, which bounds the work of a turn. */
export const WINDOW_PAGES: number = 32;
/** The most pages at the registry's end from which a window takes entities in one turn. */
export const INTAKE_PAGES: number = 4;

/**
 * The entities that are to share one window's rows.
 *
 * While gaps are few, new entities go after the last row, and so would all end up in the last window. The windows then
 * cover only as many rows as there are entities, and each takes in the registry's last entities, one for each of its gaps.
 */
export class Window {
  /** Its own pages and then those that it takes entities from. Its rows are numbered as if they adjoined. */
  readonly pages: Int32Array;
  pageCount = 0;
  /** A bit for each of its entities. */
  readonly bits: Int32Array;
  /** How many of its entities it takes in. */
  intake = 0;

  constructor(pages: Int32Array) {
    this.pages = pages;
    this.bits = new Int32Array(pages.length * PAGE_WORDS);
  }

  open(entities: Entities, firstPage: number): void {
    const { bits, pages } = this;
    const { rows, top, pageCount } = entities;
    const { i32 } = rows.heap;
    const takesIn = pageCount > WINDOW_PAGES && gapsAreFew(entities);
    const end = takesIn ? rows.count : top;
    const own = Math.max(0, Math.min(WINDOW_PAGES, pageCount - firstPage));
    let gaps = Math.min(own * PAGE_ROWS, end - firstPage * PAGE_ROWS);
    bits.fill(0);
    for (let n = 0; n < own; n++) {
      const page = firstPage + n;
      const block = rows.occupiedBlock(page);
      const at = n * PAGE_WORDS;
      pages[n] = page;
      if (block === 0) continue;
      for (let word = 0; word < PAGE_WORDS; word++) bits[at + word] = i32[block + word];
      gaps -= rows.counts[page];
      for (let word = Math.max(0, (end >> 5) - page * PAGE_WORDS); word < PAGE_WORDS; word++) {
        const beyond = bits[at + word] & ~bitsInRange(page * PAGE_WORDS + word, 0, end);
        bits[at + word] ^= beyond;
        gaps += countBits(beyond);
      }
    }
    this.pageCount = own;
    this.intake = 0;
    if (takesIn) this.takeIn(entities, gaps);
  }

  /** As many entities lie beyond the windows as those have gaps, so this stops before it reaches into one. */
  private takeIn({ rows, top }: Entities, count: number): void {
    const { bits, pages, pageCount: own } = this;
    for (let word = (top - 1) >> 5; this.intake < count; word--) {
      const page = word >> WORD_SHIFT;
      const block = rows.occupiedBlock(page);
      if (block === 0) continue;
      let n = page - pages[0];
      if (n >= own) {
        if (pages[this.pageCount - 1] !== page) {
          if (this.pageCount === own + INTAKE_PAGES) return;
          pages[this.pageCount++] = page;
        }
        n = this.pageCount - 1;
      }
      let taken = rows.heap.i32[block + (word & (PAGE_WORDS - 1))];
      while (this.intake + countBits(taken) > count) taken &= taken - 1;
      bits[n * PAGE_WORDS + (word & (PAGE_WORDS - 1))] |= taken;
      this.intake += countBits(taken);
    }
  }
}
