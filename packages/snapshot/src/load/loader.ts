import { checkOption, checkOptions } from '../../../base/src/index.js';
import { type Entity, type EntityLike, NULL_ENTITY, type Registry } from '../../../core/src/index.js';
import {
  type ComponentStorage,
  holdsEntities,
  idOf,
  type Notifications,
  type RegistryStorage,
  storageOf,
} from '../../../core/src/persistence/index.js';
import type { Definitions } from '../definitions.js';
import type { Bytes } from '../format/envelope.js';
import { readLayout } from '../format/layout.js';
import { coverageOf } from '../format/scope.js';
import { slotOf } from '../format/slot-index.js';
import { Catalogue, type LoadedTable } from './catalogue.js';
import { refuseCycles } from './cycles.js';
import { rosterOf } from './decode.js';
import { Decoding, type Holder } from './decoding.js';
import { valuesAt } from './image.js';
import type { LoadOptions } from './options.js';

/** A remote entity and its local counterpart. */
interface Pair extends Holder {
  readonly remote: number;
  /** The number of the last load that had the entity. */
  seen: number;
  /** For each of the loader's feeds, the number of the last load that gave the entity that component, or 0. */
  readonly given: number[];
}

/** A component that this loader has put on entities. */
interface Feed {
  readonly store: ComponentStorage;
  savedAs: string;
}

/** Loads snapshots of another registry, again and again, into one that has entities of its own. */
export class ContinuousLoader {
  readonly #registry: Registry;
  readonly #storage: RegistryStorage;
  readonly #catalogue: Catalogue;
  /** By remote slot, so that recycling a slot replaces its pair. */
  readonly #pairs = new Map<number, Pair>();
  readonly #feeds: Feed[] = [];
  readonly #singletons: Holder = { local: NULL_ENTITY };
  /** The pairs of the last load, in its order. The next load mostly has the same, which spares it the map. */
  #latest: readonly Pair[] = [];
  #loads = 0;
  #shrunkAt = 0;

  constructor(registry: Registry, definitions: Definitions, options: LoadOptions = {}) {
    this.#registry = registry;
    this.#storage = storageOf(registry);
    checkOptions('ContinuousLoader', options, ['migrate', 'codecs']);
    this.#catalogue = new Catalogue(this.#storage, definitions, options);
  }

  /** How many remote entities the loader remembers. */
  get size(): number {
    return this.#pairs.size;
  }

