import { countBits, lowestBit } from '../memory/bits.js';
import { PAGE_ROWS, PAGE_SHIFT, PAGE_WORDS, ROW_MASK } from '../memory/layout.js';
import type { Pages } from '../storage/pages.js';
import type { Stores } from '../storage/stores.js';
import { Permutation } from './permutation.js';
import { Ranking } from './ranking.js';
import { RowSet } from './row-set.js';
import { Window } from './window.js';

/** The most entities that one turn moves. */
export const MOST_MOVES: number = 8192;
/** Rows move only when that would save at least this many runs, or take in as many entities. */
const WORTHWHILE_RUNS = 64;
/** A move costs about as much as looking at this many runs. */
const MOVE_COST = 8;

/**
 * Packs a window by moving only the entities that lie outside their class's stretch. After a frame's churn those are the
 * new entities and a few at each border, and all but a few passes over the bitsets cost by their number.
 *
 * A run is a series of entities of one class in one page, whatever gaps lie between them. Rows are the window's.
 */
export class IncrementalPacker {
  /** The most pages that a window may have, with those that it takes entities from. */
  readonly pages: number;
  /** How many more entities may move in this turn. */
  movesLeft = 0;
  private readonly stores: Stores;
  private readonly window: Window;
  /** The first row of each run. */
  private readonly edges: RowSet;
  private readonly ranking = new Ranking();
  /** The class of a row; later, where it goes. */
  private readonly classes: Int32Array;
  /** The first row of each run. */
  private readonly runs: Int32Array;
  /** How many entities come before each run; later, the misplaced rows. */
  private readonly misplaced: Int32Array;
  private readonly permutation: Permutation;
  /** How often a loop over the window meets another class or a gap, or leaves a gap. */
  private breaks = 0;

  constructor(stores: Stores, pages: number) {
    const list = new Int32Array(pages);
    this.pages = pages;
    this.stores = stores;
    this.window = new Window(list);
    this.edges = new RowSet(list);
    this.classes = new Int32Array(pages * PAGE_ROWS);
    this.runs = new Int32Array(pages * PAGE_ROWS + 1);
    this.misplaced = new Int32Array(pages * PAGE_ROWS + 1);
    this.permutation = new Permutation(stores, list, MOST_MOVES);
  }

  /** Returns the cost of what it did, in runs looked at: 0 if the window is packed well enough by `keys`. */
  packWindow(keys: readonly Pages[], firstPage: number): number {
    const { window, classes, ranking } = this;
    window.open(this.stores.entities, firstPage);
    this.edges.clear();
    for (let n = 0; n < window.pageCount; n++) this.markEdges(keys, n);
    const count = this.listRuns();
    const takesIn = window.intake >= WORTHWHILE_RUNS;
    if (this.breaks < WORTHWHILE_RUNS && !takesIn) return 0;
    ranking.classify(keys, this.stores.entities.rows.count, this.edges, classes);
    this.sizeClasses(count);
    if (this.breaks + 1 - ranking.layOut() < WORTHWHILE_RUNS && !takesIn) return 0;
    const strays = this.findMisplaced(count);
    this.findTargets(strays);
    return this.breaks + MOVE_COST * this.move(strays);
  }

  /** Marks the rows of the window's nth page whose class is not that of the entity before. */
  private markEdges(keys: readonly Pages[], n: number): void {
    const { bits: live, pages } = this.window;
    const { counts, heap } = this.stores.entities.rows;
    const { i32 } = heap;
    const page = pages[n];
    const first = n * PAGE_WORDS;
    for (let key = 0; key < keys.length; key++) {
      const members = keys[key].counts[page];
      if (members === 0 || members === counts[page]) continue;
      const at = keys[key].blocks[page] - first;
      for (let word = first, carry = 0; word < first + PAGE_WORDS; word++) {
        word = skipAlike(i32, at, live, word, first + PAGE_WORDS - 4, -carry);
        const rows = live[word];
        const bits = i32[at + word] & rows;
        if (bits === (rows & -carry)) continue;
        // Adding carries each member's bit across the gap after it, to the next entity.
        const follows = (~rows + ((bits << 1) | carry)) & rows;
        this.edges.add(word, bits ^ follows);
        carry = (bits >>> (31 - Math.clz32(rows))) & 1;
      }
    }
  }

