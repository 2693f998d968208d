import { type Endpoint, expose } from 'comlink';
import { endpointOf, type NodePort } from './endpoints.js';
import { Hand } from './hand.js';
import { LISTENING } from './platform.js';
import type { Service } from './service.js';
import { holdLock } from './web-lock.js';

/** The worker of a pool with neither `module` nor `createWorker`. It runs kernels, which come to it through the board. */
export function start(port?: NodePort): void {
  const parent = port ? endpointOf(port) : (globalThis as Endpoint);
  const service: Service = {
    async load(_, lifeline) {
      if (lifeline) await holdLock(lifeline);
      return { listings: [], copies: [] };
    },
    work: (posting) => new Hand([], posting, parent).work({}),
  };
  expose(service, parent);
  parent.postMessage(LISTENING);
}
