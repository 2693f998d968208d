import type { Endpoint } from 'comlink';
import { builtFile, type Platform, type Thread, type WorkerLike } from './platform.js';

export function adoptWebWorker(given: WorkerLike): Thread {
  const worker = given as Worker;
  return {
    endpoint: worker,
    onEnd: (listener) =>
      worker.addEventListener('error', (event) => listener(event.error ?? event.message ?? 'its script did not load')),
    release: () => (worker as { unref?(): void }).unref?.(),
    terminate: async () => worker.terminate(),
  };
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
  adopt: adoptWebWorker,
  resolve: (module) => new URL(module, globalThis.location?.href).href,
  parent: () => ('WorkerGlobalScope' in globalThis ? (globalThis as Endpoint) : undefined),
};
