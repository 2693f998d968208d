import { lowestBit } from '../memory/bits.js';
import { PAGE_WORDS } from '../memory/layout.js';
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
   * Writes into `classes` the class of each row of `pages` pages, counting rows from `firstPage`. Given `only`, it does
   * just the rows that have a bit there. Their entries must be 0 to begin with.
   */
  constructor(tables: readonly Pages[], firstPage: number, pages: number, classes: Int32Array, only?: Int32Array) {
    const { depths } = this;
    /** The class before each one, or -1. A class that splits off goes just before the one that it leaves. */
    const previous = [-1];
    const splitBy = [-1];
    for (let number = 0; number < tables.length; number++) {
      const { i32 } = tables[number].heap;
      for (let page = 0; page < pages; page++) {
        const block = tables[number].occupiedBlock(firstPage + page);
        for (let word = 0; block !== 0 && word < PAGE_WORDS; word++) {
          const at = page * PAGE_WORDS + word;
          for (let bits = i32[block + word] & (only ? only[at] : -1); bits !== 0; bits &= bits - 1) {
            const row = at * 32 + lowestBit(bits);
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
