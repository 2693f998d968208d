import type { Endpoint } from 'comlink';

/** A Web Worker, or a `Worker` from `node:worker_threads`. */
export interface WorkerLike {
  postMessage(message: never): void;
  terminate(): unknown;
}

/** A worker as the pool drives it. */
export interface Thread {
  readonly endpoint: Endpoint;
  /** Calls back when the worker fails or exits. */
  onEnd(listener: (cause: unknown) => void): void;
  /** Lets the process exit while the worker lives. */
  release(): void;
  /** Resolves when the worker can run no more. */
  terminate(): Promise<void>;
  /** The name of a lock for the worker to `hold`, where nothing else tells that it has ended. */
  readonly exitLock?: string;
}

/** Listens for a content security policy that forbids the worker of `spawnKernelWorker`. */
export interface PolicyWatch {
  /** After that worker has failed, says which rule forbade it, if any did. */
  refusal(): Promise<string | undefined>;
  stop(): void;
}

/** What differs between browsers and Node. */
export interface Platform {
  /** Whether the main thread may call `Atomics.wait`. */
  readonly mayBlock: boolean;
  /** How many threads can run at once, within any quota. */
  cores(): number;
  /** How many workers a memory limit leaves room for. */
  readonly workersInMemory?: () => number;
  /** The addresses that one worker takes, in bytes: the library's `own`, or one from `createWorker`. */
  readonly workerAddresses?: (own: boolean) => number;
  /** The processor time that the process has used, while a debugger may be attached to it. */
  readonly debuggedProcessorMs?: () => number | undefined;
  /** Why memory cannot be shared here, if it cannot. */
  obstacle(): string | undefined;
  /** Starts the library's own worker file. */
  spawn(): WorkerLike;
  /** Starts a worker from `kernelWorkerSource`. */
  spawnKernelWorker(): WorkerLike;
  readonly watchPolicy?: () => PolicyWatch;
  adopt(worker: WorkerLike): Thread;
  /** The absolute URL of a module. */
  resolve(module: URL | string): string;
  /** In a worker, the way to its creator. */
  parent(): Endpoint | undefined;
  /** In a worker, takes a lock that only its end releases. */
  readonly hold?: (exitLock: string) => Promise<unknown>;
  /** In a worker, calls back as it exits of its own accord. */
  readonly onExit?: (listener: () => void) => void;
  /** In a worker, a turn of the event loop, where output needs one to get out. */
  readonly yieldToEventLoop?: () => Promise<void>;
}

/** A worker's first message. A comlink call made before it would be lost. */
export const LISTENING: string = 'silva-ecs:listening';
/** Tells a main thread that has no `Atomics.waitAsync` that a stage has ended. */
export const STAGE_ENDED: string = 'silva-ecs:stage-ended';
/** Set on `globalThis` while a worker imports the module of systems. */
export const IMPORTING: symbol = /* @__PURE__ */ Symbol.for('silva-ecs.importing');

declare const SILVA_KERNEL_WORKER: string;

/**
 * The text of kernel-worker.ts, as a script that defines `silvaWorker`. The build fills it in, so there is no asset to
 * copy.
 */
export const kernelWorkerSource = (): string => SILVA_KERNEL_WORKER;

/** A file beside the built library. Bundlers would follow a plain `new URL`, or warn that they cannot. */
export function builtFile(name: string): URL {
  return Reflect.construct(URL, [name, import.meta.url]);
}
