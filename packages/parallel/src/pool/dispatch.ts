import { type Entity, NULL_ENTITY } from '../../../core/src/index.js';
import { type Frame, type SystemRunner, systemFailed, type World } from '../../../core/src/internal.js';
import { type Submission, WAKE_MS } from '../plan/batch-plan.js';
import type { PooledSystem } from '../plan/pooled-system.js';
import { cut, type RangeSink } from '../plan/ranges.js';
import { FusedRanges } from '../queue/fused-ranges.js';
import { KernelTable } from '../queue/kernel-table.js';
import { readResult, reviveFailure } from '../queue/result.js';
import * as slot from '../queue/work-queue.js';
import type { WorkerSet } from '../threads/worker-set.js';

/**
 * The main thread's side of one work queue: it submits ranges, runs some of them and collects what comes back. Stages
 * are not in running order, so a failure stops only the systems after it in that order. The rest of the batch still
 * runs, and the error thrown is the one that a single thread would have met.
 */
export class Dispatch implements RangeSink {
  readonly workers: WorkerSet;
  /** How many ranges the current submission has. */
  count = 0;
  private readonly frame: Frame;
  private readonly world: World;
  /** In Node the global is a getter, which costs more than reading the time. */
  private readonly timer = performance;
  private readonly threads: number;
  private readonly owners: PooledSystem[] = [];
  /** The ranges begin where it ends. */
  private readonly kernels: KernelTable;
  private readonly fused: FusedRanges;
  /** The first range after the last barrier. */
  private stageStart = 0;
  private timed = false;
  /** The failure that comes first in the order of systems and rows, of those seen. */
  private failure: { error: unknown; position: number; from: number } | undefined = undefined;

  constructor(workers: WorkerSet, frame: Frame, world: World, threads: number) {
    this.workers = workers;
    this.frame = frame;
    this.world = world;
    this.threads = threads;
    this.kernels = new KernelTable(workers.queue);
    this.fused = new FusedRanges(workers.queue, this);
  }

  /** Starts a batch. */
  open(timed: boolean): void {
    this.timed = timed;
    this.failure = undefined;
  }

  /** Ends a batch, whose systems are given in running order: delivers their outputs, and throws if one failed. */
  close(systems: readonly PooledSystem[]): void {
    const failed = this.failure?.position ?? slot.NOTHING_FAILED;
    for (let n = 0; n < systems.length; n++) {
      if (systems[n].due && systems[n].scheduled.position < failed) systems[n].bound.deliver();
    }
    if (this.failure !== undefined) throw this.failure.error;
  }

  /** Offers a submission's ranges to the workers. With `wake`, sleeping ones are woken however little there is. */
  submit(submission: Submission, wake: boolean): void {
    const { queue } = this.workers;
    let expectedMs = 0;
    this.count = this.stageStart = 0;
    this.kernels.clearIfFull();
    queue.i32[slot.FAILED] = this.failure?.position ?? slot.NOTHING_FAILED;
    for (let n = 0; n < submission.length; n++) {
      if (!submission[n].due) continue;
      this.begin(submission[n]);
      expectedMs += submission[n].expectedMs;
    }
    for (let n = 0; n < submission.length; n++) {
      if (submission[n].exportIndex >= 0) cut(submission[n], this.threads, this);
      if (n + 1 < submission.length && submission[n + 1].stage === submission[n].stage) continue;
      this.addBarrier();
    }
    this.writeHeader();
    Atomics.add(queue.i32, slot.LIMIT, this.count);
    const worthWaking = this.count > 0 && (wake || expectedMs >= WAKE_MS);
    if (worthWaking && Atomics.load(queue.i32, slot.SLEEPERS) > 0) Atomics.notify(queue.i32, slot.LIMIT, this.count);
  }

