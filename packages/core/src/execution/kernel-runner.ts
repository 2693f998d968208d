import { type KernelFunction, RECORD_DEFERRED, RECORD_PAGE } from '../kernel/kernel.js';
import { PAGE_WORDS, WORD_SHIFT } from '../memory/layout.js';
import type { Views } from '../memory/views.js';
import { type Entity, NULL_ENTITY } from '../schema/entity.js';
import type { FrameTime } from '../system/context.js';
import { randomKey } from '../system/random.js';

/** Runs ranges of one system's work list on one thread, by its kernel alone. It needs nothing of the user's code. */
export class KernelRunner {
  kernel: KernelFunction | undefined = undefined;
  /** The byte address of this thread's workspace for the kernel, or 0. */
  workspace = 0;
  /** Whether the rows that the kernel defers are left in the records, instead of being run at once. */
  leavesDeferred = false;
  /** The words from one record to the next. */
  stride = 0;
  /** The `id` of the system's `Invocation`, which a thread with only the kernel is sent. */
  id = 0;
  protected readonly views: Views;

  constructor(views: Views) {
    this.views = views;
  }

  /** The entity that was being visited when `run` threw. */
  get entity(): Entity {
    return NULL_ENTITY;
  }

  /** The page of a position in the work list at the block `list`. */
  pageAt(list: number, position: number): number {
    return this.views.i32[list + (position >> WORD_SHIFT) * this.stride + RECORD_PAGE];
  }

  /** Runs the positions `from..to-1` of the work list at the block `list`, and returns whether it left any rows. */
  run(time: FrameTime, list: number, from: number, to: number, tracked: number): boolean {
    return this.walk(this.kernel, 0, time, randomKey(time.seed, time.counter, this.id), list, from, to, tracked);
  }

  /** Without a kernel, JavaScript runs the rows of the bitset at the offset `mask` in each record. */
  protected walk(
    kernel: KernelFunction | undefined,
    mask: number,
    { dt, frame, tick }: FrameTime,
    key: number,
    list: number,
    from: number,
    to: number,
    tracked: number,
  ): boolean {
    const { stride, workspace, leavesDeferred } = this;
    const { i32 } = this.views;
    let left = false;
    for (let record = from >> WORD_SHIFT; record * PAGE_WORDS < to; record++) {
      const at = list + record * stride;
      const first = Math.max(i32[at + stride - 2], from - record * PAGE_WORDS);
      const last = Math.min(i32[at + stride - 1], to - record * PAGE_WORDS);
      if (first >= last) continue;
      if (kernel === undefined) {
        this.runScript(at, at + mask, first, last, tracked);
      } else if (kernel(at << 2, first, last, dt, frame, tick, key, tracked, workspace) === 0) {
        if (leavesDeferred) i32.fill(0, at + RECORD_DEFERRED + first, at + RECORD_DEFERRED + last);
      } else if (leavesDeferred) {
        left = true;
      } else {
        this.runScript(at, at + RECORD_DEFERRED, first, last, tracked);
      }
    }
    return left;
  }

  protected runScript(_record: number, _mask: number, _from: number, _to: number, _tracked: number): void {
    throw new Error('This thread was given rows that need JavaScript, and has only the kernel.');
  }
}
