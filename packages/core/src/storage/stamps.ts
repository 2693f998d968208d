import { lowestBit } from '../memory/bits.js';
import { PAGE_ROWS, PAGE_SHIFT, PAGE_WORDS, ROW_MASK } from '../memory/layout.js';

/** The `since` of a reader that has never run. Every row is newer. */
export const NEVER: number = -1;

/**
 * The tick at which each row of a component was last added, or last changed. A reader keeps only the tick of its own
 * last run, so any number of them cost nothing and none needs disposing.
 */
export class Stamps {
  /** For each page, a tick a row and then an upper bound for each word. Rows of an absent page are at 0. */
  private readonly pages: (Float64Array | undefined)[] = [];

  get bytes(): number {
    return this.pages.reduce((sum, page) => sum + (page?.byteLength ?? 0), 0);
  }

  get(row: number): number {
    return this.pages[row >> PAGE_SHIFT]?.[row & ROW_MASK] ?? 0;
  }

  set(row: number, tick: number): void {
    const ticks = this.page(row >> PAGE_SHIFT);
    const bound = PAGE_ROWS + ((row & ROW_MASK) >> 5);
    ticks[row & ROW_MASK] = tick;
    if (tick > ticks[bound]) ticks[bound] = tick;
  }

  /** Raises to `tick` the rows of one word that `bits` selects. */
  raise(page: number, word: number, bits: number, tick: number): void {
    const ticks = this.page(page);
    for (let rest = bits; rest !== 0; rest &= rest - 1) {
      const row = word * 32 + lowestBit(rest);
      if (tick > ticks[row]) ticks[row] = tick;
    }
    if (tick > ticks[PAGE_ROWS + word]) ticks[PAGE_ROWS + word] = tick;
  }

  /** Clears from a page's mask the rows that are not newer than `since`. */
  filter(page: number, mask: Int32Array, at: number, words: number, since: number): void {
    if (since === NEVER) return;
    const ticks = this.pages[page];
    for (let word = 0; word < words; word++) {
      let newer = 0;
      if (ticks !== undefined && ticks[PAGE_ROWS + word] > since) {
        for (let bit = 0; bit < 32; bit++) newer |= +(ticks[word * 32 + bit] > since) << bit;
      }
      mask[at + word] &= newer;
    }
  }

  /** Forgets the pages that have no members. */
  trim(counts: Int32Array): void {
    for (let page = 0; page < this.pages.length; page++) if (counts[page] === 0) this.pages[page] = undefined;
  }

  private page(page: number): Float64Array {
    this.pages[page] ??= new Float64Array(PAGE_ROWS + PAGE_WORDS);
    return this.pages[page];
  }
}
