import { SilvaError } from '../../../base/src/index.js';
import type { System } from '../../../core/src/index.js';
import {
  ASYNC_LOCK,
  type Batch,
  type Copy,
  type Examine,
  type Executor,
  type Frame,
  type Internals,
  type ScheduledSystem,
  type Scheduler,
  SYSTEM_LOCK,
  type World,
} from '../../../core/src/internal.js';
import { BatchPlan, type Submission } from '../plan/batch-plan.js';
import { reserveQueue } from '../queue/memory.js';
import { RANGE_PARTS, RANGE_STAGE_START, RANGE_THREAD } from '../queue/work-queue.js';
import { ExportTable } from '../systems/export-table.js';
import { ScopeWarning } from '../systems/scopes.js';
import { awaitFor, expectAwait, waitFor } from '../threads/waiting.js';
import { type WorkerConfig, WorkerSet } from '../threads/worker-set.js';
import { Dispatch } from './dispatch.js';
import { evaluateConditions, readAhead, runHere } from './lookahead.js';

/** Long enough for a worker that was told to end to notice. */
const TERMINATION_MS = 25;

/** Runs a registry's batches on a set of workers, and replaces them all when one is lost. */
export class PoolExecutor implements Executor {
  size: number;
  /** Why there are no workers any more, if they could not be replaced. */
  reason: string | undefined = undefined;
  readonly examine: Examine | undefined;
  private readonly config: WorkerConfig;
  private readonly frame: Frame;
  private readonly world: World;
  private readonly scheduler: Scheduler;
  private readonly warning = new ScopeWarning();
  private copies: WorkerSet['copies'];
  private readonly exportTable: ExportTable;
  /** Absent while new workers start. */
  private dispatch: Dispatch | undefined;
  private replacing: Promise<void> | undefined = undefined;
  private inFlight: Promise<unknown> | undefined = undefined;

  constructor(config: WorkerConfig, workers: WorkerSet, { world, scheduler }: Internals, examine: Examine | undefined) {
    this.examine = examine;
    this.copies = workers.copies;
    this.size = config.size;
    this.config = config;
    this.frame = scheduler.frame;
    this.world = world;
    this.scheduler = scheduler;
    this.exportTable = new ExportTable(workers.descriptors);
    this.dispatch = this.dispatchFor(workers);
  }

  check(system: System): void {
    this.exportTable.check(system);
  }

  refusal(system: System, replaced: boolean): string | undefined {
    const found = this.reason ?? this.exportTable.find(system, replaced);
    return typeof found === 'string' ? found : undefined;
  }

  copiesOf(system: System, replaced: boolean): readonly Copy[] {
    return this.copies[this.exportTable.find(system, replaced) as number];
  }

  planned(systems: readonly ScheduledSystem[]): void {
    this.warning.consider(systems);
  }

  run(batch: Batch): void {
    const plan = this.planOf(batch);
    const { space, entities } = this.world;
    const { count } = entities.rows;
    if (plan.staysLight(count)) this.frame.runInOrder(batch);
    else if (evaluateConditions(this.scheduler, space, plan, batch)) this.runDue(plan, count);
  }

  runAsync(batch: Batch): Promise<void> {
    const running = this.awaitBatch(batch);
    this.inFlight = running.catch(() => {});
    return running;
  }

  async stop(): Promise<void> {
    // A system may be the caller, and its batch is not on record until it returns.
    await undefined;
    await this.inFlight;
    await this.replacing;
    await this.dispatch?.workers.stop();
    this.size = 0;
  }

  private runDue(plan: BatchPlan, count: number): void {
    const timed = plan.weigh(count) || this.frame.probe !== undefined;
    const dispatch = plan.worthSharing ? this.readyDispatch() : undefined;
    if (dispatch !== undefined && readAhead(this.scheduler, plan, this.copies))
      this.runSubmissions(dispatch, plan, timed);
    else runHere(this.frame, plan, plan.systems.length, timed);
    if (timed) plan.learn(count);
  }

  private runSubmissions(dispatch: Dispatch, { submissions, systems }: BatchPlan, timed: boolean): void {
    expectAwait(dispatch.workers, false);
    dispatch.open(timed);
    for (let n = 0; n < submissions.length; n++) this.runSubmission(dispatch, submissions[n]);
    dispatch.close(systems);
  }

