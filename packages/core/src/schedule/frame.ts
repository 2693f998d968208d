import { systemFailed } from '../commands/failure.js';
import { CommandQueue } from '../commands/queue.js';
import { PAGE_ROWS } from '../memory/layout.js';
import { NULL_ENTITY } from '../schema/entity.js';
import type { World } from '../world/world.js';
import { BOXED, type FrameTime, newFrameTime } from './context.js';
import type { Entry } from './entry.js';
import { FusedTurn } from './fused-turn.js';
import type { Overhead, Probe } from './hooks.js';
import type { Job } from './job.js';
import type { Batch, Plan } from './plan.js';

export const SYSTEM_LOCK: string =
  'inside a constrained system. Name what it needs in its terms, use ctx.commands, or add an exclusive system.';

/** Forgives the rounding in sums of time steps, so that three steps of 0.1 fit in 0.3. */
const STEP_TOLERANCE = 1e-9;
const FIXED_PHASE = 0;
const UPDATE_PHASE = 1;

/**
 * Walks through one update: phases, sync points and exclusive systems. It hands each batch of constrained systems to its
 * caller, so that `update` and `updateAsync` are the same walk. It allocates nothing.
 */
export class Frame {
  readonly time: FrameTime = newFrameTime();
  readonly queue: CommandQueue;
  probe: Probe | undefined = undefined;
  running = false;
  plan: Plan = [];
  /** Set when the schedule changes during a frame. It gives the fixed phase's batches from the next step on. */
  replanFixed: (() => readonly Batch[]) | undefined = undefined;
  private readonly world: World;
  private readonly fusedTurn = new FusedTurn(this);
  /** In Node the global is a getter, which costs more than reading the time. */
  private readonly timer = performance;
  private dt = BOXED;
  /** The fixed steps that this frame has yet to begin. */
  private stepsLeft = 0;
  private phase = UPDATE_PHASE;
  private index = 0;

  constructor(world: World) {
    this.world = world;
    this.queue = new CommandQueue(world);
  }

  start(plan: Plan, dt: number): void {
    const { clock, options } = this.world;
    const { fixedStep, maxFixedSteps } = options;
    this.running = true;
    this.replanFixed = undefined;
    this.probe?.frameStarted();
    const due = Math.max(0, clock.leftover + dt);
    const steps = Math.floor(due / fixedStep + STEP_TOLERANCE);
    clock.leftover = Math.max(0, due - steps * fixedStep);
    this.stepsLeft = Math.min(steps, maxFixedSteps);
    this.plan = plan;
    this.dt = dt;
    this.time.frame = clock.frame;
    this.time.seed = clock.seed;
    this.expireIndexes();
    if (plan[FIXED_PHASE].length > 0) {
      this.nextStep();
    } else {
      clock.tick += this.stepsLeft;
      this.enterPhase(UPDATE_PHASE);
      this.pack(clock.frame);
    }
  }

  /** Goes on to the next batch of constrained systems, or to the frame's end. */
  next(): Batch | undefined {
    this.world.space.lock = undefined;
    while (this.phase < this.plan.length) {
      const batches = this.plan[this.phase];
      const batch = this.index < batches.length ? batches[this.index++] : undefined;
      if (batch !== undefined && !batch.exclusive) return batch;
      if (!this.queue.isEmpty) this.sync();
      if (batch !== undefined) this.runExclusive(batch.entries[0]);
      else if (this.phase === FIXED_PHASE) this.nextStep();
      else this.enterPhase(this.phase + 1);
    }
    return undefined;
  }

  /** Ends the frame, finished or not. */
  stop(): void {
    if (this.phase < this.plan.length || !this.queue.isEmpty) this.queue.drop();
    this.world.space.lock = undefined;
    this.endStep();
    this.world.clock.frame++;
    this.running = false;
    this.probe?.frameEnded();
    this.world.space.watcher?.frameEnded();
  }

  /** Runs a batch on this thread, one system after another. This defines the result of every other way to run it. */
  runInOrder({ entries }: Batch, first = 0): void {
    for (let n = first; n < entries.length; n++) {
      this.world.space.lock = undefined;
      if (!this.isDue(entries[n])) continue;
      this.world.space.lock = SYSTEM_LOCK;
      const fused = this.world.entities.top > PAGE_ROWS ? this.fusedTurn.take(entries, n) : 0;
      if (fused === 0) this.runWhole(entries[n]);
      else n += fused - 1;
    }
  }

