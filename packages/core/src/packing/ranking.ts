/** Calls `visit` for each row of some set. */
export type RowSet = (visit: (row: number) => void) => void;

/**
 * Splits the rows `first..first+count-1` into classes by the sets that they are in. Classes are ordered by the first
 * set, then the second and so on, members before the rest. The cost is the sets' total size, not rows times sets.
 */
export class Ranking {
  /** How many sets each class is in. */
  private readonly depths = [0];
  private readonly classes: Int32Array;
  /** The class before each one, or -1. Class 0, of the rows in no set, is always last. */
  private readonly previous = [-1];
  private readonly first: number;

  constructor(sets: readonly RowSet[], first: number, count: number) {
    const { depths, previous } = this;
    const classes = new Int32Array(count);
    const splitBy = [-1];
    this.classes = classes;
    this.first = first;
    sets.forEach((set, number) => {
      set((row) => {
        const parent = classes[row - first];
        if (splitBy[parent] !== number) {
          splitBy[parent] = number;
          splitBy.push(-1);
          depths.push(depths[parent] + 1);
          previous[parent] = previous.push(previous[parent]) - 1;
        }
        classes[row - first] = previous[parent];
      });
    });
  }

  /** A stable sort of `rows` by class. With `byDepth`, classes that are in fewer sets come first. */
  sort(rows: Int32Array, byDepth = false): Int32Array {
    const { classes, first, depths } = this;
    const order: number[] = [];
    for (let each = 0; each !== -1; each = this.previous[each]) order.push(each);
    order.reverse();
    if (byDepth) order.sort((a, b) => depths[a] - depths[b]);
    const starts = new Int32Array(order.length);
    for (let n = 0; n < rows.length; n++) starts[classes[rows[n] - first]]++;
    let total = 0;
    for (const each of order) {
      total += starts[each];
      starts[each] = total - starts[each];
    }
    const sorted = new Int32Array(rows.length);
    for (let n = 0; n < rows.length; n++) sorted[starts[classes[rows[n] - first]]++] = rows[n];
    return sorted;
  }

  /** How many unbroken stretches of one class there are, with the rows in the order given, at `place(n)`. */
  countRuns(rows: Int32Array, place: (n: number) => number): number {
    const { classes, first } = this;
    let runs = 0;
    for (let n = 0; n < rows.length; n++) {
      const continues =
        n > 0 && place(n) === place(n - 1) + 1 && classes[rows[n] - first] === classes[rows[n - 1] - first];
      if (!continues) runs++;
    }
    return runs;
  }
}
