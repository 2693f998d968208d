import { expose } from 'comlink';
import { SilvaError } from '../../../base/src/index.js';
import type { System } from '../../../core/src/index.js';
import { Cells, type Copy, canGenerate, copyScopes, SystemRunner } from '../../../core/src/internal.js';
import { IMPORTING, LISTENING, type Platform } from '../platform/platform.js';
import { describeSystem, type SystemDescriptor, systemsIn } from '../systems/export-table.js';
import { type RunnerMaker, type WorkerInit, WorkerLoop } from './loop.js';

/** What a worker has: its systems, and the outer values of each. */
export interface WorkerExports {
  readonly descriptors: readonly SystemDescriptor[];
  readonly copies: readonly Copy[];
}

/** What a worker offers over comlink. Frames do not go through it. */
export interface Service {
  /** Loads the systems, from `module` if the worker has none of its own. */
  load(module: string | undefined, exitLock: string | undefined): Promise<WorkerExports>;
  /** Takes ranges, and resolves when the pool stops. */
  work(init: WorkerInit): Promise<void>;
}

function runnerMakerFor(system: System): RunnerMaker {
  return (views, log) => {
    const cells = system.selection.args.map(({ definition }) => new Cells(definition, views));
    return new SystemRunner(system, views, cells, log, false);
  };
}

/** What Bun throws for a failed import is no `Error`, and cannot be posted to the main thread. */
function rethrowAsError(thrown: { message?: unknown } | undefined): never {
  throw thrown instanceof Error || typeof thrown?.message !== 'string' ? thrown : new Error(thrown.message);
}

/** Puts this worker at a pool's service. `source` gives whatever holds its systems. */
export function exposeService(platform: Platform, source: (module: string) => unknown): void {
  const parent = platform.parent();
  if (!parent) {
    throw new SilvaError(
      'INVALID_ARGUMENT',
      'serve() was called on the main thread. Call it in the file that createWorker starts.',
    );
  }
  let systems: ReturnType<typeof systemsIn> = [];
  const service: Service = {
    async load(module, exitLock) {
      Reflect.set(globalThis, IMPORTING, true);
      systems = systemsIn(await Promise.resolve(source(module ?? '')).catch(rethrowAsError));
      // Firefox reports a refused evaluation through the main thread and waits for it, which would hang a frame.
      canGenerate();
      if (exitLock) await platform.hold?.(exitLock);
      const descriptors = systems.map(describeSystem);
      return {
        descriptors,
        copies: copyScopes(systems.map(({ uses }, n) => (descriptors[n].portable ? uses : undefined))),
      };
    },
    work: (init) => new WorkerLoop(systems.map(runnerMakerFor), init, parent).work(platform),
  };
  expose(service, parent);
  parent.postMessage(LISTENING);
}
