import { describeValue, SilvaError } from '../../../base/src/index.js';
import { lowestBit } from '../memory/bits.js';
import { type Definition, expectKind } from '../schema/definition.js';
import { Disabled } from '../schema/disabled.js';
import type { Entity } from '../schema/entity.js';
import { checkValues, withDefaults } from '../schema/values.js';
import type { Entities } from './entities.js';
import { Pages } from './pages.js';
import type { RowBatch } from './row-batch.js';
import { HINT_BITS } from './slots.js';
import { Store } from './store.js';
import { rawDefaults } from './writer.js';

/** Finds the store of a definition, and makes it on first use. */
export class Stores {
  readonly entities: Entities;
  /** Component stores in the order registered. Number n has the hint bit n mod 32. */
  readonly components: Store[] = [];
  readonly singletons: Store[] = [];
  /** By id, so that the order of a cascade, and so of recycling, does not depend on which was used first. */
  readonly relations: Store[] = [];
  /** The holders of `Disabled`. Queries need the table from the start, but the tag is registered only when it is used. */
  readonly disabled: Pages;
  /** The hints of every store whose removal is, or once was, watched. */
  watchedHints = 0;
  /** The same for those with `onDestroy` listeners. */
  listenedHints = 0;
  /** Rises whenever a store gains or loses a listener, or anything else that watches it. */
  rewatches = 0;
  /** Rises with each call of `requires`. */
  rules = 0;
  private readonly byId = new Map<number, Store>();
  /** Component stores, open-addressed by id. A hit takes two loads, against a call for `Map.get`. */
  private table: (Store | undefined)[] = Array.from({ length: 64 });

  constructor(entities: Entities) {
    this.entities = entities;
    this.disabled = new Pages(entities.space, Disabled.name, Disabled.blockBytes, []);
  }

  /** The store of a component. The given copy's defaults apply from here on. */
  of(component: Definition): Store {
    const { table } = this;
    // Not `component?.id`, which would put an id that is no small integer on the heap.
    const store = component ? table[component.id & (table.length - 1)] : undefined;
    return store !== undefined && store.definition === component ? store : this.search(component);
  }

  /** Whether `of` would find the store as it is, and so could neither refuse nor register anything. */
  knows(component: Definition): boolean {
    return component?.kind === 'component' && this.byId.get(component.id)?.definition === component;
  }

  /** The store of a component or singleton, whichever copy of its definition is given. */
  resolve(definition: Definition): Store {
    const store = this.find(definition) ?? this.create(definition);
    if (definition.acyclic && store.relation) store.relation.acyclic = true;
    return store;
  }

  /** As `resolve`, but it registers nothing. */
  find(definition: Definition): Store | undefined {
    const store = this.byId.get(definition.id);
    if (store !== undefined) checkSame(store.definition, definition);
    return store;
  }

  /** Refuses a list that clashes with itself or with what is registered, before any of it is. */
  checkAll(definitions: readonly Definition[]): void {
    const seen = new Map<number, Definition>();
    for (const definition of definitions) {
      this.find(definition);
      checkSame(seen.get(definition.id) ?? definition, definition);
      seen.set(definition.id, definition);
    }
  }

  /** The stores that have a row, in the order registered. */
  heldBy(row: number, entity: Entity = this.entities.idAt(row)): Store[] {
    const { components } = this;
    const hints = this.entities.hintsOf(entity);
    const held: Store[] = [];
    for (let first = 0; first < components.length; first += HINT_BITS) {
      for (let rest = hints; rest !== 0; rest &= rest - 1) {
        const n = first + lowestBit(rest);
        if (n < components.length && components[n].rows.has(row)) held.push(components[n]);
      }
    }
    return held;
  }

  /** The number of the first store, from `start` on, that `hints` allows and that has a row; or -1. */
  nextHeld(row: number, hints: number, start: number): number {
    const { components } = this;
    for (let n = start; n < components.length; ) {
      const ahead = hints >> n;
      if (ahead === 0) n = (n | (HINT_BITS - 1)) + 1;
      else {
        n += lowestBit(ahead);
        if (n < components.length && components[n].rows.has(row)) return n;
        n++;
      }
    }
    return -1;
  }

  /** Takes a row out of the entity table and every store that `hints` allows. None of them may be watched. */
  eraseRow(row: number, hints: number): void {
    const { components } = this;
    for (let rest = hints; rest !== 0; rest &= rest - 1) {
      for (let number = lowestBit(rest); number < components.length; number += HINT_BITS) {
        components[number].rows.erase(row);
      }
    }
    this.entities.rows.erase(row);
  }

  /** As `eraseRow`, for a batch of rows. */
  eraseBatch(batch: RowBatch): void {
    const { components } = this;
    for (let rest = batch.hints; rest !== 0; rest &= rest - 1) {
      for (let number = lowestBit(rest); number < components.length; number += HINT_BITS) {
        components[number].rows.eraseBatch(batch);
      }
    }
    this.entities.rows.eraseBatch(batch);
  }

  private search(component: Definition): Store {
    const mask = this.table.length - 1;
    for (let slot = component?.id & mask; this.table[slot] !== undefined; slot = (slot + 1) & mask) {
      const store = this.table[slot];
      if (store?.definition === component) return store;
    }
    const store = this.resolve(expectKind(component, 'component'));
    store.definition = component;
    store.defaults = rawDefaults(component);
    return store;
  }

  private create(definition: Definition): Store {
    // First, because a function that makes a default may throw.
    const initial = definition.kind === 'singleton' && withDefaults(definition, checkValues(definition, undefined));
    const store = new Store(this, definition, 1 << this.components.length);
    if (initial) {
      store.rows.claim(0);
      store.rows.insert(0);
      store.writeAll(0, initial);
      this.singletons.push(store);
    } else {
      this.components.push(store);
      if (store.relation) this.relations.push(store);
      this.relations.sort((a, b) => a.definition.id - b.definition.id);
      // Kept under an eighth full, so that nearly every lookup hits at once.
      const crowded = this.components.length * 8 > this.table.length;
      if (crowded) this.table = Array.from({ length: this.table.length * 4 });
      for (const each of crowded ? this.components : [store]) this.place(each);
    }
    this.byId.set(definition.id, store);
    return store;
  }

  private place(store: Store): void {
    const mask = this.table.length - 1;
    let slot = store.definition.id & mask;
    while (this.table[slot] !== undefined) slot = (slot + 1) & mask;
    this.table[slot] = store;
  }
}

function checkSame(known: Definition, given: Definition): void {
  if (known.signature === given.signature) return;
  const name = describeValue(given.name);
  if (known.name !== given.name) {
    throw new SilvaError('ID_COLLISION', `${describeValue(known.name)} and ${name} hash to the same id. Rename one.`);
  }
  throw new SilvaError(
    'SCHEMA_CONFLICT',
    `${name} has two definitions in one registry: ${known.signature} and ${given.signature}. Rename one, or share one.`,
  );
}
