import { type Batch, type Frame, type Scheduler, SYSTEM_LOCK, type World } from '../../../core/src/internal.js';
import type { BatchPlan } from '../plan/batch-plan.js';
import { canStillFuse } from '../plan/fusion.js';
import type { WorkerSet } from '../threads/worker-set.js';

// On one thread, a system's `runIf` is asked and its outer values are read at its turn. To share a batch, both must be
// done for all its systems before any starts. Where that might give another answer, the batch runs in order instead.

/** Runs those of the first `count` systems that are due, in order on this thread. */
export function runHere(frame: Frame, { systems }: BatchPlan, count: number, timed: boolean): void {
  for (let n = 0; n < count; n++) {
    const pooled = systems[n];
    if (!pooled.due) continue;
    const start = timed ? performance.now() : 0;
    frame.runWhole(pooled.scheduled);
    if (timed) pooled.spentMs = performance.now() - start;
  }
}

/**
 * Asks every `runIf` ahead of its turn, with the registry locked. One that throws, or tries to use the registry, might
 * answer otherwise at its turn. Then this runs the whole batch in order and returns false. From the next plan on, one
 * that uses the registry waits for the systems before it.
 */
export function evaluateConditions(
  scheduler: Scheduler,
  space: World['space'],
  plan: BatchPlan,
  batch: Batch,
): boolean {
  const { frame } = scheduler;
  const { systems } = plan;
  const { refusals } = space;
  for (let n = 0; n < systems.length; n++) {
    const { scheduled } = systems[n];
    space.lock = n === 0 ? undefined : SYSTEM_LOCK;
    try {
      systems[n].due = frame.isDue(scheduled);
      if (space.refusals === refusals) continue;
    } catch (error) {
      if (n === 0) throw error;
    }
    if (space.refusals !== refusals) {
      scheduled.gateUsesRegistry = true;
      scheduler.replan();
    }
    runHere(frame, plan, n, false);
    frame.runInOrder(batch, n);
    return false;
  }
  space.lock = SYSTEM_LOCK;
  return true;
}

/**
 * Reads the outer values of the systems that are due, and returns whether the batch can be shared as planned. The plan
 * ends a batch before any system for which an earlier one could change what is read here.
 */
export function readAhead(scheduler: Scheduler, { systems }: BatchPlan, copies: WorkerSet['copies']): boolean {
  let fits = true;
  for (let n = 0; n < systems.length; n++) {
    const { due, bound, scheduled } = systems[n];
    if (!due) continue;
    try {
      bound.refresh();
    } catch {
      // The heap is full. Run in order, the batch meets that error at the system's turn.
      return false;
    }
    // Workers that have taken the place of lost ones have outer values of their own.
    const { exportIndex } = systems[n];
    if (exportIndex >= 0 && exportIndex < copies.length) bound.outer.compareWith(copies[exportIndex]);
    if (bound.outer.check(bound.backend.kernel, false) !== scheduled.footprint) fits = false;
  }
  for (let n = 0; n < systems.length; n++) {
    const { fusionGroup: group } = systems[n];
    if (group?.[0] === systems[n] && !canStillFuse(group)) fits = false;
  }
  if (!fits) scheduler.replanAfterFrame();
  return fits;
}
