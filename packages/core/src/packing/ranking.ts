import { lowestBit } from '../memory/bits.js';
import { PAGE_WORDS, WORD_SHIFT } from '../memory/layout.js';
import type { Pages } from '../storage/pages.js';

/**
 * Splits rows into classes by the tables that they are in. Classes are ordered by the first table, then the second and
 * so on, members before the rest. The cost is the number of memberships, not rows times tables.
 */
export class Ranking {
  /** The classes in their order. Class 0, of the rows in no table, is last. */
  readonly order: number[] = [];
  /** How many tables each class is in. */
  readonly depths = [0];

  /**
   * Writes into `classes`, whose entries must be 0 to begin with, the class of each row that has a bit in `rows`. Both
   * count from `firstPage`, and `words` lists the words of `rows` to look at.
   */
  constructor(tables: readonly Pages[], firstPage: number, rows: Int32Array, words: Int32Array, classes: Int32Array) {
    const { depths } = this;
    /** The class before each one, or -1. A class that splits off goes just before the one that it leaves. */
    const previous = [-1];
    const splitBy = [-1];
    for (let number = 0; number < tables.length; number++) {
      const {
        blocks,
        heap: { i32 },
      } = tables[number];
      for (let n = 0; n < words.length; n++) {
        const word = words[n];
        const block = blocks[firstPage + (word >> WORD_SHIFT)];
        if (block === 0) continue;
        for (let bits = i32[block + (word & (PAGE_WORDS - 1))] & rows[word]; bits !== 0; bits &= bits - 1) {
          const row = word * 32 + lowestBit(bits);
          const parent = classes[row];
          if (splitBy[parent] !== number) {
            splitBy[parent] = number;
            splitBy.push(-1);
            depths.push(depths[parent] + 1);
            previous[parent] = previous.push(previous[parent]) - 1;
          }
          classes[row] = previous[parent];
        }
      }
    }
    for (let each = 0; each !== -1; each = previous[each]) this.order.push(each);
    this.order.reverse();
  }

  /** Where each class begins when they are laid out in order, given their sizes. */
  starts(sizes: Int32Array): Int32Array {
    const starts = new Int32Array(sizes.length);
    let total = 0;
    for (const each of this.order) {
      starts[each] = total;
      total += sizes[each];
    }
    return starts;
  }

  /** Writes the first `count` of `rows` into `sorted`, by class and otherwise in the order given. */
  sort(classes: Int32Array, rows: Int32Array, count: number, sorted: Int32Array): void {
    const sizes = new Int32Array(this.order.length);
    for (let n = 0; n < count; n++) sizes[classes[rows[n]]]++;
    const next = this.starts(sizes);
    for (let n = 0; n < count; n++) sorted[next[classes[rows[n]]]++] = rows[n];
  }
}
