import { checkOption, checkOptions, SilvaError } from '../../../base/src/index.js';
import type { Registry } from '../../../core/src/index.js';
import { addressSpaceLeft, internalsOf, type Scheduler } from '../../../core/src/internal.js';
import { IMPORTING, type Platform, type WorkerLike } from '../platform/platform.js';
import { reserveQueue } from '../queue/memory.js';
import { loadExaminer } from '../systems/scopes.js';
import { WorkerSet } from '../threads/worker-set.js';
import { PoolExecutor } from './executor.js';

/** How to start workers. They run compiled systems, and with `module` or `createWorker` also JavaScript ones. */
export type PoolOptions = {
  /** How many threads to start beside the main one. The default is the usable cores less one, and at most 15. */
  readonly workers?: number;
  /**
   * How long the workers may run with no range ending before a frame gives up with `WORKER_LOST`. The default is 10,000,
   * and `Infinity` suits a debugger.
   */
  readonly timeoutMs?: number;
} & (
  | {
      /** A JavaScript module that exports the systems. */
      readonly module?: URL | string;
      readonly createWorker?: undefined;
    }
  | {
      /** Starts a worker whose file calls `serve`. This is the form for bundlers. */
      readonly createWorker: () => WorkerLike;
      readonly module?: undefined;
    }
);

/** The workers of one registry. */
export interface Pool {
  /** How many workers there are. */
  readonly size: number;
  /** Why there are none, when `size` is 0. */
  readonly reason: string | undefined;
  /** Ends the workers, after the work that they have in hand. The registry goes on without them. */
  stop(): Promise<void>;
}

const MAX_WORKERS = 256;
/** All threads share one counter and the memory's bandwidth, while each costs a heap and a copy of every module. */
const MAX_DEFAULT_WORKERS = 15;
/** The addresses that workers leave for the main thread's objects. */
const MAIN_THREAD_ADDRESSES = 2 ** 28;
const OPTION_NAMES = ['module', 'createWorker', 'workers', 'timeoutMs'];

/** Each registry's running pools, oldest first. The newest has the work; two overlap when a UI framework remounts. */
const running = new WeakMap<Scheduler, PoolExecutor[]>();
let warned = false;
/** The addresses that workers which are still starting will take. */
let promisedAddresses = 0;

function setPools(scheduler: Scheduler, pools: PoolExecutor[]): void {
  running.set(scheduler, pools);
  scheduler.executor = pools.at(-1);
  scheduler.replan();
}

function emptyPool(reason: string): Pool {
  return { size: 0, reason, stop: async () => {} };
}

function refusedPool(reason: string): Pool {
  if (!warned) console.warn(`silva-ecs: everything runs on the main thread, because ${reason}.`);
  warned = true;
  return emptyPool(reason);
}

function defaultWorkers(platform: Platform): number {
  return Math.max(0, Math.min(platform.cores() - 1, MAX_DEFAULT_WORKERS, platform.workersInMemory?.() ?? Infinity));
}

