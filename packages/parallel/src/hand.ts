import type { Endpoint } from 'comlink';
import { NULL_ENTITY } from '../../core/src/index.js';
import { CommandLog, type FrameTime, KernelRunner, newFrameTime, refsAsText, Views } from '../../core/src/internal.js';
import * as slot from './board.js';
import { Board } from './board.js';
import { type BoardMemory, currentBuffer } from './board-memory.js';
import { FusedRanges } from './fused-ranges.js';
import { describeFailure, writeLetter } from './letter.js';
import { type Platform, STAGE_ENDED } from './platform.js';
import { Instances } from './shelf.js';

/** What a worker needs to take ranges. */
export interface Posting {
  readonly heap: WebAssembly.Memory;
  readonly board: BoardMemory;
  /** From 1; the main thread is 0. */
  readonly thread: number;
  /** How many times to look for work before sleeping. */
  readonly spins: number;
  /** The main thread's `performance.timeOrigin`. */
  readonly timeOrigin: number;
}

/** Makes a thread's runner for one of the systems that it has loaded. */
export type RunnerMaker = (views: Views, log: CommandLog) => KernelRunner;

const BREATH_MS = 250;

/** A worker's side of the board: it claims ranges and runs them until the pool stops. */
export class Hand {
  private readonly makers: readonly RunnerMaker[];
  private readonly posting: Posting;
  private readonly parent: Endpoint;
  private readonly board: Board;
  private readonly views: Views;
  /** In Node the global is a getter, which costs more than reading the time. */
  private readonly timer = performance;
  private readonly log = new CommandLog();
  /** By listing; and for unlisted systems, by their place in running order. */
  private readonly runners: (KernelRunner | undefined)[] = [];
  private readonly unlisted: (KernelRunner | undefined)[] = [];
  private readonly kernels: Instances;
  private readonly fused: FusedRanges;
  private readonly time: FrameTime = newFrameTime();
  /** Added to this thread's clock, it gives the main thread's. */
  private readonly clockOffset: number;

  constructor(makers: readonly RunnerMaker[], posting: Posting, parent: Endpoint) {
    this.makers = makers;
    this.posting = posting;
    this.parent = parent;
    this.board = new Board(posting.board);
    this.views = new Views(posting.heap, posting.heap.buffer);
    this.kernels = new Instances(this.board, this.views, this.log);
    this.fused = new FusedRanges(this.board, this);
    this.clockOffset = performance.timeOrigin - posting.timeOrigin;
  }

  async work({ breathe, onExit }: Pick<Platform, 'breathe' | 'onExit'>): Promise<void> {
    onExit?.(() => Atomics.store(this.board.i32, slot.EXITED, 1));
    // After work a breath is owed; once it is taken, an idle worker sleeps with no timer.
    while (this.takeRanges(breathe !== undefined)) await breathe?.();
  }

  /** Returns true when it is time for a breath, and false when the pool stops. */
  private takeRanges(breathes: boolean): boolean {
    const { board } = this;
    let due = Infinity;
    while (Atomics.load(board.i32, slot.STOPPING) === 0) {
      const limit = Atomics.load(board.i32, slot.LIMIT);
      const range = board.claim();
      if (range >= 0) {
        this.runRange(range);
        if (breathes && due === Infinity) due = performance.now() + BREATH_MS;
      } else if (!this.spinForWork(limit)) {
        const left = due === Infinity ? due : due - performance.now();
        if (left <= 0) return true;
        Atomics.add(board.i32, slot.SLEEPERS, 1);
        Atomics.wait(board.i32, slot.LIMIT, limit, left);
        Atomics.sub(board.i32, slot.SLEEPERS, 1);
      }
    }
    return false;
  }

  private spinForWork(limit: number): boolean {
    const { i32 } = this.board;
    for (let left = this.posting.spins; left > 0; left--) if (Atomics.load(i32, slot.LIMIT) !== limit) return true;
    return Atomics.load(i32, slot.STOPPING) !== 0;
  }

