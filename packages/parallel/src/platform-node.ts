import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { type MessagePort, parentPort, Worker } from 'node:worker_threads';
import type { Endpoint } from 'comlink';
import { builtFile, type Platform, type Thread, type WorkerLike } from './platform.js';
import { adoptWebWorker } from './platform-web.js';

/** One listener on the port for its whole life: adding another to a `Worker` would keep the process alive again. */
function endpointOf(port: Worker | MessagePort): Endpoint {
  const listeners = new Set<EventListener>();
  port.on('message', (data) => {
    for (const listener of [...listeners]) listener({ data } as MessageEvent);
  });
  return {
    postMessage: (message) => port.postMessage(message),
    addEventListener: (_, listener) => listeners.add(listener as EventListener),
    removeEventListener: (_, listener) => listeners.delete(listener as EventListener),
  };
}

function adopt(worker: WorkerLike): Thread {
  if (!(worker instanceof Worker)) return adoptWebWorker(worker);
  return {
    endpoint: endpointOf(worker),
    onEnd: (listener) => worker.on('error', listener).on('exit', (code) => listener(`it exited with code ${code}`)),
    release: () => worker.unref(),
    terminate: async () => void (await worker.terminate()),
  };
}

export const node: Platform = {
  mayBlock: true,
  cores: availableParallelism,
  obstacle: () => undefined,
  spawn() {
    // Workers inherit the process's flags, and refuse to load a file under this one.
    const inherit = !process.execArgv.some((flag) => flag.startsWith('--input-type'));
    return new Worker(builtFile('./worker-node.js'), inherit ? {} : { execArgv: [] });
  },
  adopt,
  resolve: (module) => (/^(file|data):/.test(String(module)) ? String(module) : pathToFileURL(String(module)).href),
  parent: () => (parentPort ? endpointOf(parentPort) : undefined),
  breathe: () => new Promise((resolve) => setImmediate(resolve)),
};
