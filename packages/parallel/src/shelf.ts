import {
  type CommandLog,
  instantiateKernel,
  type Kernel,
  type KernelFunction,
  type Views,
} from '../../core/src/internal.js';
import { type Board, RANGE_WORDS, SHELF, SHELF_EDITION } from './board.js';

// Kernels go to the workers through the board, because a busy worker reads no messages. Each is its length in bytes and
// then its bytes. Engines share the compiled code between threads.

/** A system may be compiled again without end, so a shelf that has grown past this starts afresh. */
const MAX_SHELF_WORDS = 2 ** 20;

/** The main thread's side of the shelf. */
export class Shelf {
  /** The word after the last kernel. */
  end: number = SHELF;
  private readonly board: Board;
  private places = new WeakMap<Kernel, number>();

  constructor(board: Board) {
    this.board = board;
  }

  /** Call it only between waves. */
  clearIfFull(): void {
    if (this.end - SHELF <= MAX_SHELF_WORDS) return;
    this.end = SHELF;
    this.places = new WeakMap();
    this.board.i32[SHELF_EDITION]++;
  }

  /** Where a kernel is, in words. A new one moves `end`. */
  placeOf(kernel: Kernel): number {
    const known = this.places.get(kernel);
    if (known !== undefined) return known;
    const { board, end: at } = this;
    const { bytes } = kernel;
    const end = at + Math.ceil((bytes.length / 4 + 1) / RANGE_WORDS) * RANGE_WORDS;
    board.cover(end);
    board.i32[at] = bytes.length;
    new Uint8Array(board.i32.buffer, (at + 1) * 4, bytes.length).set(bytes);
    this.places.set(kernel, at);
    this.end = end;
    return at;
  }
}

/** A worker's instances of the kernels on the shelf. */
export class Instances {
  private readonly board: Board;
  private readonly views: Views;
  private readonly log: CommandLog;
  private readonly byPlace = new Map<number, KernelFunction>();
  private edition = 0;

  constructor(board: Board, views: Views, log: CommandLog) {
    this.board = board;
    this.views = views;
    this.log = log;
  }

  at(place: number): KernelFunction {
    const { i32 } = this.board;
    if (this.edition !== i32[SHELF_EDITION]) this.byPlace.clear();
    this.edition = i32[SHELF_EDITION];
    let instance = this.byPlace.get(place);
    if (instance === undefined) {
      const bytes = new Uint8Array(i32.buffer, (place + 1) * 4, i32[place]).slice();
      instance = instantiateKernel(new WebAssembly.Module(bytes), this.views, this.log);
      this.byPlace.set(place, instance);
    }
    return instance;
  }
}
