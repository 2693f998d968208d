import { systemFailed } from '../commands/failure.js';
import { CommandQueue } from '../commands/queue.js';
import type { BoundSystem } from '../execution/bound-system.js';
import { PAGE_ROWS } from '../memory/layout.js';
import type { Batch, Plan } from '../plan/plan.js';
import type { ScheduledSystem } from '../plan/scheduled-system.js';
import { NULL_ENTITY } from '../schema/entity.js';
import { BOXED, type FrameTime, newFrameTime } from '../system/context.js';
import type { World } from '../world/world.js';
import { FusedTurn } from './fused-turn.js';
import type { Overhead, Probe } from './probe.js';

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
      if (batch !== undefined) this.runExclusive(batch.systems[0]);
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
  runInOrder({ systems }: Batch, first = 0): void {
    for (let n = first; n < systems.length; n++) {
      this.world.space.lock = undefined;
      if (!this.isDue(systems[n])) continue;
      this.world.space.lock = SYSTEM_LOCK;
      const fused = this.world.entities.top > PAGE_ROWS ? this.fusedTurn.take(systems, n) : 0;
      if (fused === 0) this.runWhole(systems[n]);
      else n += fused - 1;
    }
  }

  /** Runs all of a constrained system on this thread. */
  runWhole(scheduled: ScheduledSystem): void {
    const bound = scheduled.bound as BoundSystem;
    this.world.space.lock = SYSTEM_LOCK;
    try {
      bound.refresh();
      this.begin(scheduled, bound, 1);
      const start = this.now();
      this.runRange(scheduled, bound, 0, bound.work.end);
      this.probe?.range(scheduled, 0, start, this.now());
    } catch (error) {
      bound.end(false);
      throw error;
    }
    bound.end(true);
    bound.deliver();
  }

  isDue(scheduled: ScheduledSystem): boolean {
    const { runIf } = scheduled;
    try {
      return !scheduled.removed && (runIf === undefined || (!!runIf() && !scheduled.removed));
    } catch (error) {
      throw systemFailed(`runIf of the system ${scheduled.name}`, NULL_ENTITY, error);
    }
  }

  begin(scheduled: ScheduledSystem, bound: BoundSystem, threads: number): void {
    const start = this.now();
    if (bound.readsChanges && this.phase === FIXED_PHASE) this.world.bookmarks.enter(scheduled.name);
    try {
      bound.match();
    } finally {
      this.world.bookmarks.leave();
    }
    if (!bound.isIndexed) bound.begin(threads);
    this.spent('match', start);
    if (bound.isIndexed) {
      const matched = this.now();
      if (bound.index()) this.spent('index', matched);
      bound.begin(threads);
    }
    this.probe?.systemStarted(scheduled);
  }

  /**
   * Runs the positions `from..to-1` of a system's work on this thread, or with `deferred` only the rows that were left
   * of them. Returns whether it left any.
   */
  runRange(
    scheduled: ScheduledSystem,
    { runner, work }: BoundSystem,
    from: number,
    to: number,
    deferred = false,
  ): boolean {
    let left = false;
    try {
      if (deferred) runner.runDeferred(this.time, work.block, from, to, work.tracked);
      else left = runner.run(this.time, work.block, from, to, work.tracked);
    } catch (error) {
      throw systemFailed(`The system ${scheduled.name}`, runner.entity, error);
    }
    this.queue.seal(scheduled, from);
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

  private runExclusive(scheduled: ScheduledSystem): void {
    if (!this.isDue(scheduled)) return;
    const { probe } = this;
    probe?.systemStarted(scheduled);
    const start = this.now();
    this.expireIndexes();
    if (this.phase === FIXED_PHASE) this.world.bookmarks.enter(scheduled.name);
    try {
      scheduled.exclusive?.(this.time);
    } finally {
      this.world.bookmarks.leave();
    }
    probe?.range(scheduled, 0, start, this.timer.now());
    this.queue.seal(scheduled, 0);
  }
}

function namesIn(batches: readonly Batch[]): string[] {
  return batches.flatMap(({ systems }) => systems.map(({ name }) => name));
}