export async function startPool(platform: Platform, registry: Registry, options: PoolOptions = {}): Promise<Pool> {
  const internals = internalsOf(registry);
  const { module, createWorker, workers = defaultWorkers(platform), timeoutMs = 10_000 } = options ?? {};
  const isModule = typeof module === 'string' || module instanceof URL;
  const kernelsOnly = module === undefined && createWorker === undefined;
  const oneSource =
    module === undefined ? kernelsOnly || typeof createWorker === 'function' : isModule && createWorker === undefined;
  checkOption(
    'The options',
    options,
    oneSource,
    'an object with either module (a URL) or createWorker (a function), or neither',
  );
  // A URL has no keys of its own, so it would pass for empty options and its systems would stay on the main thread.
  if (options instanceof URL) {
    throw new SilvaError('INVALID_ARGUMENT', 'startWorkers() takes options, not a URL. Pass { module: url }.');
  }
  checkOptions('startWorkers()', options, OPTION_NAMES);
  checkOption(
    'workers',
    workers,
    Number.isInteger(workers) && workers >= 0 && workers <= MAX_WORKERS,
    `from 0 to ${MAX_WORKERS}`,
  );
  checkOption('timeoutMs', timeoutMs, typeof timeoutMs === 'number' && timeoutMs > 0, 'a number above 0');
  if (IMPORTING in globalThis) {
    throw new SilvaError(
      'INVALID_ARGUMENT',
      'The module of systems calls startWorkers() itself. Give the systems a module of their own.',
    );
  }
  if (workers === 0) return emptyPool(options.workers === 0 ? 'no workers were asked for' : 'there is one core');
  const { memory: heap, limit: heapLimit, shortage } = internals.world.space.heap.backing;
  const obstacle = platform.obstacle();
  if (obstacle !== undefined) return refusedPool(obstacle);
  if (!heap) return refusedPool(`${shortage?.reason}. ${shortage?.cure.slice(0, -1)}`);
  if (kernelsOnly && !internals.world.options.compiler)
    return refusedPool(
      'the registry has no compiler. Create it with { compiler: simd }, or give startWorkers() a module',
    );
  const queue = reserveQueue(heapLimit);
  if (!queue) return refusedPool('the engine has no shared memory left; drop some registries');
  // A thread that finds no addresses aborts the process, so it must not be tried.
  const addresses = platform.workerAddresses?.(createWorker === undefined) ?? 1;
  const size = Math.min(
    workers,
    Math.floor((addressSpaceLeft() - promisedAddresses - MAIN_THREAD_ADDRESSES) / addresses),
  );
  if (size < 1) return refusedPool('ulimit -v leaves no address space for a worker');
  if (size < (options.workers ?? 0))
    console.warn(`silva-ecs: ulimit -v leaves address space for only ${size} of the ${workers} workers.`);
  const spawn = createWorker ?? (kernelsOnly ? platform.spawnKernelWorker : platform.spawn);
  const url = module === undefined ? module : platform.resolve(module);
  const config = { platform, heap, heapLimit, size, timeoutMs, module: url, spawn };
  promisedAddresses += size * addresses;
  const starting = kernelsOnly
    ? startOwnWorkers(new WorkerSet(config, queue), platform)
    : new WorkerSet(config, queue).start();
  const workerSet = await starting.finally(() => (promisedAddresses -= size * addresses));
  if (typeof workerSet === 'string') return refusedPool(workerSet);
  const examine = internals.world.options.compiler?.examine ?? (await loadExaminer(workerSet.descriptors));
  return attach(new PoolExecutor(config, workerSet, internals, examine), internals.scheduler);
}

/** Or why it could not start. The program is not to blame for that, and runs as well without workers. */
async function startOwnWorkers(workerSet: WorkerSet, platform: Platform): Promise<WorkerSet | string> {
  const policy = platform.watchPolicy?.();
  try {
    return await workerSet.start();
  } catch (error) {
    return (await policy?.refusal()) ?? `the library's own worker did not start (${(error as Error).cause})`;
  } finally {
    policy?.stop();
  }
}

async function attach(executor: PoolExecutor, scheduler: Scheduler): Promise<Pool> {
  try {
    for (const { bound, mainThread, replaced } of scheduler.systems)
      if (bound && !mainThread && !replaced) executor.check(bound.system);
  } catch (error) {
    await executor.stop();
    throw error;
  }
  setPools(scheduler, [...(running.get(scheduler) ?? []), executor]);
  // Planning now gives any warning about the systems before the first frame.
  void scheduler.plan;
  let stopped: Promise<void> | undefined;
  return {
    get size(): number {
      return stopped ? 0 : executor.size;
    },
    get reason(): string | undefined {
      return stopped ? 'the pool was stopped' : executor.reason;
    },
    stop(): Promise<void> {
      if (!stopped) setPools(scheduler, running.get(scheduler)?.filter((other) => other !== executor) ?? []);
      stopped ??= executor.stop();
      return stopped;
    },
  };
}
