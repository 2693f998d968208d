import { describeValue, SilvaError } from '../../../base/src/index.js';
import type { Scheduler } from '../schedule/scheduler.js';
import type { World } from '../world/world.js';

/** What the other entry points see of a registry. */
export interface Internals {
  readonly world: World;
  readonly scheduler: Scheduler;
}

/** Registered, so that another copy of the library finds it too. */
export const INTERNALS: symbol = /* @__PURE__ */ Symbol.for('silva-ecs.internals');

export function internalsOf(registry: object): Internals {
  const internals = (registry as Record<symbol, Internals | undefined> | undefined)?.[INTERNALS];
  if (internals !== undefined) return internals;
  throw new SilvaError('INVALID_ARGUMENT', `Expected a Registry, but got ${describeValue(registry)}.`);
}
