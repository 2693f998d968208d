import { lowestBit, nonzeroWords } from '../memory/bits.js';
import { PAGE_ROWS, PAGE_WORDS } from '../memory/layout.js';
import type { Pages } from '../storage/pages.js';
import type { Stores } from '../storage/stores.js';
import { Permutation } from './permutation.js';
import { Ranking } from './ranking.js';

/** The most rows that one update moves. */
const MOST_MOVES = 8192;
/** Rows move only when that would save at least this many runs. */
const WORTHWHILE_RUNS = 64;
/** A move costs about as much as looking at this many runs. */
const MOVE_COST = 8;

/**
 * Packs a window of pages by moving only the rows that lie outside their class's stretch. After a frame's churn those
 * are the new entities and a few at each border, and all but one pass over the bitsets costs by their number.
 *
 * Rows here count from the window's first.
 */
export class Mender {
  /** The most pages that a window may have. */
  readonly pages: number;
  /** A bit for each row whose class is not that of the row before. */
  private readonly edges: Int32Array;
  private readonly classes: Int32Array;
  /** The first row of each run; later, the misplaced rows in the order that they belong in. */
  private readonly runs: Int32Array;
  private readonly misplaced: Int32Array;
  private readonly permutation: Permutation;

  constructor(stores: Stores, pages: number) {
    this.pages = pages;
    this.edges = new Int32Array(pages * PAGE_WORDS);
    this.classes = new Int32Array(pages * PAGE_ROWS);
    this.runs = new Int32Array(pages * PAGE_ROWS + 1);
    this.misplaced = new Int32Array(pages * PAGE_ROWS);
    this.permutation = new Permutation(stores, pages, MOST_MOVES);
  }

  /** Returns the cost of what it did, in runs looked at: 0 if the window is packed well enough by `keys`. */
  mend(keys: readonly Pages[], firstPage: number, pages: number): number {
    const { runs, classes, edges } = this;
    const count = this.findRuns(keys, firstPage, pages);
    if (count <= WORTHWHILE_RUNS) return 0;
    const ranking = new Ranking(
      keys,
      firstPage,
      edges,
      nonzeroWords(edges, pages * PAGE_WORDS, this.misplaced),
      classes,
    );
    const sizes = new Int32Array(ranking.order.length);
    for (let run = 0; run < count; run++) sizes[classes[runs[run]]] += runs[run + 1] - runs[run];
    if (count - sizes.reduce((sum, size) => sum + Math.sign(size), 0) < WORTHWHILE_RUNS) return 0;
    const strays = this.findMisplaced(count, ranking.starts(sizes), sizes);
    // The places that they leave are, in order, the places that the classes lack.
    ranking.sort(classes, this.misplaced, strays, runs);
    return count + MOVE_COST * this.move(firstPage, strays);
  }

  private findRuns(keys: readonly Pages[], firstPage: number, pages: number): number {
    const { edges, runs, classes } = this;
    edges.fill(0, 0, pages * PAGE_WORDS);
    edges[0] = 1;
    for (let key = 0; key < keys.length; key++) {
      const { i32 } = keys[key].heap;
      for (let page = 0, carry = 0; page < pages; page++) {
        const block = keys[key].occupiedBlock(firstPage + page);
        const first = page * PAGE_WORDS;
        if (block === 0) {
          edges[first] |= carry;
          carry = 0;
          continue;
        }
        for (let word = 0; word < PAGE_WORDS; word++) {
          const bits = i32[block + word];
          edges[first + word] |= bits ^ ((bits << 1) | carry);
          carry = bits >>> 31;
        }
      }
    }
    let count = 0;
    for (let word = 0; word < pages * PAGE_WORDS; word++) {
      for (let bits = edges[word]; bits !== 0; bits &= bits - 1) {
        const row = word * 32 + lowestBit(bits);
        runs[count++] = row;
        classes[row] = 0;
      }
    }
    runs[count] = pages * PAGE_ROWS;
    return count;
  }

  private findMisplaced(runCount: number, starts: Int32Array, sizes: Int32Array): number {
    const { runs, classes, misplaced } = this;
    let count = 0;
    for (let run = 0; run < runCount; run++) {
      const own = classes[runs[run]];
      const start = starts[own];
      const end = start + sizes[own];
      for (let row = runs[run]; row < runs[run + 1]; row++) {
        if (row >= start && row < end) {
          row = end - 1;
          continue;
        }
        classes[row] = own;
        misplaced[count++] = row;
      }
    }
    return count;
  }

  /** Follows the cycles of the permutation as far as the limit allows, and returns the number of moves. */
  private move(firstPage: number, count: number): number {
    const { runs, misplaced, permutation, classes: targets } = this;
    const first = firstPage * PAGE_ROWS;
    let moves = 0;
    for (let n = 0; n < count; n++) targets[runs[n]] = misplaced[n];
    permutation.firstPage = firstPage;
    for (let n = 0; n < count && moves < MOST_MOVES; n++) {
      const start = misplaced[n];
      for (let row = start; targets[row] >= 0; ) {
        // A cycle that is cut short ends in the place that it began by emptying.
        const next = ++moves === MOST_MOVES ? start : targets[row];
        permutation.add(first + row, first + next);
        targets[row] = -1;
        row = next;
      }
    }
    permutation.apply();
    return moves;
  }
}