  addRange(pooled: PooledSystem, from: number, to: number): void {
    const { queue } = this.workers;
    const { work, workspaces } = pooled.bound;
    const at = this.kernels.end + this.count * slot.RANGE_WORDS;
    queue.cover(at + slot.RANGE_WORDS);
    const { i32 } = queue;
    i32[at + slot.RANGE_SYSTEM] = pooled.exportIndex;
    i32[at + slot.RANGE_LIST] = work.block;
    i32[at + slot.RANGE_FROM] = from;
    i32[at + slot.RANGE_TO] = to;
    i32[at + slot.RANGE_TRACKED] = work.tracked;
    i32[at + slot.RANGE_KERNEL] = pooled.kernelAt;
    i32[at + slot.RANGE_WORKSPACE] = workspaces.address;
    i32[at + slot.RANGE_WORKSPACE_STRIDE] = workspaces.stride;
    i32[at + slot.RANGE_HANDS_BACK] = pooled.handsBack;
    i32[at + slot.RANGE_POSITION] = pooled.scheduled.position;
    i32[at + slot.RANGE_THREAD] = -1;
    i32[at + slot.RANGE_PARTS] = 1;
    i32[at + slot.RANGE_STRIDE] = pooled.bound.runner.stride;
    i32[at + slot.RANGE_ID] = pooled.bound.runner.id;
    i32[at + slot.RANGE_LOGS] = +pooled.bound.logs;
    i32[at + slot.RANGE_RESULT] = i32[at + slot.RANGE_ENDED] = i32[at + slot.RANGE_LEFT_ROWS] = 0;
    this.owners[this.count++] = pooled;
  }

  fuse(count: number): void {
    const first = this.kernels.end + (this.count - count) * slot.RANGE_WORDS;
    for (let n = 0; n < count; n++)
      this.workers.queue.i32[first + n * slot.RANGE_WORDS + slot.RANGE_PARTS] = n === 0 ? count : 0;
  }

  runnerFor(at: number): SystemRunner {
    return this.ownerAt(at).bound.runner;
  }

  addBarrier(): void {
    const { i32 } = this.workers.queue;
    for (let range = this.stageStart; range < this.count; range++) {
      const at = this.kernels.end + range * slot.RANGE_WORDS;
      i32[at + slot.RANGE_STAGE_START] = this.stageStart;
      i32[at + slot.RANGE_STAGE_END] = this.count;
    }
    this.stageStart = this.count;
  }

  /** Runs the submission's main-thread systems. A submission that has any is a single stage, so they wait for nothing. */
  runPinned(submission: Submission): void {
    for (let n = 0; n < submission.length; n++) {
      const pooled = submission[n];
      if (!pooled.due || pooled.exportIndex >= 0 || this.workers.queue.isSkipped(pooled.scheduled.position)) continue;
      const start = this.now();
      if (this.attempt(pooled, 0, pooled.bound.work.end, false) !== 'failed')
        this.account(pooled, 0, start, this.now());
    }
  }

  /** Runs a range that the main thread has claimed, once its stage may start. */
  runRange(range: number, at: number): void {
    const { queue } = this.workers;
    const { i32, f64 } = queue;
    const parts = i32[at + slot.RANGE_PARTS];
    if (parts > 1) {
      this.runFused(at);
    } else if (parts === 1 && !queue.isSkipped(i32[at + slot.RANGE_POSITION])) {
      f64[at / 2 + slot.RANGE_START_TIME] = this.now();
      const outcome = this.attempt(this.owners[range], i32[at + slot.RANGE_FROM], i32[at + slot.RANGE_TO], false);
      if (outcome === 'left rows') queue.markLeftRows(at);
      f64[at / 2 + slot.RANGE_END_TIME] = this.now();
    }
    queue.finish(at);
  }

  /** After the last range has ended: takes in commands, failures and times, and runs the rows that were left. */
  collect(): void {
    const { queue } = this.workers;
    for (let range = 0; range < this.count; range++) {
      const at = queue.rangeAt(range);
      const pooled = this.owners[range];
      if (queue.i32[at + slot.RANGE_RESULT] !== 0) this.receive(pooled, at);
      if (queue.i32[at + slot.RANGE_LEFT_ROWS] !== 0) this.runLeftRows(pooled, at);
      if (!this.timed || queue.i32[slot.FAILED] !== slot.NOTHING_FAILED) continue;
      const { f64, i32 } = queue;
      this.account(
        pooled,
        i32[at + slot.RANGE_THREAD],
        f64[at / 2 + slot.RANGE_START_TIME],
        f64[at / 2 + slot.RANGE_END_TIME],
      );
    }
  }

  /** Stamps what a submission wrote. `whole` says that no worker was lost in it. */
  settle(submission: Submission, whole: boolean): void {
    const failed = this.workers.queue.i32[slot.FAILED];
    for (let n = 0; n < submission.length; n++)
      if (submission[n].due) submission[n].bound.end(whole && submission[n].scheduled.position < failed);
  }

  /** The systems of the earliest stage that has not ended. */
  stalledSystems(): string[] {
    const { queue } = this.workers;
    const open = this.owners
      .slice(0, this.count)
      .filter((_, range) => queue.i32[queue.rangeAt(range) + slot.RANGE_ENDED] === 0);
    return [...new Set(open.filter(({ stage }) => stage === open[0].stage).map(({ scheduled }) => scheduled.name))];
  }

