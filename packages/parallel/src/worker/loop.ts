import type { Endpoint } from 'comlink';
import { NULL_ENTITY } from '../../../core/src/index.js';
import {
  CommandLog,
  type FrameTime,
  KernelRunner,
  newFrameTime,
  refsAsText,
  Views,
} from '../../../core/src/internal.js';
import { type Platform, STAGE_ENDED } from '../platform/platform.js';
import { FusedRanges } from '../queue/fused-ranges.js';
import { KernelInstances } from '../queue/kernel-table.js';
import { currentBuffer, type QueueMemory } from '../queue/memory.js';
import { describeFailure, writeResult } from '../queue/result.js';
import * as slot from '../queue/work-queue.js';
import { WorkQueue } from '../queue/work-queue.js';

/** What a worker needs to take ranges. */
export interface WorkerInit {
  readonly heap: WebAssembly.Memory;
  readonly queue: QueueMemory;
  /** From 1; the main thread is 0. */
  readonly thread: number;
  /** How many times to look for work before sleeping. */
  readonly spins: number;
  /** The main thread's `performance.timeOrigin`. */
  readonly timeOrigin: number;
}

/** Makes a thread's runner for one of the systems that it has loaded. */
export type RunnerMaker = (views: Views, log: CommandLog) => KernelRunner;

const YIELD_MS = 250;

/** A worker's side of the queue: it claims ranges and runs them until the pool stops. */
export class WorkerLoop {
  private readonly makers: readonly RunnerMaker[];
  private readonly init: WorkerInit;
  private readonly parent: Endpoint;
  private readonly queue: WorkQueue;
  private readonly views: Views;
  /** In Node the global is a getter, which costs more than reading the time. */
  private readonly timer = performance;
  private readonly log = new CommandLog();
  /** By export index; and for systems of which the worker has only the kernel, by their place in running order. */
  private readonly runners: (KernelRunner | undefined)[] = [];
  private readonly kernelRunners: (KernelRunner | undefined)[] = [];
  private readonly kernels: KernelInstances;
  private readonly fused: FusedRanges;
  private readonly time: FrameTime = newFrameTime();
  /** Added to this thread's clock, it gives the main thread's. */
  private readonly clockOffset: number;

  constructor(makers: readonly RunnerMaker[], init: WorkerInit, parent: Endpoint) {
    this.makers = makers;
    this.init = init;
    this.parent = parent;
    this.queue = new WorkQueue(init.queue);
    this.views = new Views(init.heap, init.heap.buffer);
    this.kernels = new KernelInstances(this.queue, this.views, this.log);
    this.fused = new FusedRanges(this.queue, this);
    this.clockOffset = performance.timeOrigin - init.timeOrigin;
  }

  async work({ yieldToEventLoop, onExit }: Pick<Platform, 'yieldToEventLoop' | 'onExit'>): Promise<void> {
    onExit?.(() => Atomics.store(this.queue.i32, slot.EXITED, 1));
    // A worker yields once after it has worked. From then on it sleeps with no timer.
    while (this.takeRanges(yieldToEventLoop !== undefined)) await yieldToEventLoop?.();
  }

  /** Returns true when it is time to yield to the event loop, and false when the pool stops. */
  private takeRanges(yields: boolean): boolean {
    const { queue } = this;
    let due = Infinity;
    while (Atomics.load(queue.i32, slot.STOPPING) === 0) {
      const limit = Atomics.load(queue.i32, slot.LIMIT);
      const range = queue.claim();
      if (range >= 0) {
        this.runRange(range);
        if (yields && due === Infinity) due = performance.now() + YIELD_MS;
      } else if (!this.spinForWork(limit)) {
        const left = due === Infinity ? due : due - performance.now();
        if (left <= 0) return true;
        Atomics.add(queue.i32, slot.SLEEPERS, 1);
        Atomics.wait(queue.i32, slot.LIMIT, limit, left);
        Atomics.sub(queue.i32, slot.SLEEPERS, 1);
      }
    }
    return false;
  }

  private spinForWork(limit: number): boolean {
    const { i32 } = this.queue;
    for (let left = this.init.spins; left > 0; left--) if (Atomics.load(i32, slot.LIMIT) !== limit) return true;
    return Atomics.load(i32, slot.STOPPING) !== 0;
  }

