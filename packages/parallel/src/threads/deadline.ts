import type { Platform } from '../platform/platform.js';
import { EXITED, type WorkQueue } from '../queue/work-queue.js';

/** How often a wait looks for progress. Only the end of a stage, or the pipe, wakes it. */
export const SLICE_MS: number = 20;
/** A look that comes this long after the last shows that the thread was kept from running. */
const LATE_MS = 3 * SLICE_MS;
/** Under a debugger, a process that uses less of a processor than this has no worker running. */
const BUSY_SHARE = 0.2;

/**
 * Counts the time without progress in which the workers could run. The clock goes on while a process is stopped, a tab
 * frozen or a machine asleep, and the only trace of that is that the waiting thread looked late.
 */
export class Deadline {
  private readonly platform: Platform;
  private readonly queue: WorkQueue;
  private readonly timeoutMs: number;
  private spentMs = 0;
  private lastLook = performance.now();
  private lastProcessorMs: number | undefined = undefined;

  constructor(platform: Platform, queue: WorkQueue, timeoutMs: number) {
    this.platform = platform;
    this.queue = queue;
    this.timeoutMs = timeoutMs;
  }

  renew(): void {
    this.spentMs = 0;
    this.lastLook = performance.now();
  }

  /** Call it after each look that found no progress. */
  hasPassed(): boolean {
    const now = performance.now();
    const gap = now - this.lastLook;
    this.lastLook = now;
    if (this.isAtBreakpoint(gap)) return false;
    // A late look counts for a little, so that a thread which is always late still gives up in the end.
    this.spentMs += gap < LATE_MS ? gap : Math.min(SLICE_MS, this.timeoutMs / 10);
    return this.spentMs >= this.timeoutMs;
  }

  /** A worker at a breakpoint stops alone. Unlike one in an endless loop, it uses no processor time. */
  private isAtBreakpoint(gap: number): boolean {
    const before = this.lastProcessorMs;
    const used = this.platform.debuggedProcessorMs?.();
    this.lastProcessorMs = used;
    if (used === undefined || Atomics.load(this.queue.i32, EXITED) !== 0) return false;
    return before === undefined || used - before < gap * BUSY_SHARE;
  }
}
