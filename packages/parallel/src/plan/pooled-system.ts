import type { BoundSystem, ScheduledSystem } from '../../../core/src/internal.js';
import { HAND_BACK, NOT_EXPORTED } from '../queue/work-queue.js';
import type { ExportTable } from '../systems/export-table.js';

/** Reading the clock costs as much as a small system, and allocates, so only one run in this many is timed. */
export const TIMING_PERIOD: number = 16;
/** The period doubles up to this while a system's time stays within a factor of `STEADY` from one timing to the next. */
const LONGEST_PERIOD = 256;
const STEADY = 2;

/** A system in a batch, with what the pool has measured of it. Timing decides only how work is cut, never a result. */
export class PooledSystem {
  readonly scheduled: ScheduledSystem;
  readonly bound: BoundSystem;
  /**
   * Its position among the workers' exports, `NOT_EXPORTED` if they have only its kernel, or -1 if it stays on the main
   * thread.
   */
  readonly exportIndex: number;
  /** Which of the rows that its kernel defers wait for the main thread, as a value of `HAND_BACK`. */
  readonly handsBack: number;
  /** Its system's, or an earlier one where systems are fused. */
  stage = 0;
  /** The systems that run page by page with it, itself included, in running order. */
  fusionGroup: readonly PooledSystem[] | undefined = undefined;
  /** Where its kernel is in the kernel table for this run, or 0. */
  kernelAt = 0;
  /** Whether its `runIf` allows this run. */
  due = false;
  /** Until it has been timed, a system counts as heavy. */
  msPerWord = 1;
  /** The time that its last timed run took, summed over threads, and that the one under way has taken. */
  costMs = Infinity;
  spentMs = 0;
  /** Runs until the next timed one, which comes sooner if the number of entities passes `population`. */
  untimedRuns = 0;
  population = 0;
  private period = TIMING_PERIOD;

  constructor(scheduled: ScheduledSystem, exportTable: ExportTable) {
    this.scheduled = scheduled;
    this.bound = scheduled.bound as BoundSystem;
    const found = scheduled.placement[0] === 'main' ? -1 : exportTable.find(this.bound.system, scheduled.replaced);
    this.exportIndex = typeof found === 'string' ? NOT_EXPORTED : found;
    this.handsBack = HAND_BACK[scheduled.footprint.handsBack];
  }

  get expectedMs(): number {
    return this.msPerWord * this.bound.work.words;
  }

  learn(population: number): void {
    const { words } = this.bound.work;
    const steady = this.spentMs < this.costMs * STEADY && this.costMs < this.spentMs * STEADY;
    this.period = steady ? Math.min(this.period * 2, LONGEST_PERIOD) : TIMING_PERIOD;
    if (words > 0) this.msPerWord = this.spentMs / words;
    this.costMs = this.spentMs;
    this.untimedRuns = this.period;
    this.population = population;
  }
}

export function isSplit(pooled: PooledSystem): boolean {
  return pooled.scheduled.placement[0] === 'split' || pooled.bound.kernelSplits;
}
