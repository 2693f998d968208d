import type { Entity } from '../schema/entity.js';
import type { Moment, Store } from '../storage/store.js';

/** The `onConstruct` signals that are being published further up the stack. */
const constructing: { readonly store: Store; readonly entity: Entity; superseded: boolean }[] = [];

/** Calls a store's listeners for an entity that has the component, until one of them takes it away. */
export function tell(store: Store, moment: Moment, registry: object, entity: Entity): void {
  const signal = store.signals[moment];
  if (signal === undefined) return;
  if (moment === 'construct' && constructing.length > 0) {
    // A listener may have removed the component and added it again. The rest then hear of the new one now, and not twice.
    for (const outer of constructing) if (outer.store === store && outer.entity === entity) outer.superseded = true;
  }
  if (signal.size <= 1) signal.publish(registry, entity);
  else if (moment !== 'construct') signal.publishWhile(() => store.holds(entity), registry, entity);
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
  private readonly errors: unknown[] = [];

  constructor(registry: object) {
    this.registry = registry;
  }

  publish(store: Store, moment: Moment, entity: Entity): void {
    if (store.signals[moment]?.size && store.holds(entity))
      this.attempt(() => tell(store, moment, this.registry, entity));
  }

  /** Announces new components, except those that an earlier listener has already taken away. */
  constructed(stores: readonly Store[], entity: Entity): void {
    for (const store of stores) this.publish(store, 'construct', entity);
  }

  attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.errors.push(error);
    }
  }

  /** Throws the first error, if there was one. */
  finish(): void {
    if (this.errors.length > 0) throw this.errors[0];
  }
}