  private runRange(range: number): void {
    const { queue, init } = this;
    const at = queue.rangeAt(range);
    const start = queue.i32[at + slot.RANGE_STAGE_START];
    const parts = queue.i32[at + slot.RANGE_PARTS];
    if (parts > 0) queue.i32[at + slot.RANGE_THREAD] = init.thread;
    for (let done = queue.spinForDone(start, init.spins); done < start; done = Atomics.load(queue.i32, slot.DONE)) {
      if (Atomics.load(queue.i32, slot.STOPPING) !== 0) return;
      Atomics.wait(queue.i32, slot.DONE, done, YIELD_MS);
    }
    if (parts > 0 && !queue.isSkipped(queue.i32[at + slot.RANGE_POSITION])) this.execute(at);
    const announce = queue.i32[slot.WANTS_MESSAGE] !== 0;
    if (queue.finish(at) && announce) this.parent.postMessage(STAGE_ENDED);
  }

  private execute(at: number): void {
    const { queue, log, time, views, fused } = this;
    const { i32, f64 } = queue;
    const timed = i32[slot.TIMED] !== 0;
    let runner: KernelRunner | undefined;
    let failure = '';
    const isFused = i32[at + slot.RANGE_PARTS] > 1;
    /** The range that the result is for. */
    let sender = at;
    time.dt = f64[slot.DT];
    time.frame = f64[slot.FRAME];
    time.tick = f64[slot.TICK];
    time.counter = f64[slot.COUNTER];
    time.seed = f64[slot.SEED];
    try {
      if (views.bytes < f64[slot.HEAP_BYTES]) views.attach(currentBuffer(this.init.heap, f64[slot.HEAP_BYTES]));
      if (isFused) {
        fused.run(at, time, timed ? this.timer.now() + this.clockOffset : 0);
        sender = fused.logger(at);
      } else {
        runner = this.runnerFor(at);
        this.runAlone(runner, at, timed);
      }
    } catch (error) {
      if (isFused) sender = fused.current;
      queue.markFailed(queue.i32[sender + slot.RANGE_POSITION]);
      failure = describeFailure(runner?.entity ?? NULL_ENTITY, error);
      log.clear();
    }
    if (log.length === 0 && failure === '') return;
    const result = { words: log.words.subarray(0, log.length), refs: refsAsText(log.refs), failure };
    writeResult(queue, sender, result);
    log.clear();
  }

  private runAlone(runner: KernelRunner, at: number, timed: boolean): void {
    const { queue } = this;
    const { i32, f64 } = queue;
    if (timed) f64[at / 2 + slot.RANGE_START_TIME] = this.timer.now() + this.clockOffset;
    const left = runner.run(
      this.time,
      i32[at + slot.RANGE_LIST],
      i32[at + slot.RANGE_FROM],
      i32[at + slot.RANGE_TO],
      i32[at + slot.RANGE_TRACKED],
    );
    if (left) queue.markLeftRows(at);
    if (timed) f64[at / 2 + slot.RANGE_END_TIME] = this.timer.now() + this.clockOffset;
  }

  runnerFor(at: number): KernelRunner {
    const { i32 } = this.queue;
    const exportIndex = i32[at + slot.RANGE_SYSTEM];
    const kernel = i32[at + slot.RANGE_KERNEL];
    const isExported = exportIndex !== slot.NOT_EXPORTED;
    const runners = isExported ? this.runners : this.kernelRunners;
    const key = isExported ? exportIndex : i32[at + slot.RANGE_POSITION];
    runners[key] ??= isExported ? this.makers[exportIndex](this.views, this.log) : new KernelRunner(this.views);
    const runner = runners[key];
    runner.stride = i32[at + slot.RANGE_STRIDE];
    runner.id = i32[at + slot.RANGE_ID];
    runner.kernel = kernel === 0 ? undefined : this.kernels.at(kernel);
    runner.workspace = i32[at + slot.RANGE_WORKSPACE] + this.init.thread * i32[at + slot.RANGE_WORKSPACE_STRIDE];
    runner.leavesDeferred = i32[at + slot.RANGE_HANDS_BACK] !== slot.HAND_BACK.none;
    return runner;
  }
}
