import { wrap } from 'comlink';
import { describeValue, SilvaError } from '../../../base/src/index.js';
import type { Copy } from '../../../core/src/internal.js';
import { LISTENING, type Platform, STAGE_ENDED, type Thread, type WorkerLike } from '../platform/platform.js';
import type { QueueMemory } from '../queue/memory.js';
import { PipeReader } from '../queue/pipe.js';
import { FAILED, LIMIT, STOPPING, WorkQueue } from '../queue/work-queue.js';
import type { SystemDescriptor } from '../systems/export-table.js';
import type { Service, WorkerExports } from '../worker/service.js';

/** All that it takes to start a pool's workers, and to start them again. */
export interface WorkerConfig {
  readonly platform: Platform;
  readonly heap: WebAssembly.Memory;
  /** The most bytes that the heap may grow to. */
  readonly heapLimit: number;
  readonly size: number;
  readonly timeoutMs: number;
  readonly module: string | undefined;
  readonly spawn: () => WorkerLike;
}

/** About a tenth of a millisecond. With more threads than cores, spinning would only keep another from running. */
const SPINS = 20_000;
const CROWDED_SPINS = 200;
/** Starting loads and compiles modules, which a deadline meant for one range may be too short for. */
const MIN_START_MS = 5000;
const START_SLICE_MS = 100;
const STOP_GRACE_MS = 200;

/** Resolves as `promise` does, or with `undefined` after `ms`. */
export async function within<Value>(ms: number, promise: Promise<Value>): Promise<Value | undefined> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    return await Promise.race([
      promise,
      new Promise<undefined>((resolve) => (timer = setTimeout(resolve, ms, undefined))),
    ]);
  } finally {
    clearTimeout(timer);
  }
}

function adviceOn(cause: unknown, module: string | undefined): string {
  if (cause instanceof Error && cause.message.includes('--input-type'))
    return 'Node passes that flag on to workers. Use the option module, or keep it out of their execArgv and NODE_OPTIONS.';
  if (module?.endsWith('.js') && /Cannot find module|Module not found/.test(String((cause as Error)?.message)))
    return 'If the file is TypeScript, leave out the option module, since compiled systems need none. For the others, compile it first, or name the .ts file where this Node can run one.';
  return module
    ? 'The module must be JavaScript that a worker can import; with a bundler, use createWorker.'
    : 'The file that createWorker starts must call serve(systems).';
}

/** Workers and the queue that they share. After a loss all of it is replaced, so no straggler can touch a later frame. */
export class WorkerSet {
  readonly queue: WorkQueue;
  readonly pipe: PipeReader;
  readonly spins: number;
  descriptors: readonly SystemDescriptor[] = [];
  /** For each exported system, every worker's outer values. */
  copies: readonly (readonly Copy[])[] = [];
  /** Why a worker ended unasked, once one has. */
  loss: { readonly cause: unknown } | undefined = undefined;
  /** Called when a stage ends or a worker is lost, as far as messages tell. */
  onChange: (() => void) | undefined = undefined;
  private readonly config: WorkerConfig;
  private readonly threads: Thread[] = [];
  private readonly loops: Promise<unknown>[] = [];
  private ended: Promise<unknown> | undefined = undefined;

  constructor(config: WorkerConfig, memory: QueueMemory) {
    this.queue = new WorkQueue(memory);
    this.pipe = new PipeReader(this.queue);
    this.config = config;
    this.spins = config.size < config.platform.cores() ? SPINS : CROWDED_SPINS;
  }

  async start(): Promise<this> {
    const { size, timeoutMs, module } = this.config;
    const deadline = Math.max(timeoutMs, MIN_START_MS);
    try {
      const started = Promise.all(Array.from({ length: size }, (_, n) => this.startWorker(n + 1)));
      let all: WorkerExports[] | undefined;
      // Counted in slices, so that time in which this thread was too busy to hear the workers is not held against them.
      for (let waited = 0; !all && waited < deadline; waited += START_SLICE_MS)
        all = await within(START_SLICE_MS, started);
      if (!all) throw new Error(`it did not answer in ${deadline} ms`);
      const [{ descriptors }] = all;
      if (all.some((each) => JSON.stringify(each.descriptors) !== JSON.stringify(descriptors)))
        throw new Error('it has other systems than the first');
      this.descriptors = descriptors;
      this.copies = descriptors.map((_, n) => all.map(({ copies }) => copies[n]));
    } catch (cause) {
      await this.terminate();
      const detail = cause instanceof Error ? cause.message : String(cause);
      const advice = adviceOn(cause, module);
      const subject = `A worker could not start${module ? ` with ${module}` : ''}`;
      throw new SilvaError('WORKER_START_FAILED', `${subject}: ${detail.replace(/\.?$/, '.')} ${advice}`, { cause });
    }
    for (const thread of this.threads) thread.release();
    return this;
  }

  /** Lets the workers leave their loops, so that their last output gets out, and then ends them. */
  async stop(): Promise<void> {
    this.signalStop();
    await within(STOP_GRACE_MS, Promise.all(this.loops));
    await this.terminate();
  }

  /** Ends the workers wherever they are, and resolves when none can run any more. */
  terminate(): Promise<unknown> {
    this.signalStop();
    this.ended ??= Promise.all(this.threads.map((thread) => thread.terminate()));
    return this.ended;
  }

  private signalStop(): void {
    const { i32 } = this.queue;
    Atomics.store(i32, STOPPING, 1);
    // A browser's worker outlives `terminate`, and must not begin a range that it was waiting to run.
    Atomics.store(i32, FAILED, -1);
    // A changed LIMIT also stops a worker that is just about to sleep on the old one. A lower one offers no work.
    Atomics.sub(i32, LIMIT, 1);
    Atomics.notify(i32, LIMIT);
  }

  private async startWorker(number: number): Promise<WorkerExports> {
    const { platform, spawn, module, heap } = this.config;
    const worker = spawn();
    if (typeof worker?.terminate !== 'function' || typeof worker.postMessage !== 'function')
      throw new Error(`createWorker returned ${describeValue(worker)}, which is not a Worker`);
    const thread = platform.adopt(worker);
    const ended = new Promise<never>((_, reject) =>
      thread.onEnd((cause) => {
        this.lose(cause);
        reject(cause);
      }),
    );
    ended.catch(() => {});
    const listening = new Promise<void>((resolve) =>
      thread.endpoint.addEventListener('message', (event) => {
        const { data } = event as MessageEvent;
        if (data === LISTENING) resolve();
        else if (data === STAGE_ENDED) this.onChange?.();
      }),
    );
    this.threads.push(thread);
    const service = wrap<Service>(thread.endpoint);
    // A comlink call never settles if its worker dies, so each one races the worker's end.
    await Promise.race([listening, ended]);
    const exported = await Promise.race([service.load(module, thread.exitLock), ended]);
    const init = {
      heap,
      queue: this.queue.memory,
      thread: number,
      spins: this.spins,
      timeOrigin: performance.timeOrigin,
    };
    this.loops.push(Promise.race([service.work(init), ended]).catch((cause) => this.lose(cause)));
    return exported;
  }

  private lose(cause: unknown): void {
    this.loss ??= { cause };
    this.onChange?.();
  }
}
