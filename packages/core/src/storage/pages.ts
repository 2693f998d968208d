import { bitsInRange, countBits, lowestBit } from '../memory/bits.js';
import type { Heap } from '../memory/heap.js';
import { HEADER_BYTES, PAGE_ROWS, PAGE_SHIFT, PAGE_WORDS, ROW_MASK } from '../memory/layout.js';
import type { RowBatch } from './row-batch.js';
import { type ColumnShape, fillRows, type RowShape, shapeOf } from './row-copy.js';
import type { Space } from './space.js';

/** Told just before and just after a row joins or leaves a table. */
export interface MembershipWatcher {
  before(row: number, isMember: boolean): void;
  after(row: number, isMember: boolean): void;
  /** Told, maybe more than once, when the registry's contents have been replaced, after which a dead id may be given out again. */
  replaced(): void;
}

/** A set of rows, with a block of the heap for each page that has any. See memory/layout.ts. */
export class Pages {
  readonly space: Space;
  readonly heap: Heap;
  readonly name: string;
  readonly blockBytes: number;
  readonly shape: RowShape;
  /** The block of each page, or 0. */
  blocks: Int32Array;
  /** The members in each page. */
  counts: Int32Array;
  count = 0;
  /** The epoch of the last change to which rows are members. */
  touched = 0;
  /** Pages below this one keep their blocks while empty. */
  reserved = 0;
  watchers: MembershipWatcher[] = [];
  private sweepWaiting = false;
  private readonly columns: readonly ColumnShape[];

  constructor(space: Space, name: string, blockBytes: number, columns: readonly ColumnShape[]) {
    this.columns = columns;
    this.shape = shapeOf(columns);
    this.space = space;
    this.heap = space.heap;
    this.name = name;
    this.blockBytes = blockBytes;
    this.blocks = new Int32Array(space.pageCapacity);
    this.counts = new Int32Array(space.pageCapacity);
    space.tables.push(this);
  }

  get ownedPages(): number {
    return this.blocks.reduce((sum, block) => sum + Math.sign(block), 0);
  }

  has(row: number): boolean {
    const block = this.blocks[row >> PAGE_SHIFT];
    return block !== 0 && this.hasIn(block, row);
  }

  /** The `In` forms serve callers that have the row's block at hand. */
  hasIn(block: number, row: number): boolean {
    return (this.heap.i32[block + ((row & ROW_MASK) >> 5)] & (1 << row)) !== 0;
  }

  /** A page's block while it has members, and otherwise 0. Such a block stays put until `touched` changes. */
  occupiedBlock(page: number): number {
    return this.counts[page] === 0 ? 0 : this.blocks[page];
  }

  /** Adds a row that is not a member, in a page that has its block. */
  insert(row: number): void {
    this.insertIn(this.blocks[row >> PAGE_SHIFT], row);
  }

  insertIn(block: number, row: number): void {
    this.heap.i32[block + ((row & ROW_MASK) >> 5)] |= 1 << row;
    this.counts[row >> PAGE_SHIFT]++;
    this.count++;
    this.touched = ++this.space.epoch;
  }

  /** As `insert`, and it tells the watchers. */
  insertWatched(row: number): void {
    const { watchers } = this;
    for (let n = 0; n < watchers.length; n++) watchers[n].before(row, false);
    this.insert(row);
    for (let n = 0; n < watchers.length; n++) watchers[n].after(row, true);
  }

  /** As `erase` for a member, and it tells the watchers. */
  eraseWatched(row: number): void {
    const { watchers } = this;
    for (let n = 0; n < watchers.length; n++) watchers[n].before(row, true);
    this.erase(row);
    for (let n = 0; n < watchers.length; n++) watchers[n].after(row, false);
  }

  /** As `insert`, for a batch of `count` rows. */
  insertBatch({ page, words, masks, size }: RowBatch, count: number): void {
    const { i32 } = this.heap;
    const block = this.blocks[page];
    for (let n = 0; n < size; n++) i32[block + words[n]] |= masks[n];
    this.counts[page] += count;
    this.count += count;
    this.touched = ++this.space.epoch;
  }

  /** Removes a row, and returns whether it was a member. */
  erase(row: number): boolean {
    const page = row >> PAGE_SHIFT;
    const block = this.blocks[page];
    if (block === 0) return false;
    const { i32 } = this.heap;
    const at = block + ((row & ROW_MASK) >> 5);
    const bits = i32[at];
    if ((bits & (1 << row)) === 0) return false;
    i32[at] = bits ^ (1 << row);
    this.count--;
    this.touched = ++this.space.epoch;
    if (--this.counts[page] === 0) this.release(page);
    return true;
  }

