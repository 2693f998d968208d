import { type Entity, NULL_ENTITY } from '../../core/src/index.js';
import { type Frame, type SystemRunner, systemFailed, type World } from '../../core/src/internal.js';
import * as slot from './board.js';
import { FusedRanges } from './fused-ranges.js';
import { readLetter, reviveFailure } from './letter.js';
import { Shelf } from './shelf.js';
import type { Team } from './team.js';
import { cut, type RangeSink, type Share, WAKE_MS, type Wave } from './waves.js';

/**
 * The main thread's side of one team's board: it posts a wave, runs ranges of it and collects what comes back. Stages
 * are not in running order, so a failure stops only the systems after it in that order. The rest of the batch still
 * runs, and the error thrown is the one that a single thread would have met.
 */
export class Dispatch implements RangeSink {
  readonly team: Team;
  /** How many ranges the posted wave has. */
  count = 0;
  private readonly frame: Frame;
  private readonly world: World;
  /** In Node the global is a getter, which costs more than reading the time. */
  private readonly timer = performance;
  private readonly threads: number;
  private readonly owners: Share[] = [];
  /** The ranges begin where it ends. */
  private readonly shelf: Shelf;
  private readonly fused: FusedRanges;
  /** The first range after the last barrier. */
  private stageStart = 0;
  private timed = false;
  /** The failure that comes first in the order of systems and rows, of those seen. */
  private failure: { error: unknown; position: number; from: number } | undefined = undefined;

  constructor(team: Team, frame: Frame, world: World, threads: number) {
    this.team = team;
    this.frame = frame;
    this.world = world;
    this.threads = threads;
    this.shelf = new Shelf(team.board);
    this.fused = new FusedRanges(team.board, this);
  }

  /** Starts a batch. */
  open(timed: boolean): void {
    this.timed = timed;
    this.failure = undefined;
  }

  /** Ends a batch, whose systems are given in running order: delivers their outputs, and throws if one failed. */
  close(shares: readonly Share[]): void {
    const failed = this.failure?.position ?? slot.NOTHING_FAILED;
    for (let n = 0; n < shares.length; n++) {
      if (shares[n].due && shares[n].scheduled.position < failed) shares[n].bound.deliver();
    }
    if (this.failure !== undefined) throw this.failure.error;
  }

  /** Offers a wave's ranges to the workers. With `wake`, sleeping ones are woken however little there is. */
  post(wave: Wave, wake: boolean): void {
    const { board } = this.team;
    let expectedMs = 0;
    this.count = this.stageStart = 0;
    this.shelf.clearIfFull();
    board.i32[slot.FAILED] = this.failure?.position ?? slot.NOTHING_FAILED;
    for (let n = 0; n < wave.length; n++) {
      if (!wave[n].due) continue;
      this.begin(wave[n]);
      expectedMs += wave[n].expectedMs;
    }
    for (let n = 0; n < wave.length; n++) {
      if (wave[n].listing >= 0) cut(wave[n], this.threads, this);
      if (n + 1 < wave.length && wave[n + 1].stage === wave[n].stage) continue;
      this.addBarrier();
    }
    this.writeHeader();
    Atomics.add(board.i32, slot.LIMIT, this.count);
    const worthWaking = this.count > 0 && (wake || expectedMs >= WAKE_MS);
    if (worthWaking && Atomics.load(board.i32, slot.SLEEPERS) > 0) Atomics.notify(board.i32, slot.LIMIT, this.count);
  }

  addRange(share: Share, from: number, to: number): void {
    const { board } = this.team;
    const { work, workspaces } = share.bound;
    const at = this.shelf.end + this.count * slot.RANGE_WORDS;
    board.cover(at + slot.RANGE_WORDS);
    const { i32 } = board;
    i32[at + slot.RANGE_SYSTEM] = share.listing;
    i32[at + slot.RANGE_LIST] = work.block;
    i32[at + slot.RANGE_FROM] = from;
    i32[at + slot.RANGE_TO] = to;
    i32[at + slot.RANGE_TRACKED] = work.tracked;
    i32[at + slot.RANGE_KERNEL] = share.kernelAt;
    i32[at + slot.RANGE_WORKSPACE] = workspaces.address;
    i32[at + slot.RANGE_WORKSPACE_STRIDE] = workspaces.stride;
    i32[at + slot.RANGE_HANDS_BACK] = share.handsBack;
    i32[at + slot.RANGE_POSITION] = share.scheduled.position;
    i32[at + slot.RANGE_THREAD] = -1;
    i32[at + slot.RANGE_PARTS] = 1;
    i32[at + slot.RANGE_STRIDE] = share.bound.runner.stride;
    i32[at + slot.RANGE_ID] = share.bound.runner.id;
    i32[at + slot.RANGE_LOGS] = +share.bound.logs;
    i32[at + slot.RANGE_LETTER] = i32[at + slot.RANGE_ENDED] = i32[at + slot.RANGE_LEFT_ROWS] = 0;
    this.owners[this.count++] = share;
  }