  /** Lists the runs and the entities before each, counts the breaks, and returns the number of runs. */
  private listRuns(): number {
    const { runs, classes, misplaced: before } = this;
    const { bits: live, pageCount } = this.window;
    const { bits: edges } = this.edges;
    let count = 0;
    let total = 0;
    let breaks = 0;
    for (let word = 0, carry = 1, begun = false; word < pageCount * PAGE_WORDS; word++) {
      const rows = live[word];
      if ((word & (PAGE_WORDS - 1)) === 0) begun = false;
      // Counted even in a full word, since a branch on that would often be mispredicted.
      breaks += 2 * countBits(rows & ~((rows << 1) | carry));
      carry = rows >>> 31;
      if (!begun && rows !== 0) {
        begun = true;
        this.edges.add(word, rows & -rows);
        breaks--;
      }
      for (let bits = edges[word]; bits !== 0; bits &= bits - 1) {
        const row = word * 32 + lowestBit(bits);
        before[count] = total + countBits(rows & ~(-1 << row));
        runs[count++] = row;
        classes[row] = 0;
      }
      total += countBits(rows);
    }
    before[count] = total;
    runs[count] = pageCount * PAGE_ROWS;
    this.breaks = breaks + count;
    return count;
  }

  /** Not in `packWindow`, where the engine would compile this loop alone and then bail out after it at every turn. */
  private sizeClasses(runCount: number): void {
    const { runs, classes, misplaced: before } = this;
    const { sizes } = this.ranking;
    for (let run = 0; run < runCount; run++) sizes[classes[runs[run]]] += before[run + 1] - before[run];
  }

  /** Lists the entities outside their class's stretch, and takes them out of the window. */
  private findMisplaced(runCount: number): number {
    const { runs, classes, misplaced } = this;
    const { starts, sizes } = this.ranking;
    const { bits: live } = this.window;
    let count = 0;
    for (let run = 0; run < runCount; run++) {
      const own = classes[runs[run]];
      const start = starts[own];
      const end = start + sizes[own];
      for (let row = runs[run], next = runs[run + 1]; row < next; row++) {
        const rest = live[row >> 5] >> row;
        if (row >= start && row < end) row = end - 1;
        else if (rest === 0) row |= 31;
        else if (rest & 1) {
          live[row >> 5] ^= 1 << row;
          classes[row] = own;
          misplaced[count++] = row;
        }
      }
    }
    return count;
  }

  /** A class's stretch now has one free row for each of its strays, which take them in order. */
  private findTargets(strays: number): void {
    const { misplaced, classes, classes: targets } = this;
    const { starts: next } = this.ranking;
    const { bits: live } = this.window;
    for (let n = 0; n < strays; n++) {
      const row = misplaced[n];
      const own = classes[row];
      let word = next[own] >> 5;
      let free = ~live[word] & (-1 << next[own]);
      while (free === 0) free = ~live[++word];
      targets[row] = (word << 5) | lowestBit(free);
      next[own] = targets[row] + 1;
    }
  }

  /** Follows the chains of the permutation as far as the limit allows, and returns the number of moves. */
  private move(strays: number): number {
    const { misplaced, permutation, window, classes: targets, movesLeft } = this;
    const { rows } = this.stores.entities;
    let moves = 0;
    if (strays <= movesLeft)
      for (; moves < strays; moves++) permutation.add(misplaced[moves], targets[misplaced[moves]]);
    for (let n = 0; moves < Math.min(strays, movesLeft); n++) {
      const start = misplaced[n];
      for (let row = start, goesOn = targets[row] >= 0; goesOn; ) {
        let next = targets[row];
        targets[row] = -1;
        goesOn = rows.has(window.pages[next >> PAGE_SHIFT] * PAGE_ROWS + (next & ROW_MASK)) && targets[next] >= 0;
        // A chain that is cut short ends in the place that it began by emptying.
        if (++moves === movesLeft && goesOn) next = start;
        goesOn &&= moves < movesLeft;
        permutation.add(row, next);
        row = next;
      }
    }
    this.movesLeft -= moves;
    permutation.apply();
    return moves;
  }
}

/** Passes the words, four at a time, in which every entity's bit is that of `expected`. It begins no four at or after `last`. */
function skipAlike(
  i32: Int32Array,
  at: number,
  live: Int32Array,
  word: number,
  last: number,
  expected: number,
): number {
  for (; word < last; word += 4) {
    const from = (at + word) | 0;
    const different =
      ((i32[from] ^ expected) & live[word]) |
      ((i32[(from + 1) | 0] ^ expected) & live[(word + 1) | 0]) |
      ((i32[(from + 2) | 0] ^ expected) & live[(word + 2) | 0]) |
      ((i32[(from + 3) | 0] ^ expected) & live[(word + 3) | 0]);
    if (different !== 0) break;
  }
  return word;
}
