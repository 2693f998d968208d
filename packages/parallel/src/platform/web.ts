import type { Endpoint } from 'comlink';
import { builtFile, kernelWorkerSource, type Platform, type Thread, type WorkerLike } from './platform.js';
import { watchPolicy } from './policy.js';
import { holdLock, withLock } from './web-lock.js';

export function adoptWebWorker(given: WorkerLike): Thread {
  const worker = given as Worker;
  const exitLock = `silva-ecs:${Math.random()}`;
  return {
    exitLock,
    endpoint: worker,
    onEnd: (listener) =>
      worker.addEventListener('error', (event) => {
        // Deno ends the whole process for a worker's error that nobody claims.
        if ('Deno' in globalThis) event.preventDefault();
        listener(event.error ?? event.message ?? 'its script did not load');
      }),
    release: () => (worker as { unref?(): void }).unref?.(),
    terminate() {
      // Chromium lets a busy worker run for two seconds more, and has no event for its end.
      worker.terminate();
      return withLock(exitLock, () => {});
    },
  };
}

/** One for the page's whole life, since a pool may need it again to replace a lost worker. */
let kernelWorkerUrl: string | undefined;

function spawnKernelWorker(): Worker {
  kernelWorkerUrl ??= URL.createObjectURL(
    new Blob([kernelWorkerSource(), ';silvaWorker.start();'], { type: 'text/javascript' }),
  );
  return new Worker(kernelWorkerUrl, { type: 'module' });
}

export const web: Platform = {
  mayBlock: false,
  cores: () => navigator.hardwareConcurrency ?? 2,
  obstacle: () =>
    globalThis.crossOriginIsolated === false || typeof SharedArrayBuffer === 'undefined'
      ? 'the page is not cross-origin isolated. Serve it over HTTPS or from localhost, with the headers ' +
        '"Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp"'
      : undefined,
  spawn: () => new Worker(builtFile('./worker-web.js'), { type: 'module' }),
  spawnKernelWorker,
  watchPolicy,
  adopt: adoptWebWorker,
  resolve: (module) => new URL(module, globalThis.location?.href).href,
  hold: holdLock,
  parent: () => ('WorkerGlobalScope' in globalThis ? (globalThis as Endpoint) : undefined),
};