  private ownerAt(at: number): PooledSystem {
    return this.owners[(at - this.kernels.end) / slot.RANGE_WORDS];
  }

  private runFused(first: number): void {
    const { fused, frame } = this;
    const { i32 } = this.workers.queue;
    try {
      fused.run(first, frame.time, this.now());
      const logger = fused.logger(first);
      frame.queue.seal(this.ownerAt(logger).scheduled, i32[logger + slot.RANGE_FROM]);
    } catch (error) {
      const pooled = this.ownerAt(fused.current);
      this.fail(
        pooled,
        i32[fused.current + slot.RANGE_FROM],
        systemFailed(`The system ${pooled.scheduled.name}`, NULL_ENTITY, error),
      );
    }
  }

  private begin(pooled: PooledSystem): void {
    const { scheduled, bound, exportIndex } = pooled;
    try {
      const { kernel } = bound.backend;
      this.frame.begin(scheduled, bound, exportIndex >= 0 ? this.threads : 1);
      bound.runner.leavesDeferred = pooled.handsBack !== slot.HAND_BACK.none;
      pooled.kernelAt = exportIndex >= 0 && kernel !== undefined ? this.kernels.placeOf(kernel) : 0;
    } catch (error) {
      // It may lack its workspace or its kernel, so none of it may run.
      pooled.due = false;
      bound.end(false);
      this.fail(pooled, 0, error);
    }
  }

  /** A system's ranges are in row order, so these rows run in that order too, and none runs after one that failed. */
  private runLeftRows(pooled: PooledSystem, at: number): void {
    const { queue } = this.workers;
    const { position, name } = pooled.scheduled;
    if (queue.isSkipped(position) || this.failure?.position === position) return;
    const from = queue.i32[at + slot.RANGE_FROM];
    const start = this.now();
    if (this.attempt(pooled, from, queue.i32[at + slot.RANGE_TO], true) === 'failed') return;
    if (this.timed) this.account(pooled, 0, start, this.now());
    if (pooled.handsBack !== slot.HAND_BACK.failures) return;
    // Later systems have been skipped, so the frame cannot go on.
    const cause = new Error('it failed on an outer value that has changed since, while updateAsync() was waiting');
    this.fail(pooled, from, systemFailed(`The system ${name}`, NULL_ENTITY, cause));
  }

  private receive(pooled: PooledSystem, at: number): void {
    const { queue } = this.workers;
    const from = queue.i32[at + slot.RANGE_FROM];
    const { words, refs, failure } = readResult(queue, this.workers.pipe, at);
    if (failure === '') {
      this.frame.queue.receive(pooled.scheduled, from, words, refs);
      return;
    }
    const { entity, cause } = reviveFailure(failure);
    this.fail(pooled, from, systemFailed(`The system ${pooled.scheduled.name}`, entity as Entity, cause));
  }

  private attempt(pooled: PooledSystem, from: number, to: number, deferred: boolean): 'done' | 'left rows' | 'failed' {
    try {
      return this.frame.runRange(pooled.scheduled, pooled.bound, from, to, deferred) ? 'left rows' : 'done';
    } catch (error) {
      this.fail(pooled, from, error);
      return 'failed';
    }
  }

  private fail({ scheduled: { position } }: PooledSystem, from: number, error: unknown): void {
    const known = this.failure;
    this.workers.queue.markFailed(position);
    if (!known || (position - known.position || from - known.from) < 0) this.failure = { error, position, from };
  }

  private account(pooled: PooledSystem, thread: number, start: number, end: number): void {
    pooled.spentMs += end - start;
    this.frame.probe?.range(pooled.scheduled, thread, start, end);
  }

  private now(): number {
    return this.timed ? this.timer.now() : 0;
  }

  private writeHeader(): void {
    const { i32, f64 } = this.workers.queue;
    const { time } = this.frame;
    f64[slot.HEAP_BYTES] = this.world.space.heap.bytes;
    f64[slot.DT] = time.dt;
    f64[slot.FRAME] = time.frame;
    f64[slot.TICK] = time.tick;
    f64[slot.COUNTER] = time.counter;
    f64[slot.SEED] = time.seed;
    i32[slot.FIRST] = i32[slot.LIMIT];
    i32[slot.RANGES] = this.kernels.end;
    i32[slot.RESULTS_END] = (this.kernels.end + this.count * slot.RANGE_WORDS) / 2;
    i32[slot.TIMED] = +this.timed;
    i32[slot.DONE] = 0;
  }
}
