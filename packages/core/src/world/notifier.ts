import type { Entity } from '../schema/entity.js';
import type { Moment, Store } from '../storage/store.js';

/** Publishes the lifecycle signals of one call. A listener's error waits until the call has done all its work. */
export class Notifier {
  private readonly registry: object;
  private readonly errors: unknown[] = [];

  constructor(registry: object) {
    this.registry = registry;
  }

  publish(store: Store, moment: Moment, entity: Entity): void {
    const signal = store.signals[moment];
    if (signal?.size) this.attempt(() => signal.publish(this.registry, entity));
  }

  /** Announces new components, except those that an earlier listener has already taken away. */
  constructed(stores: readonly Store[], entity: Entity): void {
    for (const store of stores) {
      const row = store.entities.find(entity);
      if (row >= 0 && store.rows.has(row)) this.publish(store, 'construct', entity);
    }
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
