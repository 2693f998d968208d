import { PAGE_WORDS } from '../memory/layout.js';
import type { FrameTime } from '../system/context.js';
import type { KernelRunner } from './kernel-runner.js';

// Consecutive kernels that touch only their own rows give the same result if each page goes through all of them before the
// next page goes through any. A page then stays in the cache, so a large world crosses memory once, and a thread needs no
// barrier between the kernels.

/** What one system has left to do in a fused run. */
interface FusedPart {
  runner: KernelRunner;
  /** The block of its work list, and the positions in it. */
  list: number;
  from: number;
  to: number;
  tracked: number;
  /** The time that it has taken, if the run is timed. */
  ms: number;
}

/** Runs ranges of several systems on one thread, page by page. */
export class FusedRun {
  readonly parts: FusedPart[] = [];
  count = 0;
  /** The part that is running, or that threw. */
  current = 0;
  /** In Node the global is a getter, which costs more than reading the time. */
  private readonly timer = performance;

  /** Parts must be added in running order. */
  add(runner: KernelRunner, list: number, from: number, to: number, tracked: number): void {
    this.parts[this.count] ??= { runner, list, from, to, tracked, ms: 0.5 };
    const part = this.parts[this.count++];
    part.runner = runner;
    part.list = list;
    part.from = from;
    part.to = to;
    part.tracked = tracked;
    part.ms = 0;
  }

  run(time: FrameTime, timed: boolean): void {
    const { parts, count, timer } = this;
    let before = timed ? timer.now() : 0;
    for (let page = this.nextPage(); page >= 0; page = this.nextPage()) {
      for (let n = 0; n < count; n++) {
        const part = parts[n];
        const { runner, list, from } = part;
        if (from >= part.to || runner.pageAt(list, from) !== page) continue;
        this.current = n;
        part.from = Math.min(part.to, (from | (PAGE_WORDS - 1)) + 1);
        runner.run(time, list, from, part.from, part.tracked);
        if (!timed) continue;
        const now = timer.now();
        part.ms += now - before;
        before = now;
      }
    }
  }

  /** The lowest page that any part has yet to run, or -1. */
  private nextPage(): number {
    let lowest = -1;
    for (let n = 0; n < this.count; n++) {
      const { runner, list, from, to } = this.parts[n];
      const page = from < to ? runner.pageAt(list, from) : -1;
      if (page >= 0 && (lowest < 0 || page < lowest)) lowest = page;
    }
    return lowest;
  }
}
