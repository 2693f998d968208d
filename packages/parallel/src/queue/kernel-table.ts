import {
  type CommandLog,
  instantiateKernel,
  type Kernel,
  type KernelFunction,
  type Views,
} from '../../../core/src/internal.js';
import { KERNELS, KERNELS_VERSION, RANGE_WORDS, type WorkQueue } from './work-queue.js';

// Kernels go to the workers through the queue, because a busy worker reads no messages. Each is its length in bytes and
// then its bytes. Engines share the compiled code between threads.

/** A system may be compiled again without end, so a table that has grown past this starts afresh. */
const MAX_TABLE_WORDS = 2 ** 20;

/** The main thread's side of the kernel table. */
export class KernelTable {
  /** The word after the last kernel. */
  end: number = KERNELS;
  private readonly queue: WorkQueue;
  private places = new WeakMap<Kernel, number>();

  constructor(queue: WorkQueue) {
    this.queue = queue;
  }

  /** Call it only between submissions. */
  clearIfFull(): void {
    if (this.end - KERNELS <= MAX_TABLE_WORDS) return;
    this.end = KERNELS;
    this.places = new WeakMap();
    this.queue.i32[KERNELS_VERSION]++;
  }

  /** Where a kernel is, in words. A new one moves `end`. */
  placeOf(kernel: Kernel): number {
    const known = this.places.get(kernel);
    if (known !== undefined) return known;
    const { queue, end: at } = this;
    const { bytes } = kernel;
    const end = at + Math.ceil((bytes.length / 4 + 1) / RANGE_WORDS) * RANGE_WORDS;
    queue.cover(end);
    queue.i32[at] = bytes.length;
    new Uint8Array(queue.i32.buffer, (at + 1) * 4, bytes.length).set(bytes);
    this.places.set(kernel, at);
    this.end = end;
    return at;
  }
}

/** A worker's instances of the kernels in the table. */
export class KernelInstances {
  private readonly queue: WorkQueue;
  private readonly views: Views;
  private readonly log: CommandLog;
  private readonly byPlace = new Map<number, KernelFunction>();
  private version = 0;

  constructor(queue: WorkQueue, views: Views, log: CommandLog) {
    this.queue = queue;
    this.views = views;
    this.log = log;
  }

  at(place: number): KernelFunction {
    const { i32 } = this.queue;
    if (this.version !== i32[KERNELS_VERSION]) this.byPlace.clear();
    this.version = i32[KERNELS_VERSION];
    let instance = this.byPlace.get(place);
    if (instance === undefined) {
      const bytes = new Uint8Array(i32.buffer, (place + 1) * 4, i32[place]).slice();
      instance = instantiateKernel(new WebAssembly.Module(bytes), this.views, this.log);
      this.byPlace.set(place, instance);
    }
    return instance;
  }
}
