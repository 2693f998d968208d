import { PAGE_SHIFT, PAGE_WORDS } from '../memory/layout.js';

/** Some rows of one page, as words of its bitset, so that each table can add or remove them in one short loop. */
export class RowBatch {
  page = 0;
  /** The first `size` entries are a word's number in the page, and the rows in it. A word may be listed twice. */
  readonly words: Int32Array = new Int32Array(PAGE_WORDS);
  readonly masks: Int32Array = new Int32Array(PAGE_WORDS);
  size = 0;
  /** For rows that are to be erased, the hints of their entities. */
  hints = 0;

  /** Adds a row that it lacks. It returns false, and adds nothing, for another page or when it is full. */
  add(row: number): boolean {
    const { words, masks, size } = this;
    const page = row >> PAGE_SHIFT;
    const word = (row >> 5) & (PAGE_WORDS - 1);
    if (size > 0 && page !== this.page) return false;
    if (size > 0 && words[size - 1] === word) {
      masks[size - 1] |= 1 << row;
      return true;
    }
    if (size === PAGE_WORDS) return false;
    this.page = page;
    words[size] = word;
    masks[size] = 1 << row;
    this.size = size + 1;
    return true;
  }

  /** Adds more rows of the word that was added to last. */
  extend(bits: number): void {
    if (bits !== 0) this.masks[this.size - 1] |= bits;
  }
}