  /**
   * Gives each entity of a snapshot a local counterpart, or brings the one that it has up to date. Listeners run once
   * all the values are in place.
   */
  load(bytes: Bytes): void {
    const storage = this.#storage;
    storage.assertOpen();
    const layout = readLayout(bytes);
    const roster = rosterOf(layout);
    const decoding = new Decoding(storage, roster, this.#singletons, (remote) => this.#find(remote));
    const tables = this.#catalogue.tablesOf(layout, roster, decoding.decode.bind(decoding));
    decoding.finish();
    const notifications = storage.notifications();
    const recycled: Entity[] = [];
    const demands: [Entity, ComponentStorage][] = [];
    let pairs: Pair[];
    storage.checkDefinitions(tables.map((table) => table.definition));
    try {
      const known = new Array<Pair | undefined>(roster.ids.length);
      for (let place = 0; place < known.length; place++)
        known[place] = this.#find(roster.ids[place], this.#latest[place]);
      const merge = {
        localOf: (id: Entity) => this.map(id),
        fed: (store: ComponentStorage) => this.#fed(store, known),
      };
      for (const table of tables) refuseCycles(storage, roster, table, merge);
      // All the memory is claimed first, so that a load fails before it has changed anything.
      storage.reserve(this.#rowsOf(known), tables);
      this.#loads++;
      pairs = known.map((pair, place) => pair ?? this.#pair(roster.ids[place], recycled));
      this.#latest = pairs;
      decoding.remember(pairs);
      for (const pair of pairs) pair.seen = this.#loads;
      for (const table of tables) this.#write(table, pairs, notifications, demands);
    } finally {
      storage.releaseUnused();
    }
    for (const [entity, store] of this.#lost(pairs, coverageOf(layout.scope))) {
      const row = store.find(entity);
      if (row >= 0) notifications.attempt(() => store.remove(entity, row));
    }
    // Only now, so that a child which has found a new parent does not follow the old one.
    this.#destroy(recycled, notifications);
    for (const [entity, store] of demands) notifications.attempt(() => this.#addRequired(entity, store));
    notifications.flush();
  }

  /** The local counterpart of a remote entity, or `NULL_ENTITY` if it has none that is alive. */
  map(remote: EntityLike): Entity {
    const id = idOf(remote);
    return this.#find(checkOption('A remote entity', id, typeof id === 'number', 'an id'))?.local ?? NULL_ENTITY;
  }

  /** Whether a remote entity has a local counterpart that is alive. */
  contains(remote: EntityLike): boolean {
    return this.map(remote) !== NULL_ENTITY;
  }

  /** Destroys the counterparts that no load has had since the previous `shrink`, and forgets the dead ones. */
  shrink(): void {
    const storage = this.#storage;
    storage.assertOpen();
    const unseen: Entity[] = [];
    for (const [slot, { local, seen }] of this.#pairs) {
      if (seen > this.#shrunkAt && storage.rowOf(local) >= 0) continue;
      this.#pairs.delete(slot);
      unseen.push(local);
    }
    this.#shrunkAt = this.#loads;
    if (unseen.length > 0) this.#latest = [];
    const notifications = storage.notifications();
    this.#destroy(unseen, notifications);
    notifications.flush();
  }

  /** Destroys every entity of the registry that has no components, whoever made it. */
  orphans(): void {
    this.#registry.destroyMany(this.#registry.orphans());
  }

  #find(remote: number, guess?: Pair): Pair | undefined {
    const pair = guess?.remote === remote ? guess : this.#pairs.get(slotOf(remote));
    return pair?.remote === remote && this.#storage.rowOf(pair.local) >= 0 ? pair : undefined;
  }

  #pair(remote: number, recycled: Entity[]): Pair {
    const previous = this.#pairs.get(slotOf(remote));
    if (previous) recycled.push(previous.local);
    const pair = { remote, local: this.#storage.create(), seen: 0, given: [], decoded: undefined };
    this.#pairs.set(slotOf(remote), pair);
    return pair;
  }

  /** Those of the pairs' counterparts to which this loader has given a component. */
  #fed(store: ComponentStorage, pairs: readonly (Pair | undefined)[]): Entity[] {
    const feed = this.#feeds.findIndex((each) => each.store === store);
    return pairs.flatMap((pair) => (pair?.given[feed] ? pair.local : []));
  }

  /** The row of each pair's counterpart, or -1 where there is no pair. */
  #rowsOf(pairs: readonly (Pair | undefined)[]): Int32Array {
    const rows = new Int32Array(pairs.length);
    for (let place = 0; place < rows.length; place++) {
      const pair = pairs[place];
      rows[place] = pair ? this.#storage.rowOf(pair.local) : -1;
    }
    return rows;
  }

  #write(
    remote: LoadedTable,
    pairs: readonly Pair[],
    notifications: Notifications,
    demands: [Entity, ComponentStorage][],
  ): void {
    const storage = this.#storage;
    const { definition, members, savedAs } = remote;
    const store = storage.resolve(definition);
    const columns = remote.columns.map((column, position) =>
      holdsEntities(definition.fields[position])
        ? (column as Float64Array).map((id) => this.map(id as Entity))
        : column,
    );
    const table = { definition, members, columns };
    if (definition.kind === 'singleton') {
      store.write(0, valuesAt(table, 0));
      return;
    }
    let feed = this.#feeds.findIndex((each) => each.store === store);
    if (feed < 0) feed = this.#feeds.length;
    this.#feeds[feed] = { store, savedAs };
    for (let n = 0; n < members.length; n++) {
      const { local, given } = pairs[members[n]];
      const row = storage.rowOf(local);
      given[feed] = this.#loads;
      if (!store.has(row)) {
        store.add(local, row, valuesAt(table, n));
        notifications.enqueue(store, 'construct', local);
        if (store.required.length > 0) demands.push([local, store]);
      } else if (store.differs(row, columns, n)) {
        store.write(row, valuesAt(table, n));
        notifications.enqueue(store, 'update', local);
      }
    }
  }

  /** The components that earlier loads gave, and that the last one speaks for and lacks. */
  #lost(pairs: readonly Pair[], covers: (name: string) => boolean): [Entity, ComponentStorage][] {
    const lost: [Entity, ComponentStorage][] = [];
    this.#feeds.forEach(({ store, savedAs }, feed) => {
      for (const { local, given, decoded } of covers(savedAs) ? pairs : []) {
        if (!given[feed] || given[feed] === this.#loads) continue;
        given[feed] = 0;
        for (const field of this.#catalogue.byName.get(store.definition.name)?.fields ?? []) decoded?.delete(field);
        lost.push([local, store]);
      }
    });
    return lost;
  }

  #addRequired(entity: Entity, store: ComponentStorage): void {
    for (const definition of store.required) {
      const lacks = store.find(entity) >= 0 && this.#storage.resolve(definition).find(entity) < 0;
      if (lacks) this.#storage.emplace(entity, definition);
    }
  }

  /** No cascade reaches the other counterparts: their remote entities may live on, with a target that was not sent. */
  #destroy(doomed: readonly Entity[], notifications: Notifications): void {
    let staying: Set<Entity> | undefined;
    for (const store of this.#storage.relations()) {
      if (store.definition.onTargetDestroyed !== 'destroy') continue;
      for (const source of doomed.flatMap((target) => store.sourcesOf(target))) {
        staying ??= new Set(Array.from(this.#pairs.values(), (pair) => pair.local));
        if (!staying.has(source)) continue;
        store.write(store.find(source), [NULL_ENTITY]);
        notifications.enqueue(store, 'update', source);
      }
    }
    notifications.attempt(() => this.#storage.destroy(doomed));
  }
}