  fuse(count: number): void {
    const first = this.shelf.end + (this.count - count) * slot.RANGE_WORDS;
    for (let n = 0; n < count; n++)
      this.team.board.i32[first + n * slot.RANGE_WORDS + slot.RANGE_PARTS] = n === 0 ? count : 0;
  }

  runnerFor(at: number): SystemRunner {
    return this.ownerAt(at).bound.runner;
  }

  addBarrier(): void {
    const { i32 } = this.team.board;
    for (let range = this.stageStart; range < this.count; range++) {
      const at = this.shelf.end + range * slot.RANGE_WORDS;
      i32[at + slot.RANGE_STAGE_START] = this.stageStart;
      i32[at + slot.RANGE_STAGE_END] = this.count;
    }
    this.stageStart = this.count;
  }

  /** Runs the wave's main-thread systems. A wave that has any is a single stage, so they wait for nothing. */
  runPinned(wave: Wave): void {
    for (let n = 0; n < wave.length; n++) {
      const share = wave[n];
      if (!share.due || share.listing >= 0 || this.team.board.isSkipped(share.scheduled.position)) continue;
      const start = this.now();
      if (this.attempt(share, 0, share.bound.work.end, false) !== 'failed') this.account(share, 0, start, this.now());
    }
  }

  /** Runs a range that the main thread has claimed, once its stage may start. */
  runRange(range: number, at: number): void {
    const { board } = this.team;
    const { i32, f64 } = board;
    const parts = i32[at + slot.RANGE_PARTS];
    if (parts > 1) {
      this.runFused(at);
    } else if (parts === 1 && !board.isSkipped(i32[at + slot.RANGE_POSITION])) {
      f64[at / 2 + slot.RANGE_START_TIME] = this.now();
      const outcome = this.attempt(this.owners[range], i32[at + slot.RANGE_FROM], i32[at + slot.RANGE_TO], false);
      if (outcome === 'left rows') board.markLeftRows(at);
      f64[at / 2 + slot.RANGE_END_TIME] = this.now();
    }
    board.finish(at);
  }

  /** After the last range has ended: takes in commands, failures and times, and runs the rows that were left. */
  collect(): void {
    const { board } = this.team;
    for (let range = 0; range < this.count; range++) {
      const at = board.rangeAt(range);
      const share = this.owners[range];
      if (board.i32[at + slot.RANGE_LETTER] !== 0) this.receive(share, at);
      if (board.i32[at + slot.RANGE_LEFT_ROWS] !== 0) this.runLeftRows(share, at);
      if (!this.timed || board.i32[slot.FAILED] !== slot.NOTHING_FAILED) continue;
      const { f64, i32 } = board;
      this.account(
        share,
        i32[at + slot.RANGE_THREAD],
        f64[at / 2 + slot.RANGE_START_TIME],
        f64[at / 2 + slot.RANGE_END_TIME],
      );
    }
  }

  /** Stamps what a wave wrote. `whole` says that no worker was lost in it. */
  settle(wave: Wave, whole: boolean): void {
    const failed = this.team.board.i32[slot.FAILED];
    for (let n = 0; n < wave.length; n++)
      if (wave[n].due) wave[n].bound.end(whole && wave[n].scheduled.position < failed);
  }

  /** The systems of the earliest stage that has not ended. */
  stalledSystems(): string[] {
    const { board } = this.team;
    const open = this.owners
      .slice(0, this.count)
      .filter((_, range) => board.i32[board.rangeAt(range) + slot.RANGE_ENDED] === 0);
    return [...new Set(open.filter(({ stage }) => stage === open[0].stage).map(({ scheduled }) => scheduled.name))];
  }

