import { SilvaError } from '../../base/src/index.js';
import type { System } from '../../core/src/index.js';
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
} from '../../core/src/internal.js';
import { RANGE_PARTS, RANGE_STAGE_START, RANGE_THREAD } from './board.js';
import { reserveBoard } from './board-memory.js';
import { Catalog } from './catalog.js';
import { Dispatch } from './dispatch.js';
import { askGates, readAhead, runHere } from './lookahead.js';
import { ScopeWarning } from './scopes.js';
import { type Recipe, Team } from './team.js';
import { awaitFor, expectAwait, waitFor } from './waiting.js';
import { Itinerary, type Wave } from './waves.js';

/** Long enough for a worker that was told to end to notice. */
const TERMINATION_MS = 25;

/** Runs a registry's batches on a team of workers, and replaces the team when it loses one. */
export class Foreman implements Executor {
  size: number;
  /** Why there are no workers any more, if they could not be replaced. */
  reason: string | undefined = undefined;
  readonly examine: Examine | undefined;
  private readonly recipe: Recipe;
  private readonly frame: Frame;
  private readonly world: World;
  private readonly scheduler: Scheduler;
  private readonly warning = new ScopeWarning();
  private copies: Team['copies'];
  private readonly catalog: Catalog;
  /** Absent while a new team starts. */
  private dispatch: Dispatch | undefined;
  private replacing: Promise<void> | undefined = undefined;
  private inFlight: Promise<unknown> | undefined = undefined;

  constructor(recipe: Recipe, team: Team, { world, scheduler }: Internals, examine: Examine | undefined) {
    this.examine = examine;
    this.copies = team.copies;
    this.size = recipe.size;
    this.recipe = recipe;
    this.frame = scheduler.frame;
    this.world = world;
    this.scheduler = scheduler;
    this.catalog = new Catalog(team.listings);
    this.dispatch = this.dispatchFor(team);
  }

  check(system: System): void {
    this.catalog.check(system);
  }

  refusal(system: System, replaced: boolean): string | undefined {
    const found = this.reason ?? this.catalog.find(system, replaced);
    return typeof found === 'string' ? found : undefined;
  }

  copiesOf(system: System, replaced: boolean): readonly Copy[] {
    return this.copies[this.catalog.find(system, replaced) as number];
  }

  planned(systems: readonly ScheduledSystem[]): void {
    this.warning.consider(systems);
  }

  run(batch: Batch): void {
    const itinerary = this.itineraryOf(batch);
    const { space, entities } = this.world;
    const { count } = entities.rows;
    if (itinerary.staysLight(count)) this.frame.runInOrder(batch);
    else if (askGates(this.scheduler, space, itinerary, batch)) this.runDue(itinerary, count);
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
    await this.dispatch?.team.stop();
    this.size = 0;
  }

  private runDue(itinerary: Itinerary, count: number): void {
    const timed = itinerary.weigh(count) || this.frame.probe !== undefined;
    const dispatch = itinerary.worthSharing ? this.readyDispatch() : undefined;
    if (dispatch !== undefined && readAhead(this.scheduler, itinerary, this.copies))
      this.runWaves(dispatch, itinerary, timed);
    else runHere(this.frame, itinerary, itinerary.shares.length, timed);
    if (timed) itinerary.learn(count);
  }

  private runWaves(dispatch: Dispatch, { waves, shares }: Itinerary, timed: boolean): void {
    expectAwait(dispatch.team, false);
    dispatch.open(timed);
    for (let n = 0; n < waves.length; n++) this.runWave(dispatch, waves[n]);
    dispatch.close(shares);
  }

  private async awaitBatch(batch: Batch): Promise<void> {
    const { space } = this.world;
    if (this.readyDispatch() === undefined) {
      space.lock = ASYNC_LOCK;
      await this.replacing;
    }
    const { dispatch } = this;
    const itinerary = this.itineraryOf(batch);
    if (dispatch === undefined) {
      this.frame.runInOrder(batch);
    } else if (askGates(this.scheduler, space, itinerary, batch)) {
      const { count } = this.world.entities.rows;
      const timed = itinerary.weigh(count) || this.frame.probe !== undefined;
      if (!readAhead(this.scheduler, itinerary, this.copies)) {
        runHere(this.frame, itinerary, itinerary.shares.length, timed);
      } else if (itinerary.mustBlock) {
        this.runWaves(dispatch, itinerary, timed);
      } else {
        expectAwait(dispatch.team, true);
        dispatch.open(timed);
        for (const wave of itinerary.waves) await this.awaitWave(dispatch, wave);
        dispatch.close(itinerary.shares);
      }
      if (timed) itinerary.learn(count);
    }
    space.lock = ASYNC_LOCK;
  }

