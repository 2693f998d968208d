import { SilvaError } from '../../base/src/index.js';
import type { System } from '../../core/src/index.js';
import {
  ASYNC_LOCK,
  type Batch,
  type Crew,
  type Frame,
  type Internals,
  SYSTEM_LOCK,
  type World,
} from '../../core/src/internal.js';
import { newBoard, RANGE_STAGE_START, RANGE_THREAD } from './board.js';
import { Catalog } from './catalog.js';
import { Dispatch } from './dispatch.js';
import { type Recipe, Team } from './team.js';
import { awaitFor, expectAwait, waitFor } from './waiting.js';
import { Itinerary, type Wave } from './waves.js';

/** Long enough for a worker that was told to end to notice. */
const TERMINATION_MS = 25;

/** Runs a registry's batches on a team of workers, and replaces the team when it loses one. */
export class Foreman implements Crew {
  size: number;
  /** Why there are no workers any more, if they could not be replaced. */
  reason: string | undefined = undefined;
  private readonly recipe: Recipe;
  private readonly frame: Frame;
  private readonly world: World;
  private readonly replan: () => void;
  private readonly catalog: Catalog;
  /** Absent while a new team starts. */
  private dispatch: Dispatch | undefined;
  private replacing: Promise<void> | undefined = undefined;
  private inFlight: Promise<unknown> | undefined = undefined;

  constructor(recipe: Recipe, team: Team, { world, scheduler }: Internals) {
    this.size = recipe.size;
    this.recipe = recipe;
    this.frame = scheduler.frame;
    this.world = world;
    this.replan = () => scheduler.replan();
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

  run(batch: Batch): void {
    const itinerary = this.itineraryOf(batch);
    const { count } = this.world.entities.rows;
    if (itinerary.staysLight(count)) this.frame.runInOrder(batch);
    else if (this.askGates(itinerary, batch)) this.runDue(itinerary, count);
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
    if (dispatch === undefined) {
      this.runHere(itinerary, itinerary.shares.length, timed);
    } else {
      expectAwait(dispatch.team, false);
      dispatch.open(timed);
      for (let n = 0; n < itinerary.waves.length; n++) this.runWave(dispatch, itinerary.waves[n]);
      dispatch.close();
    }
    if (timed) itinerary.learn(count);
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
    } else if (this.askGates(itinerary, batch)) {
      const { count } = this.world.entities.rows;
      const timed = itinerary.weigh(count) || this.frame.probe !== undefined;
      expectAwait(dispatch.team, true);
      dispatch.open(timed);
      for (const wave of itinerary.waves) await this.awaitWave(dispatch, wave);
      dispatch.close();
      if (timed) itinerary.learn(count);
    }
    space.lock = ASYNC_LOCK;
  }

  /** Runs those of the first `count` systems that are due, in order on this thread. */
  private runHere({ shares }: Itinerary, count: number, timed: boolean): void {
    for (let n = 0; n < count; n++) {
      const share = shares[n];
      if (!share.due) continue;
      const start = timed ? performance.now() : 0;
      this.frame.runWhole(share.entry);
      if (timed) share.spentMs = performance.now() - start;
    }
  }

  private runWave(dispatch: Dispatch, wave: Wave): void {
    const { board } = dispatch.team;
    let whole = false;
    try {
      dispatch.post(wave, false);
      dispatch.runPinned(wave);
      for (let range = board.claim(); range >= 0; range = board.claim()) {
        const at = board.rangeAt(range);
        board.i32[at + RANGE_THREAD] = 0;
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

  /**
   * Asks every `runIf` ahead of its turn, with the registry locked. One that throws, or tries to use the registry, might
   * answer otherwise at its turn. Then this runs the whole batch in order and returns false. From the next plan on, one
   * that uses the registry waits for the systems before it.
   */
  private askGates(itinerary: Itinerary, batch: Batch): boolean {
    const { shares } = itinerary;
    const { space } = this.world;
    const { refusals } = space;
    for (let n = 0; n < shares.length; n++) {
      const { entry } = shares[n];
      space.lock = n === 0 ? undefined : SYSTEM_LOCK;
      try {
        shares[n].due = this.frame.isDue(entry);
        if (space.refusals === refusals) continue;
      } catch (error) {
        if (n === 0) throw error;
      }
      if (space.refusals !== refusals) {
        entry.gateUsesRegistry = true;
        this.replan();
      }
      this.runHere(itinerary, n, false);
      this.frame.runInOrder(batch, n);
      return false;
    }
    space.lock = SYSTEM_LOCK;
    return true;
  }

  private itineraryOf(batch: Batch): Itinerary {
    batch.crewNotes ??= new Itinerary(batch, this.catalog);
    return batch.crewNotes as Itinerary;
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
    return new SilvaError(
      'WORKER_LOST',
      `${what} while running ${systems}. The frame is incomplete. The workers are being replaced, and update() works.`,
      loss,
    );
  }

  private replaceTeam(old: Team): void {
    this.dispatch = undefined;
    const ended = old.terminate();
    const start = async (): Promise<void> => {
      await ended;
      const board = newBoard();
      if (!board) throw new Error('the engine has no shared memory left');
      const team = await new Team(this.recipe, board).start();
      if (JSON.stringify(team.listings) === JSON.stringify(this.catalog.listings)) {
        this.dispatch = this.dispatchFor(team);
        return;
      }
      await team.stop();
      throw new Error('their systems have changed since the pool started');
    };
    this.replacing = start().catch((error: Error) => {
      this.size = 0;
      this.reason = `lost workers could not be replaced: ${error.message}`;
      this.replan();
      console.warn(`silva-ecs: everything runs on the main thread, because ${this.reason}`);
    });
  }

  private dispatchFor(team: Team): Dispatch {
    return new Dispatch(team, this.frame, this.world, this.recipe.size + 1);
  }
}
