import type { Entity } from '../schema/entity.js';
import type { MembershipWatcher } from '../storage/pages.js';
import type { Stores } from '../storage/stores.js';
import { ChangeReader } from './change-reader.js';
import type { Query } from './query.js';
import { Reports } from './reports.js';

/**
 * Collects the entities that begin or cease to match. For a program that makes both calls, at whatever moments, an
 * entity's reports alternate. One that comes and goes unreported is in neither list.
 */
export class Observer {
  readonly #query: Query;
  readonly #stores: Stores;
  /** One for each of the query's deciders. */
  readonly #watchers: MembershipWatcher[];
  #reports: Reports | undefined;
  #reader: ChangeReader | undefined;

  /** @internal */
  constructor(query: Query, stores: Stores) {
    const { entities } = query;
    let matched = false;
    let entity: Entity;
    this.#query = query;
    this.#stores = stores;
    this.#reports = new Reports((each) => entities.find(each) >= 0 && query.test(entities.find(each)));
    // A row outside a table that is required cannot match, which spares half of the tests.
    const watcherOf = (isRequired: boolean): MembershipWatcher => ({
      before(row, isMember) {
        matched = (isMember || !isRequired) && query.test(row);
        // The id is gone afterwards if the row is the last of its page.
        if (matched) entity = entities.idAt(row);
      },
      after: (row, isMember) => {
        if (((isMember || !isRequired) && query.test(row)) === matched) return;
        if (matched) this.#reports?.ceased(entity);
        else this.#reports?.began(entities.idAt(row));
      },
      replaced: () => {
        this.#reports?.sealExits((each) => entities.find(each) < 0);
        if (this.#reader) this.#reports?.oweArrivals();
      },
    });
    const required = query.selection.all.map((component) => stores.resolve(component).rows);
    this.#watchers = query.deciders.map((table) => watcherOf(required.includes(table)));
    if (query.stamps.length > 0) this.#reader = new ChangeReader(query, true);
    this.#reader?.skipPast();
    this.#watch((watchers, own) => [...watchers, own]);
  }

  /** Who has begun to match, and is yet to be reported. With `added` or `changed`, who matches those now. */
  entered(): Entity[] {
    this.#query.entities.space.assertOpen();
    return this.#reports?.entered(this.#reader && this.#query.list(this.#reader.begin())) ?? [];
  }

  /** Who has ceased to match, and is yet to be reported. They may be dead by now. */
  exited(): Entity[] {
    this.#query.entities.space.assertOpen();
    return this.#reports?.exited() ?? [];
  }

  /** Stops observing. Until then the registry keeps the observer, and its components' changes cost more. */
  dispose(): void {
    this.#watch((watchers, own) => watchers.filter((watcher) => watcher !== own));
    this.#reader = this.#reports = undefined;
  }

  #watch(change: (watchers: MembershipWatcher[], own: MembershipWatcher) => MembershipWatcher[]): void {
    this.#query.deciders.forEach((table, n) => {
      table.watchers = change(table.watchers, this.#watchers[n]);
    });
    for (const store of this.#stores.components) store.rewatch();
  }
}
