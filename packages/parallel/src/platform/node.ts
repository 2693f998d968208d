import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { parentPort, Worker, type WorkerOptions } from 'node:worker_threads';
import { addressSpaceLeft, readSystemFile } from '../../../core/src/internal.js';
import { cpuQuota } from './cpu-quota.js';
import { endpointOf } from './endpoints.js';
import { builtFile, kernelWorkerSource, type Platform, type Thread, type WorkerLike } from './platform.js';
import { adoptWebWorker, web } from './web.js';

const MIB = 2 ** 20;
/** V8 reserves this much for each thread's machine code. Under `ulimit -v` the library's workers ask for less. */
const CODE_RANGE_MIB = 512;
const SMALL_CODE_RANGE_MIB = 32;
/** The rest of a worker's addresses: the allocator's arena, the stack, and some room for objects. */
const THREAD_MIB = 160;
/** A container gets by default one worker for each so much of its memory, a few times what an idle one uses. */
const MEMORY_PER_WORKER = 64 * MIB;

function adopt(worker: WorkerLike): Thread {
  if (!(worker instanceof Worker)) return adoptWebWorker(worker);
  return {
    endpoint: endpointOf(worker),
    onEnd: (listener) => worker.on('error', listener).on('exit', (code) => listener(`it exited with code ${code}`)),
    release: () => worker.unref(),
    terminate: async () => void (await worker.terminate()),
  };
}

function spawn(): Worker {
  const file = builtFile('./worker-node.js');
  // Workers inherit the process's flags, and under this one refuse a file as their entry. They may still import it.
  const takesText = /--input[-_]type/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`);
  const importer = `data:text/javascript,${encodeURIComponent(`import ${JSON.stringify(file.href)};`)}`;
  return new Worker(takesText ? new URL(importer) : file, limits());
}

function spawnKernelWorker(): Worker {
  const start = `${kernelWorkerSource()};import('node:worker_threads').then((threads) => silvaWorker.start(threads.parentPort));`;
  // It loads no module, so it needs none of the loaders that the process's flags and NODE_OPTIONS may name.
  return new Worker(start, { ...limits(), eval: true, execArgv: [], env: {} });
}

function limits(): WorkerOptions {
  return addressSpaceLeft() < Infinity ? { resourceLimits: { codeRangeSizeMb: SMALL_CODE_RANGE_MIB } } : {};
}

function debuggedProcessorMs(): number | undefined {
  try {
    // A static import would fail in a Node that was built without the inspector.
    if (!process.getBuiltinModule('node:inspector').url()) return undefined;
  } catch {
    return undefined;
  }
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export const node: Platform = {
  mayBlock: true,
  cores: () => Math.max(1, Math.min(availableParallelism(), Math.floor(cpuQuota(readSystemFile)))),
  workersInMemory: () => Math.max(1, Math.floor((process.constrainedMemory?.() || Infinity) / MEMORY_PER_WORKER)),
  workerAddresses: (own) => ((own ? SMALL_CODE_RANGE_MIB : CODE_RANGE_MIB) + THREAD_MIB) * MIB,
  debuggedProcessorMs,
  obstacle: () => undefined,
  spawn,
  spawnKernelWorker,
  adopt,
  resolve: (module) => (/^(file|data):/.test(String(module)) ? String(module) : pathToFileURL(String(module)).href),
  // Deno takes this file for its Web Workers too, and they have no `parentPort`.
  parent: () => (parentPort ? endpointOf(parentPort) : web.parent()),
  onExit: (listener) => void process.on('exit', listener),
  yieldToEventLoop: () => new Promise((resolve) => setImmediate(resolve)),
};
