import type { Registry } from '../../core/src/index.js';
import { node } from './platform/node.js';
import { type Pool, type PoolOptions, startPool } from './pool/pool.js';
import { exposeService } from './worker/service.js';

// Node's copy of index.ts, which has the documentation. An export condition chooses it, so bundles for browsers never
// meet a `node:` import.

export function startWorkers(registry: Registry, options?: PoolOptions): Promise<Pool> {
  return startPool(node, registry, options);
}

export function serve(systems: object): void {
  exposeService(node, () => systems);
}