  private runRange(range: number): void {
    const { board, posting } = this;
    const at = board.rangeAt(range);
    const start = board.i32[at + slot.RANGE_STAGE_START];
    const parts = board.i32[at + slot.RANGE_PARTS];
    if (parts > 0) board.i32[at + slot.RANGE_THREAD] = posting.thread;
    for (let done = board.spinForDone(start, posting.spins); done < start; done = Atomics.load(board.i32, slot.DONE)) {
      if (Atomics.load(board.i32, slot.STOPPING) !== 0) return;
      Atomics.wait(board.i32, slot.DONE, done, BREATH_MS);
    }
    if (parts > 0 && !board.isSkipped(board.i32[at + slot.RANGE_POSITION])) this.execute(at);
    const announce = board.i32[slot.WANTS_MESSAGE] !== 0;
    if (board.finish(at) && announce) this.parent.postMessage(STAGE_ENDED);
  }

  private execute(at: number): void {
    const { board, log, time, views, fused } = this;
    const { i32, f64 } = board;
    const timed = i32[slot.TIMED] !== 0;
    let runner: KernelRunner | undefined;
    let failure = '';
    const isFused = i32[at + slot.RANGE_PARTS] > 1;
    /** The range that a letter is from. */
    let sender = at;
    time.dt = f64[slot.DT];
    time.frame = f64[slot.FRAME];
    time.tick = f64[slot.TICK];
    time.counter = f64[slot.COUNTER];
    time.seed = f64[slot.SEED];
    try {
      if (views.bytes < f64[slot.HEAP_BYTES]) views.attach(currentBuffer(this.posting.heap, f64[slot.HEAP_BYTES]));
      if (isFused) {
        fused.run(at, time, timed ? this.timer.now() + this.clockOffset : 0);
        sender = fused.logger(at);
      } else {
        runner = this.runnerFor(at);
        this.runAlone(runner, at, timed);
      }
    } catch (error) {
      if (isFused) sender = fused.current;
      board.markFailed(board.i32[sender + slot.RANGE_POSITION]);
      failure = describeFailure(runner?.entity ?? NULL_ENTITY, error);
      log.clear();
    }
    if (log.length === 0 && failure === '') return;
    const letter = { words: log.words.subarray(0, log.length), refs: refsAsText(log.refs), failure };
    writeLetter(board, sender, letter);
    log.clear();
  }

  private runAlone(runner: KernelRunner, at: number, timed: boolean): void {
    const { board } = this;
    const { i32, f64 } = board;
    if (timed) f64[at / 2 + slot.RANGE_START_TIME] = this.timer.now() + this.clockOffset;
    const left = runner.run(
      this.time,
      i32[at + slot.RANGE_LIST],
      i32[at + slot.RANGE_FROM],
      i32[at + slot.RANGE_TO],
      i32[at + slot.RANGE_TRACKED],
    );
    if (left) board.markLeftRows(at);
    if (timed) f64[at / 2 + slot.RANGE_END_TIME] = this.timer.now() + this.clockOffset;
  }

  runnerFor(at: number): KernelRunner {
    const { i32 } = this.board;
    const listing = i32[at + slot.RANGE_SYSTEM];
    const kernel = i32[at + slot.RANGE_KERNEL];
    const isListed = listing !== slot.UNLISTED;
    const runners = isListed ? this.runners : this.unlisted;
    const key = isListed ? listing : i32[at + slot.RANGE_POSITION];
    runners[key] ??= isListed ? this.makers[listing](this.views, this.log) : new KernelRunner(this.views);
    const runner = runners[key];
    runner.stride = i32[at + slot.RANGE_STRIDE];
    runner.id = i32[at + slot.RANGE_ID];
    runner.kernel = kernel === 0 ? undefined : this.kernels.at(kernel);
    runner.workspace = i32[at + slot.RANGE_WORKSPACE] + this.posting.thread * i32[at + slot.RANGE_WORKSPACE_STRIDE];
    runner.leavesDeferred = i32[at + slot.RANGE_HANDS_BACK] !== slot.HAND_BACK.none;
    return runner;
  }
}