  private ownerAt(at: number): Share {
    return this.owners[(at - this.shelf.end) / slot.RANGE_WORDS];
  }

  private runFused(first: number): void {
    const { fused, frame } = this;
    const { i32 } = this.team.board;
    try {
      fused.run(first, frame.time, this.now());
      const logger = fused.logger(first);
      frame.queue.seal(this.ownerAt(logger).scheduled, i32[logger + slot.RANGE_FROM]);
    } catch (error) {
      const share = this.ownerAt(fused.current);
      this.fail(
        share,
        i32[fused.current + slot.RANGE_FROM],
        systemFailed(`The system ${share.scheduled.name}`, NULL_ENTITY, error),
      );
    }
  }

  private begin(share: Share): void {
    const { scheduled, bound, listing } = share;
    try {
      const { kernel } = bound.backend;
      this.frame.begin(scheduled, bound, listing >= 0 ? this.threads : 1);
      bound.runner.leavesDeferred = share.handsBack !== slot.HAND_BACK.none;
      share.kernelAt = listing >= 0 && kernel !== undefined ? this.shelf.placeOf(kernel) : 0;
    } catch (error) {
      // It may lack its workspace or its kernel, so none of it may run.
      share.due = false;
      bound.end(false);
      this.fail(share, 0, error);
    }
  }

  /** A system's ranges are in row order, so these rows run in that order too, and none runs after one that failed. */
  private runLeftRows(share: Share, at: number): void {
    const { board } = this.team;
    const { position, name } = share.scheduled;
    if (board.isSkipped(position) || this.failure?.position === position) return;
    const from = board.i32[at + slot.RANGE_FROM];
    const start = this.now();
    if (this.attempt(share, from, board.i32[at + slot.RANGE_TO], true) === 'failed') return;
    if (this.timed) this.account(share, 0, start, this.now());
    if (share.handsBack !== slot.HAND_BACK.failures) return;
    // Later systems have been skipped, so the frame cannot go on.
    const cause = new Error('it failed on an outer value that has changed since, while updateAsync() was waiting');
    this.fail(share, from, systemFailed(`The system ${name}`, NULL_ENTITY, cause));
  }

  private receive(share: Share, at: number): void {
    const { board } = this.team;
    const from = board.i32[at + slot.RANGE_FROM];
    const { words, refs, failure } = readLetter(board, this.team.pipe, at);
    if (failure === '') {
      this.frame.queue.receive(share.scheduled, from, words, refs);
      return;
    }
    const { entity, cause } = reviveFailure(failure);
    this.fail(share, from, systemFailed(`The system ${share.scheduled.name}`, entity as Entity, cause));
  }

  private attempt(share: Share, from: number, to: number, deferred: boolean): 'done' | 'left rows' | 'failed' {
    try {
      return this.frame.runRange(share.scheduled, share.bound, from, to, deferred) ? 'left rows' : 'done';
    } catch (error) {
      this.fail(share, from, error);
      return 'failed';
    }
  }

  private fail({ scheduled: { position } }: Share, from: number, error: unknown): void {
    const known = this.failure;
    this.team.board.markFailed(position);
    if (!known || (position - known.position || from - known.from) < 0) this.failure = { error, position, from };
  }

  private account(share: Share, thread: number, start: number, end: number): void {
    share.spentMs += end - start;
    this.frame.probe?.range(share.scheduled, thread, start, end);
  }

  private now(): number {
    return this.timed ? this.timer.now() : 0;
  }

  private writeHeader(): void {
    const { i32, f64 } = this.team.board;
    const { time } = this.frame;
    f64[slot.HEAP_BYTES] = this.world.space.heap.bytes;
    f64[slot.DT] = time.dt;
    f64[slot.FRAME] = time.frame;
    f64[slot.TICK] = time.tick;
    f64[slot.COUNTER] = time.counter;
    f64[slot.SEED] = time.seed;
    i32[slot.FIRST] = i32[slot.LIMIT];
    i32[slot.RANGES] = this.shelf.end;
    i32[slot.OUTBOX] = (this.shelf.end + this.count * slot.RANGE_WORDS) / 2;
    i32[slot.TIMED] = +this.timed;
    i32[slot.DONE] = 0;
  }
}
