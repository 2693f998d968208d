import { checkOption, checkOptions } from '../../../base/src/index.js';
import { type Entity, type EntityLike, NULL_ENTITY, type Registry } from '../../../core/src/index.js';
import { holdsEntities, idOf, internalsOf, PAGE_SHIFT, type Store, type World } from '../../../core/src/internal.js';
import type { Definitions } from '../definitions.js';
import type { Bytes } from '../format/envelope.js';
import { readLayout } from '../format/layout.js';
import { coverageOf } from '../format/scope.js';
import { slotOf } from '../format/slot-index.js';
import { Catalogue, type LoadedTable } from './catalogue.js';
import { refuseCycles } from './cycles.js';
import { rosterOf } from './decode.js';
import { Decoding, type Holder } from './decoding.js';
import { News } from './differences.js';
import { differs, type Table, valuesAt } from './image.js';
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
  readonly store: Store;
  savedAs: string;
}

/** Loads snapshots of another registry, again and again, into one that has entities of its own. */
export class ContinuousLoader {
  readonly #registry: Registry;
  readonly #world: World;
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
    this.#world = internalsOf(registry).world;
    checkOptions('ContinuousLoader', options, ['migrate', 'codecs']);
    this.#catalogue = new Catalogue(this.#world, definitions, options);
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
    const { space, stores, teardown } = this.#world;
    space.assertOpen();
    const layout = readLayout(bytes);
    const roster = rosterOf(layout);
    const decoding = new Decoding(this.#world, roster, this.#singletons, (remote) => this.#find(remote));
    const tables = this.#catalogue.tablesOf(layout, roster, decoding.decode.bind(decoding));
    decoding.finish();
    const news = new News(this.#registry);
    const recycled: Entity[] = [];
    const demands: [Entity, Store][] = [];
    let pairs: Pair[];
    stores.checkAll(tables.map((table) => table.definition));
    try {
      const known = new Array<Pair | undefined>(roster.ids.length);
      for (let place = 0; place < known.length; place++)
        known[place] = this.#find(roster.ids[place], this.#latest[place]);
      const merge = { localOf: (id: Entity) => this.map(id), fed: (store: Store) => this.#fed(store, known) };
      for (const table of tables) refuseCycles(this.#world, roster, table, merge);
      this.#allocate(known, tables);
      this.#loads++;
      pairs = known.map((pair, place) => pair ?? this.#pair(roster.ids[place], recycled));
      this.#latest = pairs;
      decoding.remember(pairs);
      for (const pair of pairs) pair.seen = this.#loads;
      for (const table of tables) this.#write(table, pairs, news, demands);
    } finally {
      for (const table of space.tables) table.sweep();
    }
    for (const [entity, store] of this.#lost(pairs, coverageOf(layout.scope))) {
      const row = store.find(entity);
      if (row >= 0) news.attempt(() => teardown.remove(entity, row, store));
    }
    // Only now, so that a child which has found a new parent does not follow the old one.
    this.#destroy(recycled, news);
    for (const [entity, store] of demands) news.attempt(() => this.#addRequired(entity, store));
    news.tell();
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
    const { space, entities } = this.#world;
    space.assertOpen();
    const unseen: Entity[] = [];
    for (const [slot, { local, seen }] of this.#pairs) {
      if (seen > this.#shrunkAt && entities.find(local) >= 0) continue;
      this.#pairs.delete(slot);
      unseen.push(local);
    }
    this.#shrunkAt = this.#loads;
    if (unseen.length > 0) this.#latest = [];
    const news = new News(this.#registry);
    this.#destroy(unseen, news);
    news.tell();
  }

  /** Destroys every entity of the registry that has no components, whoever made it. */
  orphans(): void {
    this.#registry.destroyMany(this.#registry.orphans());
  }

  #find(remote: number, guess?: Pair): Pair | undefined {
    const pair = guess?.remote === remote ? guess : this.#pairs.get(slotOf(remote));
    return pair?.remote === remote && this.#world.entities.find(pair.local) >= 0 ? pair : undefined;
  }

  #pair(remote: number, recycled: Entity[]): Pair {
    const previous = this.#pairs.get(slotOf(remote));
    if (previous) recycled.push(previous.local);
    const pair = { remote, local: this.#world.assembly.create(), seen: 0, given: [], decoded: undefined };
    this.#pairs.set(slotOf(remote), pair);
    return pair;
  }

  /** Those of the pairs' counterparts to which this loader has given a component. */
  #fed(store: Store, pairs: readonly (Pair | undefined)[]): Entity[] {
    const feed = this.#feeds.findIndex((each) => each.store === store);
    return pairs.flatMap((pair) => (pair?.given[feed] ? pair.local : []));
  }

  /** Claims all the memory that a load can need, so that it fails before it has changed anything. */
  #allocate(known: readonly (Pair | undefined)[], tables: readonly Table[]): void {
    const { entities, stores } = this.#world;
    const forNewcomers = new Set([entities.rows]);
    for (const { definition, members } of tables) {
      const { rows } = stores.resolve(definition);
      for (let n = 0; definition.kind === 'component' && n < members.length; n++) {
        const pair = known[members[n]];
        if (pair) rows.claim(entities.find(pair.local) >> PAGE_SHIFT);
        else forNewcomers.add(rows);
      }
    }
    entities.prepareMany(known.filter((pair) => !pair).length, [...forNewcomers]);
  }

  #write(remote: LoadedTable, pairs: readonly Pair[], news: News, demands: [Entity, Store][]): void {
    const { entities, stores } = this.#world;
    const { definition, members, savedAs } = remote;
    const store = stores.resolve(definition);
    const columns = remote.columns.map((column, position) =>
      holdsEntities(definition.fields[position])
        ? (column as Float64Array).map((id) => this.map(id as Entity))
        : column,
    );
    const table = { definition, members, columns };
    if (definition.kind === 'singleton') {
      store.writeAll(0, valuesAt(table, 0));
      return;
    }
    let feed = this.#feeds.findIndex((each) => each.store === store);
    if (feed < 0) feed = this.#feeds.length;
    this.#feeds[feed] = { store, savedAs };
    for (let n = 0; n < members.length; n++) {
      const { local, given } = pairs[members[n]];
      const row = entities.find(local);
      given[feed] = this.#loads;
      if (!store.rows.has(row)) {
        store.attach(local, row, valuesAt(table, n));
        news.note(store, 'construct', local);
        if (store.required.length > 0) demands.push([local, store]);
      } else if (differs(store, row, table, n)) {
        store.writeAll(row, valuesAt(table, n));
        news.note(store, 'update', local);
      }
    }
  }

  /** The components that earlier loads gave, and that the last one speaks for and lacks. */
  #lost(pairs: readonly Pair[], covers: (name: string) => boolean): [Entity, Store][] {
    const lost: [Entity, Store][] = [];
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

  #addRequired(entity: Entity, store: Store): void {
    for (const definition of store.required) {
      const lacks = store.find(entity) >= 0 && this.#world.stores.resolve(definition).find(entity) < 0;
      if (lacks) this.#world.assembly.emplace(entity, definition, undefined);
    }
  }

  /** No cascade reaches the other counterparts: their remote entities may live on, with a target that was not sent. */
  #destroy(doomed: readonly Entity[], news: News): void {
    let staying: Set<Entity> | undefined;
    for (const store of this.#world.stores.relations) {
      if (store.definition.onTargetDestroyed !== 'destroy') continue;
      for (const source of doomed.flatMap((target) => store.relation?.sourcesOf(target) ?? [])) {
        staying ??= new Set(Array.from(this.#pairs.values(), (pair) => pair.local));
        if (!staying.has(source)) continue;
        store.writeAll(store.find(source), [NULL_ENTITY]);
        news.note(store, 'update', source);
      }
    }
    news.attempt(() => this.#world.teardown.destroyAll(doomed));
  }
}
