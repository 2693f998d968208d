import type { Entity } from '../../core/src/index.js';
import { type Frame, type Kernel, systemFailed, type World } from '../../core/src/internal.js';
import * as slot from './board.js';
import { readLetter, reviveFailure } from './letter.js';
import type { Team } from './team.js';
import { cut, type RangeSink, type Share, type Wave } from './waves.js';

/** Waking a worker costs about this much, so a wave that is shorter wakes nobody. */
export const WAKE_MS: number = 0.04;

/** The main thread's side of one team's board: it posts a wave, runs ranges of it and collects what comes back. */
export class Dispatch implements RangeSink {
  readonly team: Team;
  /** How many ranges the posted wave has. */
  count = 0;
  private readonly frame: Frame;
  private readonly world: World;
  private readonly threads: number;
  private readonly owners: Share[] = [];
  private readonly kernels = new Map<Kernel, number>();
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

  /** Offers a wave's ranges to the workers. With `wake`, sleeping ones are woken however little there is. */
  post(wave: Wave, timed: boolean, wake: boolean): void {
    const { board } = this.team;
    let expectedMs = 0;
    this.timed = timed;
    this.count = 0;
    this.failure = undefined;
    for (let n = 0; n < wave.length; n++) {
      const share = wave[n];
      if (!share.due) continue;
      this.frame.begin(share.entry, share.job);
      expectedMs += share.expectedMs;
      if (share.listing >= 0 && typeof share.job.kernel !== 'string') this.shelve(share.job.kernel);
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
    const { work, kernel } = share.job;
    const at = this.rangesAt + this.count * slot.RANGE_WORDS;
    board.cover(at + slot.RANGE_WORDS);
    const { i32 } = board;
    i32[at + slot.RANGE_SYSTEM] = share.listing;
    i32[at + slot.RANGE_LIST] = work.block;
    i32[at + slot.RANGE_FROM] = from;
    i32[at + slot.RANGE_TO] = to;
    i32[at + slot.RANGE_TRACKED] = work.tracked;
    i32[at + slot.RANGE_KERNEL] = typeof kernel === 'string' ? 0 : (this.kernels.get(kernel) as number);
    i32[at + slot.RANGE_THREAD] = -1;
    i32[at + slot.RANGE_LETTER] = i32[at + slot.RANGE_ENDED] = 0;
    this.owners[this.count++] = share;
  }

  /** Runs the wave's main-thread systems. A wave that has any is a single stage, so they wait for nothing. */
  runPinned(wave: Wave): void {
    for (let n = 0; n < wave.length && this.failure === undefined; n++) {
      const share = wave[n];
      if (!share.due || share.listing >= 0) continue;
      const start = this.now();
      if (this.attempt(share, 0, share.job.work.end)) this.account(share, 0, start, this.now());
    }
  }

  /** Runs a range that the main thread has claimed, once its stage may start. */
  runRange(range: number, at: number): void {
    const { board } = this.team;
    const { i32, f64 } = board;
    if (!board.isSkipped(range)) {
      f64[at / 2 + slot.RANGE_START_TIME] = this.now();
      if (!this.attempt(this.owners[range], i32[at + slot.RANGE_FROM], i32[at + slot.RANGE_TO]))
        board.markFailed(range);
      f64[at / 2 + slot.RANGE_END_TIME] = this.now();
    }
    board.finish(at);
  }

  /** After the last range has ended: takes in commands and times, and throws if a system failed. */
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
    if (this.failure !== undefined) throw this.failure.error;
  }

  /** The systems of the earliest stage that has not ended. */
  stalledSystems(): string[] {
    const { board } = this.team;
    const open = this.owners
      .slice(0, this.count)
      .filter((_, range) => board.i32[board.rangeAt(range) + slot.RANGE_ENDED] === 0);
    return [...new Set(open.filter(({ entry }) => entry.stage === open[0].entry.stage).map(({ entry }) => entry.name))];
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
    if (!known || (position - known.position || from - known.from) < 0) this.failure = { error, position, from };
  }

  private account(share: Share, thread: number, start: number, end: number): void {
    share.spentMs += end - start;
    this.frame.probe?.range(share.entry, thread, start, end);
  }

  private now(): number {
    return this.timed ? performance.now() : 0;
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
    i32[slot.FAILED] = slot.NOTHING_FAILED;
    i32[slot.TIMED] = +this.timed;
    i32[slot.DONE] = 0;
  }

  /** Puts a kernel's bytes on the board, ahead of the ranges, the first time that it is needed. */
  private shelve(kernel: Kernel): void {
    if (this.kernels.has(kernel)) return;
    const { board } = this.team;
    const at = this.rangesAt;
    this.rangesAt += Math.ceil((kernel.bytes.length / 4 + 1) / slot.RANGE_WORDS) * slot.RANGE_WORDS;
    board.cover(this.rangesAt);
    board.i32[at] = kernel.bytes.length;
    new Uint8Array(board.i32.buffer).set(kernel.bytes, (at + 1) * 4);
    this.kernels.set(kernel, at);
  }
}