  private async awaitBatch(batch: Batch): Promise<void> {
    const { space } = this.world;
    if (this.readyDispatch() === undefined) {
      space.lock = ASYNC_LOCK;
      await this.replacing;
    }
    const { dispatch } = this;
    const plan = this.planOf(batch);
    if (dispatch === undefined) {
      this.frame.runInOrder(batch);
    } else if (evaluateConditions(this.scheduler, space, plan, batch)) {
      const { count } = this.world.entities.rows;
      const timed = plan.weigh(count) || this.frame.probe !== undefined;
      if (!readAhead(this.scheduler, plan, this.copies)) {
        runHere(this.frame, plan, plan.systems.length, timed);
      } else if (plan.mustBlock) {
        this.runSubmissions(dispatch, plan, timed);
      } else {
        expectAwait(dispatch.workers, true);
        dispatch.open(timed);
        for (const submission of plan.submissions) await this.awaitSubmission(dispatch, submission);
        dispatch.close(plan.systems);
      }
      if (timed) plan.learn(count);
    }
    space.lock = ASYNC_LOCK;
  }

  private runSubmission(dispatch: Dispatch, submission: Submission): void {
    const { queue } = dispatch.workers;
    let whole = false;
    try {
      dispatch.submit(submission, false);
      dispatch.runPinned(submission);
      for (let range = queue.claim(); range >= 0; range = queue.claim()) {
        const at = queue.rangeAt(range);
        if (queue.i32[at + RANGE_PARTS] > 0) queue.i32[at + RANGE_THREAD] = 0;
        this.wait(dispatch, queue.i32[at + RANGE_STAGE_START]);
        dispatch.runRange(range, at);
      }
      this.wait(dispatch, dispatch.count);
      dispatch.collect();
      whole = true;
    } finally {
      dispatch.settle(submission, whole);
    }
  }

  private async awaitSubmission(dispatch: Dispatch, submission: Submission): Promise<void> {
    const { space } = this.world;
    const { workers } = dispatch;
    let whole = false;
    try {
      space.lock = SYSTEM_LOCK;
      dispatch.submit(submission, true);
      dispatch.runPinned(submission);
      space.lock = ASYNC_LOCK;
      const start = this.frame.now();
      if (!(await awaitFor(workers, dispatch.count, this.config))) {
        const error = this.abandon(dispatch);
        // The registry stays locked until no straggler can write to it.
        await workers.terminate();
        throw error;
      }
      this.frame.spent('wait', start);
      dispatch.collect();
      whole = true;
    } finally {
      dispatch.settle(submission, whole);
    }
  }

  private wait(dispatch: Dispatch, count: number): void {
    if (dispatch.workers.queue.spinForDone(count, 0) >= count) return;
    const start = this.frame.now();
    if (!waitFor(dispatch.workers, count, this.config)) {
      const error = this.abandon(dispatch);
      if (this.config.platform.mayBlock) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, TERMINATION_MS);
      throw error;
    }
    this.frame.spent('wait', start);
  }

  private planOf(batch: Batch): BatchPlan {
    batch.executorData ??= new BatchPlan(batch, this.exportTable);
    return batch.executorData as BatchPlan;
  }

  /** A worker that was lost between frames had no range, so its set is replaced without an error. */
  private readyDispatch(): Dispatch | undefined {
    if (this.dispatch?.workers.loss) this.replaceWorkers(this.dispatch.workers);
    return this.dispatch;
  }

  private abandon(dispatch: Dispatch): SilvaError {
    const { workers } = dispatch;
    const { loss } = workers;
    const systems = dispatch.stalledSystems().join(', ');
    this.replaceWorkers(workers);
    const what = loss
      ? 'A worker ended'
      : `A worker died, or made no progress for ${this.config.timeoutMs} ms (timeoutMs),`;
    const hint = loss ? '' : ' To stop a worker at a breakpoint, start the pool with timeoutMs: Infinity.';
    return new SilvaError(
      'WORKER_LOST',
      `${what} while running ${systems}. The frame is incomplete. The workers are being replaced, and update() works.${hint}`,
      loss,
    );
  }

  private replaceWorkers(old: WorkerSet): void {
    this.dispatch = undefined;
    const ended = old.terminate();
    const start = async (): Promise<void> => {
      await ended;
      const queue = reserveQueue(this.config.heapLimit);
      if (!queue) throw new Error('the engine has no shared memory left');
      const workers = await new WorkerSet(this.config, queue).start();
      if (JSON.stringify(workers.descriptors) === JSON.stringify(this.exportTable.descriptors)) {
        this.copies = workers.copies;
        this.scheduler.replanAfterFrame();
        this.dispatch = this.dispatchFor(workers);
        return;
      }
      await workers.stop();
      throw new Error('their systems have changed since the pool started');
    };
    this.replacing = start().catch((error: Error) => {
      this.size = 0;
      this.reason = `lost workers could not be replaced: ${error.message}`;
      this.scheduler.replan();
      console.warn(`silva-ecs: everything runs on the main thread, because ${this.reason}`);
    });
  }

  private dispatchFor(workers: WorkerSet): Dispatch {
    return new Dispatch(workers, this.frame, this.world, this.config.size + 1);
  }
}
