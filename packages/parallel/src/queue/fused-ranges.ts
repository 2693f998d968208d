import { type FrameTime, FusedRun, type KernelRunner } from '../../../core/src/internal.js';
import type { WorkQueue } from './work-queue.js';
import * as slot from './work-queue.js';

/** A thread, as far as fused ranges need it. Ranges are named by their place in the queue, in words. */
interface RangeRunner {
  runnerFor(at: number): KernelRunner;
}

/** Runs the ranges that one range leads, on any thread. */
export class FusedRanges {
  private readonly fused = new FusedRun();
  private readonly queue: WorkQueue;
  private readonly thread: RangeRunner;
  private first = 0;

  constructor(queue: WorkQueue, thread: RangeRunner) {
    this.queue = queue;
    this.thread = thread;
  }

  /** The range that was running when `run` threw. */
  get current(): number {
    return this.first + this.fused.current * slot.RANGE_WORDS;
  }

  /** The range whose system may have written to the log. */
  logger(first: number): number {
    const { i32 } = this.queue;
    let at = first + (i32[first + slot.RANGE_PARTS] - 1) * slot.RANGE_WORDS;
    while (at > first && i32[at + slot.RANGE_LOGS] === 0) at -= slot.RANGE_WORDS;
    return at;
  }

  /** The ranges get consecutive times from `start` on, each as long as its system took in all. */
  run(first: number, time: FrameTime, start: number): void {
    const { queue, fused } = this;
    const parts = queue.i32[first + slot.RANGE_PARTS];
    queue.cover(first + parts * slot.RANGE_WORDS);
    const { i32, f64 } = queue;
    this.first = first;
    for (fused.count = 0; fused.count < parts; ) {
      fused.current = fused.count;
      const at = this.current;
      const from = i32[at + slot.RANGE_FROM];
      const to = queue.isSkipped(i32[at + slot.RANGE_POSITION]) ? from : i32[at + slot.RANGE_TO];
      i32[at + slot.RANGE_THREAD] = i32[first + slot.RANGE_THREAD];
      fused.add(this.thread.runnerFor(at), i32[at + slot.RANGE_LIST], from, to, i32[at + slot.RANGE_TRACKED]);
    }
    const timed = i32[slot.TIMED] !== 0;
    fused.run(time, timed);
    for (let n = 0, end = start; timed && n < parts; n++) {
      const at = (first + n * slot.RANGE_WORDS) / 2;
      f64[at + slot.RANGE_START_TIME] = end;
      end += fused.parts[n].ms;
      f64[at + slot.RANGE_END_TIME] = end;
    }
  }
}
