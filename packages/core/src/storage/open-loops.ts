import { bitsInRange } from '../memory/bits.js';
import { PAGE_WORDS } from '../memory/layout.js';

/** Where a running callback stands: rows `base + row` up to `base + max(row + 1, end)`. */
export interface LoopPosition {
  readonly base: number;
  readonly row: number;
  readonly end: number;
  /** Makes the references that the callback holds record their writes, if tracking has begun since it started. */
  retrack(): void;
  /** Stamps what the loop has written so far, unless `reader` is the loop's own, which must not see that. */
  flush(tick: number, reader: object): void;
}

/** One `each` or `chunks` call in progress. */
export class OpenLoop {
  /** The matches of the page being visited. */
  readonly mask = new Int32Array(PAGE_WORDS);
  position!: LoopPosition;
  /** A bit for each row given to a new entity since the loop began. Words outside `bornFrom..bornTo-1` are 0. */
  private born = new Int32Array(0);
  private bornFrom = 0;
  private bornTo = 0;

  bornIn(word: number): number {
    return word < this.bornTo ? this.born[word] : 0;
  }

  excludeBorn(page: number): void {
    const first = page * PAGE_WORDS;
    const end = Math.min(this.bornTo, first + PAGE_WORDS);
    for (let word = Math.max(this.bornFrom, first); word < end; word++) this.mask[word - first] &= ~this.born[word];
  }

  markBorn(row: number): void {
    const word = row >> 5;
    if (word >= this.born.length) {
      const larger = new Int32Array(word * 2 + PAGE_WORDS);
      larger.set(this.born);
      this.born = larger;
    }
    this.born[word] |= 1 << row;
    this.bornFrom = this.bornTo === 0 ? word : Math.min(this.bornFrom, word);
    this.bornTo = Math.max(this.bornTo, word + 1);
  }

  reset(): void {
    if (this.bornTo > 0) this.born.fill(0, this.bornFrom, this.bornTo);
    this.bornTo = 0;
  }
}

/**
 * The loops in progress. Their callbacks hold raw positions, so until the outermost one ends no row moves, no page is
 * freed, and a row being visited is not given to a new entity.
 */
export class OpenLoops {
  depth = 0;
  readonly stack: OpenLoop[] = [];
  private readonly waiting: (() => void)[] = [];

  enter(position: LoopPosition): OpenLoop {
    if (this.depth === this.stack.length) this.stack.push(new OpenLoop());
    const loop = this.stack[this.depth++];
    loop.position = position;
    return loop;
  }

  leave(): void {
    this.stack[--this.depth].reset();
    if (this.depth === 0 && this.waiting.length > 0) this.runWaiting();
  }

  /** An action that runs out of memory must not strand the ones behind it. */
  private runWaiting(): void {
    try {
      while (this.waiting.length > 0) this.waiting.shift()?.();
    } finally {
      if (this.waiting.length > 0) this.runWaiting();
    }
  }

  /** Runs `action` now, or when the outermost loop ends. */
  whenIdle(action: () => void): void {
    if (this.depth === 0) action();
    else this.waiting.push(action);
  }

  /** The rows of a word that some callback is visiting. */
  pinnedIn(word: number): number {
    let bits = 0;
    for (let level = 0; level < this.depth; level++) {
      const { base, row, end } = this.stack[level].position;
      bits |= bitsInRange(word, base + row, base + Math.max(row + 1, end));
    }
    return bits;
  }

  /** At most how many rows are being visited. */
  pinnedRows(): number {
    return this.stack
      .slice(0, this.depth)
      .reduce((sum, { position }) => sum + Math.max(1, position.end - position.row), 0);
  }

  markBorn(row: number): void {
    for (let level = 0; level < this.depth; level++) this.stack[level].markBorn(row);
  }
}