  private runWave(dispatch: Dispatch, wave: Wave): void {
    const { board } = dispatch.team;
    let whole = false;
    try {
      dispatch.post(wave, false);
      dispatch.runPinned(wave);
      for (let range = board.claim(); range >= 0; range = board.claim()) {
        const at = board.rangeAt(range);
        if (board.i32[at + RANGE_PARTS] > 0) board.i32[at + RANGE_THREAD] = 0;
        this.wait(dispatch, board.i32[at + RANGE_STAGE_START]);
        dispatch.runRange(range, at);
      }
      this.wait(dispatch, dispatch.count);
      dispatch.collect();
      whole = true;
    } finally {
      dispatch.settle(wave, whole);
    }
  }

  private async awaitWave(dispatch: Dispatch, wave: Wave): Promise<void> {
    const { space } = this.world;
    const { team } = dispatch;
    let whole = false;
    try {
      space.lock = SYSTEM_LOCK;
      dispatch.post(wave, true);
      dispatch.runPinned(wave);
      space.lock = ASYNC_LOCK;
      const start = this.frame.now();
      if (!(await awaitFor(team, dispatch.count, this.recipe))) {
        const error = this.abandon(dispatch);
        // The registry stays locked until no straggler can write to it.
        await team.terminate();
        throw error;
      }
      this.frame.spent('wait', start);
      dispatch.collect();
      whole = true;
    } finally {
      dispatch.settle(wave, whole);
    }
  }

  private wait(dispatch: Dispatch, count: number): void {
    if (dispatch.team.board.spinForDone(count, 0) >= count) return;
    const start = this.frame.now();
    if (!waitFor(dispatch.team, count, this.recipe)) {
      const error = this.abandon(dispatch);
      if (this.recipe.platform.mayBlock) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, TERMINATION_MS);
      throw error;
    }
    this.frame.spent('wait', start);
  }

  private itineraryOf(batch: Batch): Itinerary {
    batch.executorData ??= new Itinerary(batch, this.catalog);
    return batch.executorData as Itinerary;
  }

  /** A worker that was lost between frames had no range, so its team is replaced without an error. */
  private readyDispatch(): Dispatch | undefined {
    if (this.dispatch?.team.loss) this.replaceTeam(this.dispatch.team);
    return this.dispatch;
  }

  private abandon(dispatch: Dispatch): SilvaError {
    const { team } = dispatch;
    const { loss } = team;
    const systems = dispatch.stalledSystems().join(', ');
    this.replaceTeam(team);
    const what = loss
      ? 'A worker ended'
      : `A worker died, or made no progress for ${this.recipe.timeoutMs} ms (timeoutMs),`;
    const hint = loss ? '' : ' To stop a worker at a breakpoint, start the pool with timeoutMs: Infinity.';
    return new SilvaError(
      'WORKER_LOST',
      `${what} while running ${systems}. The frame is incomplete. The workers are being replaced, and update() works.${hint}`,
      loss,
    );
  }

  private replaceTeam(old: Team): void {
    this.dispatch = undefined;
    const ended = old.terminate();
    const start = async (): Promise<void> => {
      await ended;
      const board = reserveBoard(this.recipe.heapLimit);
      if (!board) throw new Error('the engine has no shared memory left');
      const team = await new Team(this.recipe, board).start();
      if (JSON.stringify(team.listings) === JSON.stringify(this.catalog.listings)) {
        this.copies = team.copies;
        this.scheduler.replanAfterFrame();
        this.dispatch = this.dispatchFor(team);
        return;
      }
      await team.stop();
      throw new Error('their systems have changed since the pool started');
    };
    this.replacing = start().catch((error: Error) => {
      this.size = 0;
      this.reason = `lost workers could not be replaced: ${error.message}`;
      this.scheduler.replan();
      console.warn(`silva-ecs: everything runs on the main thread, because ${this.reason}`);
    });
  }

  private dispatchFor(team: Team): Dispatch {
    return new Dispatch(team, this.frame, this.world, this.recipe.size + 1);
  }
}
