import type { Registry, System } from '../../../core/src/index.js';
import type { Internals } from '../../../core/src/internal.js';
import { type Code, type Evaluate, modules, Unswappable } from './module.js';

type ScheduledSystem = Internals['scheduler']['systems'][number];

/** One evaluation of a system's expression. A factory makes many, each among its own variables. */
interface Instance {
  readonly id: string;
  readonly position: number;
  readonly evaluator: Evaluate;
  value: object;
  /** What `value` was made from, once it has been swapped. */
  code?: Code;
}

/** Every version of a system leads to its instance, since the program's variables keep the first. */
const instances = new WeakMap<object, Instance>();
const instanceOfSystem = new WeakMap<ScheduledSystem, Instance>();
/** For each exclusive system's expression, how many of its functions went somewhere other than a registry. */
const strays = new Map<string, number>();
const registries = new Set<WeakRef<Registry>>();
const seen = new WeakSet<object>();

const schedulerOf = (registry: object): Internals['scheduler'] =>
  (registry as Record<symbol, Internals>)[Symbol.for('silva-ecs.internals')].scheduler;

function countStray({ id, position, value }: Instance, change: number): void {
  const key = `${position} ${id}`;
  if (typeof value === 'function') strays.set(key, (strays.get(key) ?? 0) + change);
}

export const hasStrays = (id: string, position: number): boolean => (strays.get(`${position} ${id}`) ?? 0) > 0;

function latest(instance: Instance): object {
  const module = modules.get(instance.id);
  const code = module?.swapped.get(instance.position);
  if (module && code && code !== instance.code) {
    instance.value = module.evaluate(code, instance.evaluator) as object;
    instance.code = code;
    instances.set(instance.value, instance);
  }
  return instance.value;
}

/** Takes a system, or an exclusive system's function, as it is made, and returns its latest version. */
export function trackSystem(id: string, position: number, evaluator: Evaluate, value: object): unknown {
  if (Object(value) !== value) return value;
  const instance: Instance = { id, position, evaluator, value };
  instances.set(value, instance);
  countStray(instance, 1);
  return latest(instance);
}

function* liveRegistries(): Generator<Registry> {
  for (const reference of registries) {
    const registry = reference.deref();
    if (registry) yield registry;
    else registries.delete(reference);
  }
}

export const isBetweenFrames = (): boolean => ![...liveRegistries()].some((each) => schedulerOf(each).frame.running);

/** Gives every registry the latest version of each of its systems. */
export function replaceSystems(): void {
  for (const registry of liveRegistries()) {
    for (const scheduled of schedulerOf(registry).systems) {
      const instance = instanceOfSystem.get(scheduled);
      if (!instance) continue;
      const value = latest(instance);
      if (!scheduled.bound) scheduled.swap?.(value as never);
      // Its name also orders other systems, and seeds its random numbers.
      else if ((value as System).name !== scheduled.name)
        throw new Unswappable(`the system ${scheduled.name} was renamed`);
      else schedulerOf(registry).replace(value as System);
    }
  }
}

function watchMethod(prototype: object, method: string): void {
  const original = Reflect.get(prototype, method);
  Reflect.set(prototype, method, function (this: Registry, ...args: unknown[]): unknown {
    const at = typeof args[0] === 'string' || Array.isArray(args[0]) ? 1 : 0;
    const instance = instances.get(args[at] as object);
    if (instance) args[at] = latest(instance);
    const scheduler = schedulerOf(this);
    const { executor } = scheduler;
    // A pool would take a system that it has not seen yet for the one that its workers loaded.
    if (instance?.code) scheduler.executor = undefined;
    let result: unknown;
    try {
      result = original.apply(this, args);
    } finally {
      scheduler.executor = executor;
    }
    const name = result ?? (at === 1 ? args[0] : (args[0] as System).name);
    const scheduled = scheduler.systems.find((each) => each.name === name) as ScheduledSystem;
    if (!seen.has(this)) registries.add(new WeakRef(this));
    seen.add(this);
    instanceOfSystem.delete(scheduled);
    if (instance) {
      instanceOfSystem.set(scheduled, instance);
      countStray(instance, -1);
      scheduled.replaced ||= !!instance.code;
    }
    return result;
  });
}

/**
 * Learns of registries and their systems by wrapping the methods that add them, so that core carries nothing for the dev
 * server. A loop of `await updateAsync()` leaves no gap for a timer, so `beforeFrame` is called at each of its turns.
 */
export function watchRegistries({ prototype }: typeof Registry, beforeFrame: () => void): void {
  if (seen.has(prototype)) return;
  seen.add(prototype);
  for (const method of ['addSystem', 'addConstrainedSystem', 'replaceSystem']) watchMethod(prototype, method);
  const { updateAsync } = prototype;
  prototype.updateAsync = function (this: Registry, dt?: number): Promise<void> {
    beforeFrame();
    return updateAsync.call(this, dt);
  };
}
