import type { Batch } from '../../../core/src/internal.js';
import { HAND_BACK } from '../queue/work-queue.js';
import type { ExportTable } from '../systems/export-table.js';
import { groupForFusion } from './fusion.js';
import { isSplit, PooledSystem, TIMING_PERIOD } from './pooled-system.js';

/** Waking a worker costs about this much, so work that is shorter wakes nobody. */
export const WAKE_MS: number = 0.04;

/**
 * Stages that are submitted together, because the workers can go through them without the main thread. In stage order.
 */
export type Submission = readonly PooledSystem[];

/** A batch as the pool runs it. */
export class BatchPlan {
  /** In running order. */
  readonly systems: readonly PooledSystem[];
  readonly submissions: readonly Submission[];
  /** Whether the systems that are due are worth sharing. */
  worthSharing = true;
  /** For how many more runs, and up to how many entities, all the systems together count as too light to share. */
  private lightRuns = 0;
  private lightPopulation = 0;

  constructor(batch: Batch, exportTable: ExportTable) {
    this.systems = batch.systems.map((scheduled) => new PooledSystem(scheduled, exportTable));
    groupForFusion(this.systems);
    const submissions: PooledSystem[][] = [];
    let joinable = false;
    for (const stage of [...new Set(this.systems.map((pooled) => pooled.stage))].sort((a, b) => a - b)) {
      const systems = this.systems.filter((pooled) => pooled.stage === stage);
      // The main thread runs such a system, or must stamp changes just before and after it.
      const independent = systems.every(({ exportIndex, bound }) => exportIndex >= 0 && !bound.readsChanges);
      // An index is built as its system is submitted, so the stages before must have ended.
      if (!independent || !joinable || systems.some(({ bound }) => bound.isIndexed)) submissions.push([]);
      // Unsplit systems go first, so that the split ones can fill in around them.
      submissions[submissions.length - 1].push(...systems.sort((a, b) => +isSplit(a) - +isSplit(b)));
      // Rows that are handed back run, and sums are added up, when their submission has ended. Later stages may depend
      // on both.
      joinable =
        independent && systems.every((pooled) => pooled.handsBack !== HAND_BACK.rows && !mayAccumulate(pooled));
    }
    this.submissions = submissions;
  }

  /** Whether this run can go as if there were no pool, with nothing weighed or timed. */
  staysLight(population: number): boolean {
    if (this.lightRuns === 0 || population > this.lightPopulation) return false;
    this.lightRuns--;
    return true;
  }

  /**
   * Whether the event loop must not turn while the batch runs. It could change an outer value between a kernel's rows
   * and the rows that it leaves to the main thread's JavaScript. A kernel that stays on the main thread runs both at
   * once, but with values that were read before the first submission.
   */
  get mustBlock(): boolean {
    return this.systems.some((pooled) => {
      const { kernel } = pooled.bound.backend;
      if (!pooled.due || kernel?.outer === undefined) return false;
      if (pooled.exportIndex >= 0) return pooled.handsBack === HAND_BACK.rows;
      return kernel.defers !== 'none' && !this.submissions[0].includes(pooled);
    });
  }

  /** Weighs the systems that are due, and returns whether this run should be timed. */
  weigh(population: number): boolean {
    let costMs = 0;
    let timed = false;
    for (let n = 0; n < this.systems.length; n++) {
      const pooled = this.systems[n];
      if (!pooled.due) continue;
      pooled.spentMs = 0;
      costMs += pooled.costMs;
      if (--pooled.untimedRuns <= 0 || population > pooled.population) timed = true;
    }
    this.worthSharing = costMs >= WAKE_MS;
    return timed;
  }

  /** Takes in the times of a run. */
  learn(population: number): void {
    const { systems } = this;
    let costMs = 0;
    this.lightPopulation = population + (population >> 1);
    for (let n = 0; n < systems.length; n++) {
      if (systems[n].due) systems[n].learn(this.lightPopulation);
      costMs += systems[n].costMs;
    }
    this.lightRuns = costMs < WAKE_MS ? TIMING_PERIOD : 0;
    // The light runs stand in for the untimed ones.
    for (let n = 0; this.lightRuns > 0 && n < systems.length; n++) systems[n].untimedRuns = 0;
  }
}

function mayAccumulate({ bound: { system, backend } }: PooledSystem): boolean {
  const { perEntity, args } = system.selection;
  return perEntity && backend.mayCompile && args.some(({ kind, writable }) => kind === 'singleton' && writable);
}
