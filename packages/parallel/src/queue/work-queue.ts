// The work queue is the memory through which the main thread hands out work and gets back what it produced. It is apart
// from the registry's heap because workers must be able to grow it while the main thread waits.
//
//   | header | pipe | kernel table | the submission's ranges | their results |
//
// A submission is a list of ranges in stage order. Any thread claims the next by moving NEXT towards LIMIT, waits until
// the stages before it are done, runs it and adds to DONE. NEXT and LIMIT never go back, so a thread that wakes late
// cannot claim from a submission that has ended.

import { bufferOf, type QueueMemory } from './memory.js';

// Header slots, in 32-bit words. The three that threads spin on have a cache line each.
export const NEXT: number = 0;
export const LIMIT: number = 16;
/** Ranges of this submission that have ended. */
export const DONE: number = 32;
/** The value of NEXT that stands for the submission's first range. */
export const FIRST: number = 48;
/** Where the ranges begin, in words. */
export const RANGES: number = 49;
/** The place in running order of the first system that has failed. Those after it are skipped. */
export const FAILED: number = 50;
/** Where the next result goes, in doubles. */
export const RESULTS_END: number = 51;
export const SLEEPERS: number = 52;
export const STOPPING: number = 53;
/** Whether ranges record their times. */
export const TIMED: number = 54;
/** Whether the main thread wants a message when the submission ends, having no `Atomics.waitAsync`. */
export const WANTS_MESSAGE: number = 55;
/** How many times the kernel table has been cleared. A place in it means the same kernel for as long as this stays. */
export const KERNELS_VERSION: number = 56;
/** Where the range is whose result is going through the pipe, or 0. */
export const PIPE_OWNER: number = 57;
/** The doubles in the pipe that the main thread has yet to take, and those of the whole result. */
export const PIPE_FILLED: number = 58;
export const PIPE_TOTAL: number = 59;
/** Set by a worker that is exiting, where the platform tells it so. */
export const EXITED: number = 60;

// Header slots, in doubles.
export const HEAP_BYTES: number = 32;
export const DT: number = 33;
export const FRAME: number = 34;
export const TICK: number = 35;
export const SEED: number = 36;
export const COUNTER: number = 37;

export const HEADER_WORDS: number = 80;
export const PIPE_DOUBLES: number = 2 ** 16;
/** Where the kernel table begins, in words. */
export const KERNELS: number = HEADER_WORDS + 2 * PIPE_DOUBLES;
/** Stands for the place of a result that went through the pipe. */
export const PIPED: number = -1;
export const NOTHING_FAILED: number = 0x7fffffff;

// A range's slots, in words. One range fills two cache lines.
/** The system's position among the workers' exports, or `NOT_EXPORTED`. */
export const RANGE_SYSTEM: number = 0;
/** Stands for a system of which the workers have only the kernel. */
export const NOT_EXPORTED: number = 2 ** 29;
/** The block of the system's work list, and the positions in it. */
export const RANGE_LIST: number = 1;
export const RANGE_FROM: number = 2;
export const RANGE_TO: number = 3;
export const RANGE_TRACKED: number = 4;
/** What DONE must reach before the range starts, and what it is when the range's stage has ended. */
export const RANGE_STAGE_START: number = 5;
export const RANGE_STAGE_END: number = 6;
/** Where the kernel's length and then its bytes are, in words, or 0. */
export const RANGE_KERNEL: number = 7;
/** Who claimed it: 0 for the main thread, and -1 until then. */
export const RANGE_THREAD: number = 8;
/** Where its result is, in doubles, or `PIPED`, or 0. */
export const RANGE_RESULT: number = 9;
/** Set when it has ended. */
export const RANGE_ENDED: number = 10;
/** Its system's place in running order. */
export const RANGE_POSITION: number = 11;
/** Its times, in doubles from the range's start. */
export const RANGE_START_TIME: number = 6;
export const RANGE_END_TIME: number = 7;
/** The byte address of the main thread's workspace for the kernel, or 0; and the bytes from each thread's to the next. */
export const RANGE_WORKSPACE: number = 16;
export const RANGE_WORKSPACE_STRIDE: number = 17;
/** Which deferred rows wait for the main thread, as a value of `HAND_BACK`. */
export const RANGE_HANDS_BACK: number = 18;
/** Set if it left such rows. */
export const RANGE_LEFT_ROWS: number = 19;
/**
 * How many ranges, from this one on, its thread runs together (core's fusion.ts). The later ones have 0, and do
 * nothing.
 */