  /** Removes every row. The pages keep their blocks only if they are reserved. */
  eraseAll(): void {
    if (this.watchers.length > 0) this.forEachRow((row) => this.eraseWatched(row));
    for (const block of this.blocks) if (block !== 0) this.heap.i32.fill(0, block, block + HEADER_BYTES / 4);
    this.counts.fill(0);
    this.count = 0;
    this.touched = ++this.space.epoch;
    this.sweep();
  }

  /** Adds the rows `start..end-1`, which are not members, and lie in one page that has its block. */
  insertRange(start: number, end: number): void {
    if (this.watchers.length > 0) {
      for (let row = start; row < end; row++) this.insertWatched(row);
      return;
    }
    const page = start >> PAGE_SHIFT;
    const at = this.blocks[page] - page * PAGE_WORDS;
    for (let word = start >> 5; word * 32 < end; word++) this.heap.i32[at + word] |= bitsInRange(word, start, end);
    this.counts[page] += end - start;
    this.count += end - start;
    this.touched = ++this.space.epoch;
  }

  /** Removes whichever rows of a batch are members. Nobody may be watching those. */
  eraseBatch({ page, words, masks, size }: RowBatch): void {
    const block = this.occupiedBlock(page);
    if (block === 0) return;
    const { i32 } = this.heap;
    let count = 0;
    for (let n = 0; n < size; n++) {
      const at = block + words[n];
      const bits = i32[at];
      count += countBits(bits & masks[n]);
      i32[at] = bits & ~masks[n];
    }
    if (count === 0) return;
    this.count -= count;
    this.counts[page] -= count;
    this.touched = ++this.space.epoch;
    this.release(page);
  }

  /** Gives the rows `start..end-1`, which lie in one page, the values of the row `model`. */
  fillRange(model: number, start: number, end: number): void {
    fillRows(this.heap, this.blocks, this.columns, model, start, end);
  }

  /** Gives a row the values of the row `model` of a table with the same columns, in any heap. */
  copyRow(original: Pages, model: number, row: number): void {
    const { columns } = this;
    const source = original.blocks[model >> PAGE_SHIFT];
    const target = this.blocks[row >> PAGE_SHIFT];
    const { i32, u8 } = this.heap;
    for (let n = 0; n < columns.length; n++) {
      const { offset, bytes } = columns[n];
      const from = offset + (model & ROW_MASK) * bytes;
      const to = offset + (row & ROW_MASK) * bytes;
      if (bytes === 4) i32[target + (to >> 2)] = original.heap.i32[source + (from >> 2)];
      else if (bytes & 3) {
        for (let at = 0; at < bytes; at++) u8[target * 4 + to + at] = original.heap.u8[source * 4 + from + at];
      } else {
        for (let at = 0; at < bytes; at += 4)
          i32[target + ((to + at) >> 2)] = original.heap.i32[source + ((from + at) >> 2)];
      }
    }
  }

  /** Gives a page its block if it has none. This is the only step of adding a row that can fail. */
  claim(page: number): number {
    if (this.blocks[page] === 0) {
      const block = this.heap.allocate(this.blockBytes, this.name);
      this.heap.i32.fill(0, block, block + HEADER_BYTES / 4);
      this.blocks[page] = block;
    }
    return this.blocks[page];
  }

  /** Frees every empty page, as soon as no loop could be reading one. */
  sweep(): void {
    if (this.sweepWaiting) return;
    this.sweepWaiting = true;
    this.space.loops.whenIdle(() => {
      this.sweepWaiting = false;
      for (let page = 0; page < this.blocks.length; page++) this.release(page);
    });
  }

  /** Calls `visit` for each member, in row order. It must not change the membership of later rows. */
  forEachRow(visit: (row: number) => void): void {
    for (let page = 0; page < this.blocks.length; page++) {
      const block = this.occupiedBlock(page);
      for (let word = 0; block !== 0 && word < PAGE_WORDS; word++) {
        const first = page * PAGE_ROWS + word * 32;
        for (let bits = this.heap.i32[block + word]; bits !== 0; bits &= bits - 1) visit(first + lowestBit(bits));
      }
    }
  }

  resizeDirectory(): void {
    const { blocks, counts } = this;
    this.blocks = new Int32Array(this.space.pageCapacity);
    this.counts = new Int32Array(this.space.pageCapacity);
    this.blocks.set(blocks);
    this.counts.set(counts);
  }

  /** Frees a page's block if it is empty and not reserved. */
  release(page: number): void {
    if (this.counts[page] !== 0 || page < this.reserved) return;
    if (this.space.loops.depth > 0) {
      this.sweep();
      return;
    }
    this.heap.free(this.blocks[page], this.blockBytes);
    this.blocks[page] = 0;
  }
}

/** Runs `claim`, which gives pages to `tables`. If it fails, they give back all that they do not use. */
export function claimAll<Result>(tables: readonly Pages[], claim: () => Result): Result {
  try {
    return claim();
  } catch (error) {
    for (const table of tables) table.sweep();
    throw error;
  }
}
