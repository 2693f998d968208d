import { PAGE_WORDS, WORD_SHIFT } from '../memory/layout.js';
import type { Pages } from '../storage/pages.js';

/** Some rows of a list of pages, which need not adjoin. Its rows and words are numbered as if they did. */
export class RowSet {
  readonly pages: Int32Array;
  readonly bits: Int32Array;
  /** The first `size` of these are the words that have a row, so that a sparse set is quick to go through. */
  readonly words: Int32Array;
  size = 0;
  readonly found: Int32Array;

  constructor(pages: Int32Array) {
    this.pages = pages;
    this.bits = new Int32Array(pages.length * PAGE_WORDS);
    this.words = new Int32Array(this.bits.length);
    this.found = new Int32Array(this.bits.length * 2);
  }

  add(word: number, rows: number): void {
    if (this.bits[word] === 0 && rows !== 0) this.words[this.size++] = word;
    this.bits[word] |= rows;
  }

  clear(): void {
    while (this.size > 0) this.bits[this.words[--this.size]] = 0;
  }

  /** Lists in `found` each word that has members of a table, and then those members. Returns the list's length. */
  select(table: Pages): number {
    const { pages, bits, words, found } = this;
    const { blocks, heap } = table;
    const { i32 } = heap;
    let length = 0;
    for (let n = 0, size = table.count > 0 ? this.size : 0, page = -1, block = 0; n < size; n++) {
      const word = words[n];
      if (word >> WORD_SHIFT !== page) {
        page = word >> WORD_SHIFT;
        block = blocks[pages[page]];
      }
      if (block === 0) continue;
      const members = i32[block + (word & (PAGE_WORDS - 1))] & bits[word];
      found[length] = word;
      found[length + 1] = members;
      // A branch here would often be mispredicted.
      length += ((members | -members) >>> 31) << 1;
    }
    return length;
  }
}