export const RANGE_PARTS: number = 20;
/** Whether its kernel issues commands or events. */
export const RANGE_LOGS: number = 21;
/** The `stride` and the `id` of the system's runner. */
export const RANGE_STRIDE: number = 22;
export const RANGE_ID: number = 23;
export const RANGE_WORDS: number = 32;

export const HAND_BACK = { none: 0, failures: 1, rows: 2 } as const;

/** One thread's access to the queue. */
export class WorkQueue {
  readonly memory: QueueMemory;
  i32: Int32Array = new Int32Array(0);
  f64: Float64Array = new Float64Array(0);

  constructor(memory: QueueMemory) {
    this.memory = memory;
    this.cover(KERNELS);
  }

  /** Makes the first `words` words reachable, growing the memory if nobody has. Throws a `RangeError` if it cannot. */
  cover(words: number): void {
    if (words <= this.i32.length) return;
    const buffer = bufferOf(this.memory, words * 4);
    // Arrays that follow a growable buffer's length are slower than those with one of their own.
    this.i32 = new Int32Array(buffer, 0, buffer.byteLength / 4);
    this.f64 = new Float64Array(buffer, 0, this.i32.length >>> 1);
  }

  /** The number, within its submission, of a range that is now this thread's to run; or -1 when none is left. */
  claim(): number {
    const { i32 } = this;
    for (;;) {
      const next = Atomics.load(i32, NEXT);
      if (((Atomics.load(i32, LIMIT) - next) | 0) <= 0) return -1;
      if (Atomics.compareExchange(i32, NEXT, next, next + 1) === next) return (next - i32[FIRST]) | 0;
    }
  }

  /** Where a range is, in words. */
  rangeAt(range: number): number {
    const at = this.i32[RANGES] + range * RANGE_WORDS;
    this.cover(at + RANGE_WORDS);
    return at;
  }

  isSkipped(position: number): boolean {
    return position > Atomics.load(this.i32, FAILED);
  }

  markFailed(position: number): void {
    for (let first = Atomics.load(this.i32, FAILED); position < first; ) {
      first = Atomics.compareExchange(this.i32, FAILED, first, position);
    }
  }

  /** Notes that the range at `at` left rows for the main thread. If those are sure to fail, later systems stop now. */
  markLeftRows(at: number): void {
    const { i32 } = this;
    i32[at + RANGE_LEFT_ROWS] = 1;
    if (i32[at + RANGE_HANDS_BACK] === HAND_BACK.failures) this.markFailed(i32[at + RANGE_POSITION]);
  }

  /** Ends the range at `at`, and returns whether that ended its stage. The range's slots may be reused from here on. */
  finish(at: number): boolean {
    const { i32 } = this;
    const stageEnd = i32[at + RANGE_STAGE_END];
    i32[at + RANGE_ENDED] = 1;
    if (Atomics.add(i32, DONE, 1) + 1 !== stageEnd) return false;
    Atomics.notify(i32, DONE);
    return true;
  }

  /** Spins at most `spins` times for DONE to reach `count`, and returns the value last seen. */
  spinForDone(count: number, spins: number): number {
    let done = Atomics.load(this.i32, DONE);
    for (let left = spins; done < count && left > 0; left--) done = Atomics.load(this.i32, DONE);
    return done;
  }
}
