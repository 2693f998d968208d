import type { ScheduledSystem } from '../../../core/src/internal.js';

/**
 * Works out how long one run of a system took, from its ranges: the time that its busiest thread spent on it. The stretch
 * from the first range to the last would not do, because the ranges of fused systems alternate, and each system would be
 * given the time of them all. That stretch is right for a tree, whose levels run in turn on whichever thread is free.
 */
export class RunTimer {
  /** The time of the ranges so far. */
  ms = 0;
  private readonly threadMs: number[] = [];
  private isTree = false;
  private first = Infinity;
  private last = -Infinity;

  begin({ bound }: ScheduledSystem): void {
    this.isTree = bound?.work.cuts !== undefined;
    this.ms = 0;
    this.first = Infinity;
    this.last = -Infinity;
    for (let thread = 0; thread < this.threadMs.length; thread++) this.threadMs[thread] = 0;
  }

  add(thread: number, start: number, end: number): void {
    const { threadMs } = this;
    while (threadMs.length <= thread) threadMs.push(0);
    threadMs[thread] += end - start;
    this.first = Math.min(this.first, start);
    this.last = Math.max(this.last, end);
    this.ms = this.isTree ? this.last - this.first : Math.max(this.ms, threadMs[thread]);
  }
}
