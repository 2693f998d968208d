import type { Entity } from '../schema/entity.js';
import type { LifecycleSignal, Moment, Store } from '../storage/store.js';

/** The `onConstruct` signals that are being published further up the stack. */
const constructing: { readonly store: Store; readonly entity: Entity; superseded: boolean }[] = [];

/** Calls a store's listeners for an entity that has the component, until one of them takes it away. */
export function tell(store: Store, signal: LifecycleSignal, registry: object, entity: Entity): void {
  if (constructing.length > 0 && signal === store.signals.construct) {
    // A listener may have removed the component and added it again. The rest then hear of the new one now, and not twice.
    for (const outer of constructing) if (outer.store === store && outer.entity === entity) outer.superseded = true;
  }
  if (signal.size <= 1) signal.publish(registry, entity);
  else tellSeveral(store, signal, registry, entity);
}

/** Apart from `tell`, which would otherwise allocate a scope for these closures at every call. */
function tellSeveral(store: Store, signal: LifecycleSignal, registry: object, entity: Entity): void {
  if (signal !== store.signals.construct) signal.publishWhile(() => store.holds(entity), registry, entity);
  else {
    const own = { store, entity, superseded: false };
    constructing.push(own);
    try {
      signal.publishWhile(() => !own.superseded && store.holds(entity), registry, entity);
    } finally {
      constructing.pop();
    }
  }
}

/** Publishes the lifecycle signals of one call. A listener's error waits until the call has done all its work. */
export class Notifier {
  private readonly registry: object;
  private errors: unknown[] | undefined = undefined;

  constructor(registry: object) {
    this.registry = registry;
  }

  publish(store: Store, moment: Moment, entity: Entity): void {
    this.publishTo(store, store.signals[moment], entity);
  }

  /** `publish` for a caller that names the signal, which spares a search by key. */
  publishTo(store: Store, signal: LifecycleSignal | undefined, entity: Entity): void {
    if (signal === undefined || signal.size === 0 || !store.holds(entity)) return;
    try {
      tell(store, signal, this.registry, entity);
    } catch (error) {
      this.fail(error);
    }
  }

  /** Announces new components, except those that an earlier listener has already taken away. */
  constructed(stores: readonly Store[], entity: Entity): void {
    for (let n = 0; n < stores.length; n++) this.publishTo(stores[n], stores[n].signals.construct, entity);
  }

  attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.fail(error);
    }
  }

  fail(error: unknown): void {
    this.errors ??= [error];
  }

  /** Throws the first error, if there was one. */
  finish(): void {
    if (this.errors !== undefined) throw this.errors[0];
  }
}
