import type { Entity } from '../../core/src/index.js';
import { type Frame, systemFailed, type World } from '../../core/src/internal.js';
import * as slot from './board.js';
import { readLetter, reviveFailure } from './letter.js';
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
  /** Where each listing's kernel is on the board. */
  private readonly kernels = new Map<number, number>();
  private rangesAt = slot.HEADER_WORDS;
  private timed = false;
  /** The failure that comes first in the order of systems and rows, of those seen. */
  private failure: { error: unknown; position: number; from: number } | undefined = undefined;

  constructor(team: Team, frame: Frame, world: World, threads: number) {
    this.team = team;
    this.frame = frame;
    this.world = world;
    this.threads = threads;
  }

  /** Starts a batch. */
  open(timed: boolean): void {
    this.timed = timed;
    this.failure = undefined;
  }

  /** Ends a batch, and throws if a system failed. */
  close(): void {
    if (this.failure !== undefined) throw this.failure.error;
  }

  /** Offers a wave's ranges to the workers. With `wake`, sleeping ones are woken however little there is. */
  post(wave: Wave, wake: boolean): void {
    const { board } = this.team;
    let expectedMs = 0;
    this.count = 0;
    board.i32[slot.FAILED] = this.failure?.position ?? slot.NOTHING_FAILED;
    for (let n = 0; n < wave.length; n++) {
      if (!wave[n].due) continue;
      this.begin(wave[n]);
      expectedMs += wave[n].expectedMs;
    }
    for (let n = 0, stageStart = 0; n < wave.length; n++) {
      if (wave[n].due && wave[n].listing >= 0) cut(wave[n], this.threads, this);
      if (n + 1 < wave.length && wave[n + 1].entry.stage === wave[n].entry.stage) continue;
      this.closeStage(stageStart);
      stageStart = this.count;
    }
    this.writeHeader();
    Atomics.add(board.i32, slot.LIMIT, this.count);
    const worthWaking = this.count > 0 && (wake || expectedMs >= WAKE_MS);
    if (worthWaking && Atomics.load(board.i32, slot.SLEEPERS) > 0) Atomics.notify(board.i32, slot.LIMIT, this.count);
  }

  addRange(share: Share, from: number, to: number): void {
    const { board } = this.team;
    const { work } = share.job;
    const at = this.rangesAt + this.count * slot.RANGE_WORDS;
    board.cover(at + slot.RANGE_WORDS);
    const { i32 } = board;
    i32[at + slot.RANGE_SYSTEM] = share.listing;
    i32[at + slot.RANGE_LIST] = work.block;
    i32[at + slot.RANGE_FROM] = from;
    i32[at + slot.RANGE_TO] = to;
    i32[at + slot.RANGE_TRACKED] = work.tracked;
    i32[at + slot.RANGE_KERNEL] = this.kernels.get(share.listing) ?? 0;
    i32[at + slot.RANGE_POSITION] = share.entry.position;
    i32[at + slot.RANGE_THREAD] = -1;
    i32[at + slot.RANGE_LETTER] = i32[at + slot.RANGE_ENDED] = 0;
    this.owners[this.count++] = share;
  }

  /** Runs the wave's main-thread systems. A wave that has any is a single stage, so they wait for nothing. */
  runPinned(wave: Wave): void {
    for (let n = 0; n < wave.length; n++) {
      const share = wave[n];
      if (!share.due || share.listing >= 0 || this.team.board.isSkipped(share.entry.position)) continue;
      const start = this.now();
      if (this.attempt(share, 0, share.job.work.end)) this.account(share, 0, start, this.now());
    }
  }

  /** Runs a range that the main thread has claimed, once its stage may start. */
  runRange(range: number, at: number): void {
    const { board } = this.team;
    const { i32, f64 } = board;
    if (!board.isSkipped(i32[at + slot.RANGE_POSITION])) {
      f64[at / 2 + slot.RANGE_START_TIME] = this.now();
      this.attempt(this.owners[range], i32[at + slot.RANGE_FROM], i32[at + slot.RANGE_TO]);
      f64[at / 2 + slot.RANGE_END_TIME] = this.now();
    }
    board.finish(at);
  }

  /** After the last range has ended: takes in commands, failures and times. */
  collect(): void {
    const { board } = this.team;
    for (let range = 0; range < this.count; range++) {
      const at = board.rangeAt(range);
      const share = this.owners[range];
      if (board.i32[at + slot.RANGE_LETTER] !== 0) this.receive(share, at);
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
    for (let n = 0; n < wave.length; n++) if (wave[n].due) wave[n].job.end(whole && wave[n].entry.position < failed);
  }

  /** The systems of the earliest stage that has not ended. */
  stalledSystems(): string[] {
    const { board } = this.team;
    const open = this.owners
      .slice(0, this.count)
      .filter((_, range) => board.i32[board.rangeAt(range) + slot.RANGE_ENDED] === 0);
    return [...new Set(open.filter(({ entry }) => entry.stage === open[0].entry.stage).map(({ entry }) => entry.name))];
  }

  private begin(share: Share): void {
    const { entry, job, listing } = share;
    try {
      job.refresh();
      this.frame.begin(entry, job, this.threads);
      const { kernel } = job.backend;
      if (listing >= 0 && kernel !== undefined && !this.kernels.has(listing)) {
        this.shelve(listing, kernel.bytes);
      }
    } catch (error) {
      this.fail(share, 0, error);
    }
  }

  private receive(share: Share, at: number): void {
    const { board } = this.team;
    const from = board.i32[at + slot.RANGE_FROM];
    const { words, refs, failure } = readLetter(board, board.i32[at + slot.RANGE_LETTER]);
    if (failure === '') {
      this.frame.queue.receive(share.entry, from, words, refs);
      return;
    }
    const { entity, cause } = reviveFailure(failure);
    this.fail(share, from, systemFailed(`The system ${share.entry.name}`, entity as Entity, cause));
  }

  private attempt(share: Share, from: number, to: number): boolean {
    try {
      this.frame.runRange(share.entry, share.job, from, to);
      return true;
    } catch (error) {
      this.fail(share, from, error);
      return false;
    }
  }

  private fail({ entry: { position } }: Share, from: number, error: unknown): void {
    const known = this.failure;
    this.team.board.markFailed(position);
    if (!known || (position - known.position || from - known.from) < 0) this.failure = { error, position, from };
  }

  private account(share: Share, thread: number, start: number, end: number): void {
    share.spentMs += end - start;
    this.frame.probe?.range(share.entry, thread, start, end);
  }

  private now(): number {
    return this.timed ? this.timer.now() : 0;
  }

  private closeStage(start: number): void {
    const { i32 } = this.team.board;
    for (let range = start; range < this.count; range++) {
      const at = this.rangesAt + range * slot.RANGE_WORDS;
      i32[at + slot.RANGE_STAGE_START] = start;
      i32[at + slot.RANGE_STAGE_END] = this.count;
    }
  }

  private writeHeader(): void {
    const { i32, f64 } = this.team.board;
    const { time } = this.frame;
    f64[slot.HEAP_BYTES] = this.world.space.heap.bytes;
    f64[slot.DT] = time.dt;
    f64[slot.FRAME] = time.frame;
    f64[slot.STEP] = time.step;
    f64[slot.SEED] = time.seed;
    i32[slot.FIRST] = i32[slot.LIMIT];
    i32[slot.RANGES] = this.rangesAt;
    i32[slot.OUTBOX] = (this.rangesAt + this.count * slot.RANGE_WORDS) / 2;
    i32[slot.TIMED] = +this.timed;
    i32[slot.DONE] = 0;
  }

  /** Puts a kernel's bytes on the board, ahead of the ranges. */
  private shelve(listing: number, bytes: Uint8Array): void {
    const { board } = this.team;
    const at = this.rangesAt;
    this.rangesAt += Math.ceil((bytes.length / 4 + 1) / slot.RANGE_WORDS) * slot.RANGE_WORDS;
    board.cover(this.rangesAt);
    board.i32[at] = bytes.length;
    new Uint8Array(board.i32.buffer).set(bytes, (at + 1) * 4);
    this.kernels.set(listing, at);
  }
}
