import { type Endpoint, expose } from 'comlink';
import { endpointOf, type NodePort } from './platform/endpoints.js';
import { LISTENING } from './platform/platform.js';
import { holdLock } from './platform/web-lock.js';
import { WorkerLoop } from './worker/loop.js';
import type { Service } from './worker/service.js';

/** The worker of a pool with neither `module` nor `createWorker`. It runs kernels, which come to it through the queue. */
export function start(port?: NodePort): void {
  const parent = port ? endpointOf(port) : (globalThis as Endpoint);
  const service: Service = {
    async load(_, exitLock) {
      if (exitLock) await holdLock(exitLock);
      return { descriptors: [], copies: [] };
    },
    work: (init) => new WorkerLoop([], init, parent).work({}),
  };
  expose(service, parent);
  parent.postMessage(LISTENING);
}