  /** Runs all of a constrained system on this thread. */
  runWhole(entry: Entry): void {
    const job = entry.job as Job;
    this.world.space.lock = SYSTEM_LOCK;
    try {
      job.refresh();
      this.begin(entry, job, 1);
      const start = this.now();
      this.runRange(entry, job, 0, job.work.end);
      this.probe?.range(entry, 0, start, this.now());
    } catch (error) {
      job.end(false);
      throw error;
    }
    job.end(true);
    job.deliver();
  }

  isDue(entry: Entry): boolean {
    const { runIf } = entry;
    try {
      return !entry.removed && (runIf === undefined || (!!runIf() && !entry.removed));
    } catch (error) {
      throw systemFailed(`runIf of the system ${entry.name}`, NULL_ENTITY, error);
    }
  }

  begin(entry: Entry, job: Job, threads: number): void {
    const start = this.now();
    if (job.readsChanges && this.phase === FIXED_PHASE) this.world.bookmarks.enter(entry.name);
    try {
      job.match();
    } finally {
      this.world.bookmarks.leave();
    }
    if (!job.isIndexed) job.begin(threads);
    this.spent('match', start);
    if (job.isIndexed) {
      const matched = this.now();
      if (job.index()) this.spent('index', matched);
      job.begin(threads);
    }
    this.probe?.systemStarted(entry);
  }

  /**
   * Runs the positions `from..to-1` of a system's work on this thread, or with `deferred` only the rows that were left
   * of them. Returns whether it left any.
   */
  runRange(entry: Entry, { task, work }: Job, from: number, to: number, deferred = false): boolean {
    let left = false;
    try {
      if (deferred) task.runDeferred(this.time, work.block, from, to, work.tracked);
      else left = task.run(this.time, work.block, from, to, work.tracked);
    } catch (error) {
      throw systemFailed(`The system ${entry.name}`, task.entity, error);
    }
    this.queue.seal(entry, from);
    return left;
  }

  /** The time, if anyone is profiling. */
  now(): number {
    return this.probe === undefined ? 0 : this.timer.now();
  }

  spent(kind: Overhead, start: number): void {
    this.probe?.overhead(kind, start, this.timer.now());
  }

  /**
   * Begins a fixed step, or the update phase after the last. All that prepares a step happens here and not once a
   * frame, so that a step cannot tell whether it is the first of its update.
   */
  private nextStep(): void {
    const { clock, bookmarks } = this.world;
    this.endStep();
    if (this.stepsLeft === 0) return;
    this.stepsLeft--;
    if (this.replanFixed !== undefined) this.plan = this.plan.with(FIXED_PHASE, this.replanFixed());
    this.replanFixed = undefined;
    if (bookmarks.mayHaveStrays) bookmarks.retain(namesIn(this.plan[FIXED_PHASE]));
    this.enterPhase(FIXED_PHASE);
    this.expireIndexes();
    this.pack(clock.tick);
  }

  /** Counts the fixed step under way, finished or not, and turns to the update phase. */
  private endStep(): void {
    if (this.phase === FIXED_PHASE) this.world.clock.tick++;
    this.enterPhase(UPDATE_PHASE);
  }

  private enterPhase(phase: number): void {
    const { time } = this;
    const { clock, options } = this.world;
    this.phase = phase;
    this.index = 0;
    time.tick = clock.tick;
    time.counter = phase === FIXED_PHASE ? clock.tick : clock.frame;
    time.dt = phase === FIXED_PHASE ? options.fixedStep : this.dt;
  }

  private pack(turn: number): void {
    const { packer, clock } = this.world;
    if (!packer.automatic) return;
    const start = this.now();
    packer.step(clock, turn);
    this.spent('pack', start);
  }

  /** Code that has the whole registry may write any component, and nothing records which. */
  private expireIndexes(): void {
    const { space } = this.world;
    space.openedAt = space.editions + 1;
  }

  private sync(): void {
    const start = this.now();
    this.expireIndexes();
    this.queue.apply();
    this.spent('commands', start);
  }

  private runExclusive(entry: Entry): void {
    if (!this.isDue(entry)) return;
    const { probe } = this;
    probe?.systemStarted(entry);
    const start = this.now();
    this.expireIndexes();
    if (this.phase === FIXED_PHASE) this.world.bookmarks.enter(entry.name);
    try {
      entry.exclusive?.(this.time);
    } finally {
      this.world.bookmarks.leave();
    }
    probe?.range(entry, 0, start, this.timer.now());
    this.queue.seal(entry, 0);
  }
}

function namesIn(batches: readonly Batch[]): string[] {
  return batches.flatMap(({ entries }) => entries.map(({ name }) => name));
}
