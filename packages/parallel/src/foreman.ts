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
import { RANGE_STAGE_START, RANGE_THREAD } from './board.js';
import { Catalog } from './catalog.js';
import { Dispatch, WAKE_MS } from './dispatch.js';
import { type Recipe, Team } from './team.js';
import { awaitFor, expectAwait, waitFor } from './waiting.js';
import { Itinerary, type Wave } from './waves.js';

/** Reading the clock costs as much as a small system, so only one run in this many is timed. */
const TIMING_PERIOD = 16;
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
    const timed = this.isTimed(itinerary);
    const dispatch = itinerary.costMs < WAKE_MS ? undefined : this.readyDispatch();
    if (dispatch === undefined || !this.askGates(itinerary)) {
      const start = timed ? performance.now() : 0;
      this.frame.runInOrder(batch);
      if (timed) itinerary.costMs = performance.now() - start;
      return;
    }
    expectAwait(dispatch.team, false);
    for (let n = 0; n < itinerary.waves.length; n++) this.runWave(dispatch, itinerary.waves[n], timed);
    if (timed) learn(itinerary);
  }

  runAsync(batch: Batch): Promise<void> {
    const running = this.awaitBatch(batch);
    this.inFlight = running.catch(() => {});
    return running;
  }

  async stop(): Promise<void> {
    await this.inFlight;
    await this.replacing;
    await this.dispatch?.team.stop();
    this.size = 0;
  }

  private async awaitBatch(batch: Batch): Promise<void> {
    const { space } = this.world;
    if (this.readyDispatch() === undefined) {
      space.lock = ASYNC_LOCK;
      await this.replacing;
    }
    const { dispatch } = this;
    const itinerary = this.itineraryOf(batch);
    const timed = this.isTimed(itinerary);
    if (dispatch === undefined || !this.askGates(itinerary)) {
      this.frame.runInOrder(batch);
    } else {
      expectAwait(dispatch.team, true);
      for (const wave of itinerary.waves) await this.awaitWave(dispatch, wave, timed);
      if (timed) learn(itinerary);
    }
    space.lock = ASYNC_LOCK;
  }

  private runWave(dispatch: Dispatch, wave: Wave, timed: boolean): void {
    const { board } = dispatch.team;
    let finished = false;
    try {
      dispatch.post(wave, timed, false);
      dispatch.runPinned(wave);
      for (let range = board.claim(); range >= 0; range = board.claim()) {
        const at = board.rangeAt(range);
        board.i32[at + RANGE_THREAD] = 0;
        this.wait(dispatch, board.i32[at + RANGE_STAGE_START]);
        dispatch.runRange(range, at);
      }
      this.wait(dispatch, dispatch.count);
      dispatch.collect();
      finished = true;
    } finally {
      endWave(wave, finished);
    }
  }

  private async awaitWave(dispatch: Dispatch, wave: Wave, timed: boolean): Promise<void> {
    const { space } = this.world;
    let finished = false;
    try {
      space.lock = SYSTEM_LOCK;
      dispatch.post(wave, timed, true);
      dispatch.runPinned(wave);
      space.lock = ASYNC_LOCK;
      const start = this.frame.now();
      if (!(await awaitFor(dispatch.team, dispatch.count, this.recipe))) throw this.abandon(dispatch);
      this.frame.spent('wait', start);
      dispatch.collect();
      finished = true;
    } finally {
      endWave(wave, finished);
    }
  }

  private wait(dispatch: Dispatch, count: number): void {
    if (dispatch.team.board.spinForDone(count, 0) >= count) return;
    const start = this.frame.now();
    if (!waitFor(dispatch.team, count, this.recipe)) throw this.abandon(dispatch);
    this.frame.spent('wait', start);
  }

  /**
   * Asks every `runIf` ahead of its turn, with the registry locked. One that tries to use the registry might answer
   * otherwise at its turn; then this returns false, and the next plan makes it wait for the systems before it.
   */
  private askGates({ shares }: Itinerary): boolean {
    const { space } = this.world;
    const { refusals } = space;
    for (let n = 0; n < shares.length; n++) {
      const { entry } = shares[n];
      space.lock = n === 0 ? undefined : SYSTEM_LOCK;
      try {
        shares[n].due = this.frame.isDue(entry);
      } catch (error) {
        if (space.refusals === refusals) throw error;
      }
      if (space.refusals === refusals) continue;
      entry.gateUsesRegistry = true;
      this.replan();
      return false;
    }
    space.lock = SYSTEM_LOCK;
    return true;
  }

  private itineraryOf(batch: Batch): Itinerary {
    batch.crewNotes ??= new Itinerary(batch, this.catalog);
    return batch.crewNotes as Itinerary;
  }

  private isTimed(itinerary: Itinerary): boolean {
    const { count } = this.world.entities.rows;
    if (--itinerary.untimedRuns > 0 && count <= itinerary.population && this.frame.probe === undefined) return false;
    itinerary.untimedRuns = TIMING_PERIOD;
    itinerary.population = count + (count >> 1);
    return true;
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
    if (this.recipe.platform.mayBlock) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, TERMINATION_MS);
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
      const team = await new Team(this.recipe).start();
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

function endWave(wave: Wave, finished: boolean): void {
  for (let n = 0; n < wave.length; n++) if (wave[n].due) wave[n].job.end(finished);
}

function learn(itinerary: Itinerary): void {
  itinerary.costMs = 0;
  for (let n = 0; n < itinerary.shares.length; n++) {
    const share = itinerary.shares[n];
    if (share.due && share.job.work.words > 0) share.msPerWord = share.spentMs / share.job.work.words;
    itinerary.costMs += share.spentMs;
    share.spentMs = 0;
  }
}
