import type { Entity } from '../schema/entity.js';
import type { MembershipWatcher } from '../storage/pages.js';
import type { Stores } from '../storage/stores.js';
import { ChangeReader } from './change-reader.js';
import type { Query } from './query.js';

/** Collects the entities that begin or cease to match. One that does both between two calls is in neither list. */
export class Observer {
  readonly #query: Query;
  readonly #stores: Stores;
  readonly #watcher: MembershipWatcher;
  // Each call has its own record of who differs from when it last ran, so a program may use one and never the other.
  readonly #sinceEntered = new Map<Entity, boolean>();
  readonly #sinceExited = new Map<Entity, boolean>();
  #reader: ChangeReader | undefined;

  /** @internal */
  constructor(query: Query, stores: Stores) {
    let matched = false;
    let entity: Entity;
    this.#query = query;
    this.#stores = stores;
    this.#watcher = {
      before(row) {
        matched = query.test(row);
        // The id is gone afterwards if the row is the last of its page.
        if (matched) entity = query.entities.idAt(row);
      },
      after: (row) => {
        if (query.test(row) === matched) return;
        if (!matched) entity = query.entities.idAt(row);
        if (!this.#sinceEntered.delete(entity)) this.#sinceEntered.set(entity, !matched);
        if (!this.#sinceExited.delete(entity)) this.#sinceExited.set(entity, !matched);
      },
    };
    if (query.stamps.length > 0) this.#reader = new ChangeReader(query);
    this.#reader?.begin();
    this.#watch((watchers) => [...watchers, this.#watcher]);
  }

  /** Who began to match since the last call, or since `observe`. With `added` or `changed`, who matches those now. */
  entered(): Entity[] {
    const entered = this.#drain(this.#sinceEntered, true);
    return this.#reader ? this.#query.list(this.#reader.begin()) : entered;
  }

  /** Who ceased to match since the last call, or since `observe`. They may be dead by now. */
  exited(): Entity[] {
    return this.#drain(this.#sinceExited, false);
  }

  /** Stops observing. Until then the registry keeps the observer, and its components' changes cost more. */
  dispose(): void {
    this.#watch((watchers) => watchers.filter((watcher) => watcher !== this.#watcher));
    this.#reader = undefined;
    this.#sinceEntered.clear();
    this.#sinceExited.clear();
  }

  #drain(changes: Map<Entity, boolean>, matches: boolean): Entity[] {
    this.#query.entities.space.assertOpen();
    const entities = [...changes.keys()].filter((entity) => changes.get(entity) === matches);
    changes.clear();
    return entities;
  }

  #watch(change: (watchers: MembershipWatcher[]) => MembershipWatcher[]): void {
    for (const table of this.#query.tables) table.watchers = change(table.watchers);
    for (const store of this.#stores.components) store.rewatch();
  }
}
