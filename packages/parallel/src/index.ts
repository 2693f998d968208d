import type { Registry } from '../../core/src/index.js';
import { web } from './platform/web.js';
import { type Pool, type PoolOptions, startPool } from './pool/pool.js';
import { exposeService } from './worker/service.js';

export type { Pool, PoolOptions };

/**
 * Starts workers that share the registry's constrained systems with the main thread from the next update on. With no
 * options, they run the compiled ones. Where memory cannot be shared, the pool is empty and says why.
 */
export function startWorkers(registry: Registry, options?: PoolOptions): Promise<Pool> {
  return startPool(web, registry, options);
}

/** Call it in the file that `createWorker` starts, with a module, object or list that holds the systems. */
export function serve(systems: object): void {
  exposeService(web, () => systems);
}
