import { lowestBit } from '../memory/bits.js';
import type { Pages } from '../storage/pages.js';
import type { RowSet } from './row-set.js';

/**
 * Splits rows into classes by the tables that they are in. Classes are ordered by the first table, then the second and
 * so on, members before the rest. The cost is the number of memberships, not rows times tables. It can be reused.
 */
export class Ranking {
  /** The number of classes. The lists below may be longer. */
  size = 0;
  /** The classes in their order. Class 0, of the rows in no table, is last. */
  readonly order = [0];
  /** How many tables each class is in. */
  readonly depths = [0];
  /** For each class, how many rows it has, which the caller counts, and where `layOut` has it begin. */
  readonly sizes = [0];
  readonly starts = [0];
  /** The class before each one, or -1. A class that splits off goes just before the one that it leaves. */
  private readonly previous = [0];
  private readonly splitBy = [0];

  /**
   * Writes into `classes`, whose entries must be 0 to begin with, the class of each of `rows`. It passes over a table that
   * has all the `alive` entities, which would tell none apart.
   */
  classify(tables: readonly Pages[], alive: number, rows: RowSet, classes: Int32Array): void {
    const { previous, splitBy, depths } = this;
    const { found } = rows;
    this.size = 0;
    this.addClass(-1, 0);
    for (let number = 0; number < tables.length; number++) {
      if (tables[number].count === alive) continue;
      for (let n = 0, length = rows.select(tables[number]); n < length; n += 2) {
        const word = found[n];
        for (let bits = found[n + 1]; bits !== 0; bits &= bits - 1) {
          const row = word * 32 + lowestBit(bits);
          const parent = classes[row];
          if (splitBy[parent] !== number) {
            splitBy[parent] = number;
            previous[parent] = this.addClass(previous[parent], depths[parent] + 1);
          }
          classes[row] = previous[parent];
        }
      }
    }
    for (let n = this.size, each = 0; n > 0; each = previous[each]) this.order[--n] = each;
  }

  /** Puts the classes one after another, by their `sizes`, and returns how many have any rows. */
  layOut(): number {
    const { order, sizes, starts } = this;
    let used = 0;
    for (let n = 0, total = 0; n < this.size; n++) {
      starts[order[n]] = total;
      total += sizes[order[n]];
      if (sizes[order[n]] > 0) used++;
    }
    return used;
  }

  /** Writes the first `count` of `rows` into `sorted`, by class and otherwise in the order given. */
  sort(classes: Int32Array, rows: Int32Array, count: number, sorted: Int32Array): void {
    const { sizes, starts } = this;
    sizes.fill(0, 0, this.size);
    for (let n = 0; n < count; n++) sizes[classes[rows[n]]]++;
    this.layOut();
    for (let n = 0; n < count; n++) sorted[starts[classes[rows[n]]]++] = rows[n];
  }

  private addClass(previous: number, depth: number): number {
    const added = this.size++;
    this.previous[added] = previous;
    this.depths[added] = depth;
    this.splitBy[added] = -1;
    this.order[added] = this.sizes[added] = this.starts[added] = 0;
    return added;
  }
}
