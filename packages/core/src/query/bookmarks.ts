import type { FixedRun } from '../storage/space.js';
import type { Stamps } from '../storage/stamps.js';
import type { Store } from '../storage/store.js';
import type { Stores } from '../storage/stores.js';
import { type Backlog, oldestFirst, type ReaderTerms, raiseRows, rowsSince, type Watched } from './backlog.js';
import type { ChangeReader } from './change-reader.js';
import type { Query } from './query.js';
import type { Selection } from './selection.js';

/** How far one reader of a fixed system has read. */
interface Bookmark {
  /** Its `ReaderTerms`, as JSON. */
  readonly key: string;
  reader: ChangeReader | undefined;
  /** The run that claimed it last. */
  serial: number;
  /** From a load until the first claim: where to go on from, and the stamps of each term that was being tracked. */
  loaded: { readonly last: number; readonly stamps: readonly (Stamps | undefined)[] } | undefined;
}

const compare = (a: string, b: string): number => (a < b ? -1 : +(a > b));

/**
 * Finds the readers of changes that fixed systems use, so that what they have yet to see can go with the contents into
 * a snapshot or a clone. A reader is known by its system's name, its terms, and its turn among that system's readers
 * with the same terms. That holds in another registry too, and for a system that is added after the load.
 */
export class Bookmarks implements FixedRun {
  serial = 0;
  /** Whether a load may have brought bookmarks of systems that this registry lacks. */
  mayHaveStrays = false;
  private readonly stores: Stores;
  private readonly keys = new WeakMap<Query, string>();
  private bySystem = new Map<string, Bookmark[]>();
  private system = '';
  /** A reader whose `last` is below this has not run since the latest load. */
  private loadedAt = 0;

  constructor(stores: Stores) {
    this.stores = stores;
  }

  /** Until `leave`, readers that are used belong to this system. */
  enter(system: string): void {
    this.system = system;
    this.serial++;
    this.stores.entities.space.fixedRun = this;
  }

  leave(): void {
    this.stores.entities.space.fixedRun = undefined;
  }

  claim(reader: ChangeReader): void {
    const bookmark = this.bookmarkFor(reader);
    const { loaded } = bookmark;
    bookmark.reader = reader;
    bookmark.serial = this.serial;
    bookmark.loaded = undefined;
    // A view that the system makes anew in each run is meant to see everything.
    if (loaded === undefined || reader.madeIn === this.serial) return;
    if (!reader.hasRunSince(this.loadedAt)) reader.last = loaded.last;
    termsOf(bookmark)[0].forEach(([kind, name], n) => {
      // Nobody had the component at the load, so all who have it now are new, though they may have come unstamped.
      const store = loaded.stamps[n] ? undefined : this.storeOf(name);
      if (store) raiseRows(store.stamps(kind), rowsSince(store), loaded.last + 1);
    });
  }

  forget(system: string): void {
    this.bySystem.delete(system);
  }

  /** Forgets all systems but these. */
  retain(systems: readonly string[]): void {
    for (const system of this.bySystem.keys()) if (!systems.includes(system)) this.forget(system);
    this.mayHaveStrays = false;
  }

  /** In the order of the systems' names, and then of the terms. */
  save(): Backlog[] {
    return [...this.bySystem]
      .sort(([a], [b]) => compare(a, b))
      .flatMap(([system, bookmarks]) =>
        bookmarks.toSorted((a, b) => compare(a.key, b.key)).map((bookmark) => this.backlogOf(system, bookmark)),
      );
  }

  /**
   * Replaces all bookmarks. Call it when the contents have just been replaced, and so are new to every reader. Those
   * with a backlog are moved past that moment, and the rows of their backlogs are stamped later still.
   */
  load(backlogs: readonly Backlog[]): void {
    const { space } = this.stores.entities;
    const earlier = this.bySystem;
    const places = new Map<Backlog, Bookmark['loaded']>();
    this.loadedAt = space.tick;
    for (const backlog of oldestFirst(backlogs)) {
      const last = space.tick++;
      const stamps = backlog.terms[0].map(([kind, name], n) => {
        const store = this.storeOf(name);
        if (!store || store.rows.count === 0) return undefined;
        raiseRows(store.stamps(kind), backlog.rows[n] ?? rowsSince(store), last + 1);
        return store[kind];
      });
      places.set(backlog, { last, stamps });
    }
    this.bySystem = new Map();
    for (const backlog of backlogs) {
      const key = JSON.stringify(backlog.terms);
      const loaded = places.get(backlog);
      const candidates = earlier.get(backlog.system) ?? [];
      const at = candidates.findIndex((each) => each.key === key);
      const reader = at < 0 ? undefined : candidates.splice(at, 1)[0].reader;
      // At once where the reader is known, because `runIf` may look through it before its system runs.
      if (reader && loaded) reader.last = loaded.last;
      this.bookmarksOf(backlog.system).push({ key, reader, serial: 0, loaded });
    }
    this.mayHaveStrays = backlogs.length > 0;
  }

  private backlogOf(system: string, bookmark: Bookmark): Backlog {
    const { loaded, reader } = bookmark;
    const terms = termsOf(bookmark);
    const since = loaded?.last ?? reader?.last;
    const rows = terms[0].map(([kind, name], n) => {
      const store = this.storeOf(name);
      return store ? rowsSince(store, loaded ? loaded.stamps[n] : store[kind], since) : new Uint32Array(0);
    });
    return { system, terms, rows };
  }

  private bookmarkFor(reader: ChangeReader): Bookmark {
    const key = this.keyOf(reader.query);
    const bookmarks = this.bookmarksOf(this.system);
    for (let n = 0; n < bookmarks.length; n++) {
      const each = bookmarks[n];
      if (each.key === key && (each.serial !== this.serial || each.reader === reader)) return each;
    }
    bookmarks.push({ key, reader, serial: this.serial, loaded: undefined });
    return bookmarks[bookmarks.length - 1];
  }

  private bookmarksOf(system: string): Bookmark[] {
    if (!this.bySystem.has(system)) this.bySystem.set(system, []);
    return this.bySystem.get(system) as Bookmark[];
  }

  /** Made of names alone, so that it outlasts a change to a component's fields. */
  private keyOf(query: Query): string {
    if (!this.keys.has(query)) this.keys.set(query, JSON.stringify(describe(query.selection)));
    return this.keys.get(query) as string;
  }

  private storeOf(name: string): Store | undefined {
    return this.stores.components.find((store) => store.definition.name === name);
  }
}

function termsOf({ key }: Bookmark): ReaderTerms {
  return JSON.parse(key);
}

function describe(selection: Selection): ReaderTerms {
  const names = (list: readonly { name: string }[]): string[] => [...new Set(list.map(({ name }) => name))].sort();
  const watched = (['added', 'changed'] as const).flatMap((kind) =>
    names(selection[kind]).map((name): Watched => [kind, name]),
  );
  return [watched, names(selection.all), names(selection.none)];
}
