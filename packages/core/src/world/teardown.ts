import { lowestBit } from '../memory/bits.js';
import { type Entity, INDEX_MASK } from '../schema/entity.js';
import type { Entities } from '../storage/entities.js';
import { retireMany } from '../storage/id-lists.js';
import { RowBatch } from '../storage/row-batch.js';
import { SlotTable } from '../storage/slot-table.js';
import { HINT_BITS } from '../storage/slots.js';
import type { Store } from '../storage/store.js';
import type { Stores } from '../storage/stores.js';
import { Notifier } from './notifier.js';

// An entity's state has two flags and, above them, the number of its components whose loss is announced and yet to happen.
/** A `destroy` further up the stack will end it. */
const DYING = 1;
/** It was destroyed from inside a `remove` of its own. It dies when that ends, so the listeners can all read it. */
const POSTPONED = 2;
const ONE_LOSS = 4;

// What a store's `losses` say of an entity, other than 0.
const ANNOUNCING = 1;
const ANNOUNCED = 2;

/** Removes components and destroys entities. Listeners hear of each loss once, while everything is still readable. */
export class Teardown {
  private readonly stores: Stores;
  private readonly entities: Entities;
  private readonly registry: object;
  private readonly states = new SlotTable(1);
  /** How many entities are dying, plus how many losses are announced. */
  private pending = 0;
  /** The rows whose entities a run has ended and that are yet to be erased. */
  private readonly runRows = new RowBatch();

  constructor(stores: Stores, registry: object) {
    this.stores = stores;
    this.entities = stores.entities;
    this.registry = registry;
  }

  /** Whether a listener is being told of a loss that is yet to happen. */
  get busy(): boolean {
    return this.pending > 0;
  }

  remove(entity: Entity, row: number, store: Store): boolean {
    return !store.removeIsWatched && this.pending === 0
      ? store.rows.erase(row)
      : this.removeWatched(entity, row, store);
  }

  /** Removes those that the entity still has at their turn, and returns whether it had any. */
  removeSeveral(entity: Entity, stores: readonly Store[]): boolean {
    const notifier = new Notifier(this.registry);
    const hadAny = stores.some((store) => store.holds(entity));
    for (const store of stores) {
      if (store.holds(entity)) notifier.attempt(() => this.remove(entity, this.entities.find(entity), store));
    }
    notifier.finish();
    return hadAny;
  }

  /** It takes the index and not the id, which would be put on the heap for the call. */
  destroy(index: number, row: number): void {
    const { entities } = this;
    const hints = entities.hintsOf(index);
    if (this.isWatched(hints)) {
      this.destroyWatched(entities.idAt(row), row, hints);
    } else {
      entities.retire(index, row);
      this.stores.eraseRow(row, hints);
    }
  }

  /**
   * As `destroy`, for one of many in a row: rows that share a page are erased together. Until `endRun`,
   * the caller may only find entities and call this.
   */
  destroyInRun(entity: Entity, row: number): void {
    const hints = this.entities.hintsOf(entity);
    if (this.isWatched(hints)) {
      this.endRun();
      this.destroyWatched(entity, row, hints);
      return;
    }
    while (!this.runRows.add(row)) this.endRun();
    this.runRows.hints |= hints;
    this.entities.retire(entity, row);
  }

  endRun(): void {
    if (this.runRows.size > 0) this.stores.eraseBatch(this.runRows);
    this.runRows.size = this.runRows.hints = 0;
  }

  /** Destroys those that are still alive at their turn. */
  destroyAll(ids: ArrayLike<Entity>): void {
    const { entities, stores } = this;
    const notifier = new Notifier(this.registry);
    for (let next = 0; next < ids.length; next++) {
      if (this.pending === 0 && entities.rows.watchers.length === 0) {
        next = retireMany(entities, ids, next, stores.watchedHints, this.runRows);
        if (next === ids.length) break;
      }
      const row = entities.find(ids[next]);
      try {
        if (row >= 0) this.destroyInRun(ids[next], row);
      } catch (error) {
        notifier.fail(error);
      }
    }
    this.endRun();
    notifier.finish();
  }

  removeFromAll(stores: readonly Store[]): void {
    const notifier = new Notifier(this.registry);
    for (const store of stores) {
      for (const entity of this.entities.list(store.rows)) {
        const row = this.entities.find(entity);
        if (row >= 0) notifier.attempt(() => this.remove(entity, row, store));
      }
    }
    notifier.finish();
  }

  /** A target has its relation's hint, which is a watched one. */
  private isWatched(hints: number): boolean {
    return ((hints & this.stores.watchedHints) | this.pending | this.entities.rows.watchers.length) !== 0;
  }

  private isTarget(entity: Entity, hints = this.entities.hintsOf(entity)): boolean {
    const { relations } = this.stores;
    for (let n = 0; n < relations.length; n++) {
      if ((hints & relations[n].hint) !== 0 && relations[n].relation?.isTarget(entity)) return true;
    }
    return false;
  }

  private isDying(entity: Entity): boolean {
    return (this.states.get(entity & INDEX_MASK, 0) & DYING) !== 0;
  }

  private addToState(index: number, amount: number): void {
    this.states.set(index, 0, this.states.get(index, 0) + amount);
  }

  /** Returns whether any listener ran. */
  private announce(entity: Entity, store: Store, notifier: Notifier): boolean {
    const index = entity & INDEX_MASK;
    if (!store.signals.destroy?.size || store.losses.get(index, 0) !== 0) return false;
    this.pending++;
    this.addToState(index, ONE_LOSS);
    store.losses.set(index, 0, ANNOUNCING);
    notifier.publishTo(store, store.signals.destroy, entity);
    store.losses.set(index, 0, ANNOUNCED);
    return true;
  }

  private detach(index: number, row: number, store: Store): void {
    if (this.pending > 0 && store.losses.get(index, 0) !== 0) {
      this.pending--;
      this.addToState(index, -ONE_LOSS);
      store.losses.set(index, 0, 0);
    }
    store.detach(index, row);
  }

  private removeWatched(entity: Entity, row: number, store: Store): boolean {
    if (!store.rows.has(row)) return false;
    if (this.pending === 0 && !store.signals.destroy?.size) store.detach(entity & INDEX_MASK, row);
    else this.removeAloud(entity, store);
    return true;
  }

  private removeAloud(entity: Entity, store: Store): void {
    const index = entity & INDEX_MASK;
    // A listener is removing what it is being told about. The call that tells it will, once all have heard.
    if (store.losses.get(index, 0) === ANNOUNCING) return;
    const notifier = new Notifier(this.registry);
    const isOutermost = this.pending === 0;
    this.announce(entity, store, notifier);
    this.detach(index, this.entities.find(entity), store);
    if (this.states.get(index, 0) & POSTPONED) {
      this.addToState(index, -POSTPONED);
      this.destroyAloud(entity, notifier);
    }
    if (isOutermost && this.pending !== 0) this.forgetUnfinished();
    notifier.finish();
  }

  private destroyWatched(entity: Entity, row: number, hints: number): void {
    if (this.pending === 0 && (hints & this.stores.listenedHints) === 0 && !this.isTarget(entity, hints)) {
      this.end(entity & INDEX_MASK, row);
      return;
    }
    const notifier = new Notifier(this.registry);
    const isOutermost = this.pending === 0;
    this.destroyAloud(entity, notifier);
    if (isOutermost && this.pending !== 0) this.forgetUnfinished();
    notifier.finish();
  }

  /** Listeners that overflow the stack cut inner calls short anywhere. The entities of those calls live on. */
  private forgetUnfinished(): void {
    this.pending = 0;
    this.states.clear();
    for (const store of this.stores.components) store.losses.clear();
  }

  /** Takes every component from an entity, and ends it. It runs no user code. */
  private end(index: number, row: number): void {
    const { entities, stores } = this;
    const { components } = stores;
    for (let hints = entities.hintsOf(index); hints !== 0; hints &= hints - 1) {
      for (let n = lowestBit(hints); n < components.length; n += HINT_BITS) {
        const store = components[n];
        if (!store.removeIsWatched && (store.hint & stores.listenedHints) === 0) store.rows.erase(row);
        else if (store.rows.has(row)) this.detach(index, row, store);
      }
    }
    entities.vacate(index, row);
  }

  /** Marks an entity as dying, unless it is already or has to wait. Returns whether it did. */
  private doom(entity: Entity): boolean {
    const state = this.states.get(entity & INDEX_MASK, 0);
    if (state & DYING) return false;
    const waits = state >= ONE_LOSS;
    this.states.set(entity & INDEX_MASK, 0, state | (waits ? POSTPONED : DYING));
    if (!waits) this.pending++;
    return !waits;
  }

  private destroyAloud(root: Entity, notifier: Notifier): void {
    if (!this.doom(root)) return;
    // A work list and not recursion, so that a chain of any depth fits. `DYING` ends a cycle.
    const doomed = [root];
    const { epoch } = this.entities.space;
    const { rewatches } = this.stores;
    // Listeners may add components and relations to the doomed, so passes repeat until one runs no listener, or a
    // lone entity's listeners have changed nothing.
    for (let listened = true; listened; ) {
      listened = false;
      for (let n = 0; n < doomed.length; n++) {
        if (this.announceAll(doomed[n], notifier)) listened = true;
        if (this.isTarget(doomed[n]) && this.releaseSources(doomed[n], doomed, notifier)) listened = true;
      }
      if (doomed.length === 1 && epoch === this.entities.space.epoch && rewatches === this.stores.rewatches) break;
    }
    for (let n = 0; n < doomed.length; n++) {
      this.end(doomed[n] & INDEX_MASK, this.entities.find(doomed[n]));
      this.states.set(doomed[n] & INDEX_MASK, 0, 0);
      this.pending--;
    }
  }

  /** Announces the loss of each component that an entity has. Returns whether any listener ran. */
  private announceAll(entity: Entity, notifier: Notifier): boolean {
    const { entities, stores } = this;
    const hints = entities.hintsOf(entity);
    let listened = false;
    // A listener may move the row, or connect another listener.
    for (let n = 0; ; n++) {
      n = stores.nextHeld(entities.find(entity), hints & stores.listenedHints, n);
      if (n < 0) return listened;
      if (this.announce(entity, stores.components[n], notifier)) listened = true;
    }
  }

  /** Applies each relation's policy to the entities that point at `target`. Returns whether any listener may have run. */
  private releaseSources(target: Entity, doomed: Entity[], notifier: Notifier): boolean {
    let listened = false;
    for (const store of this.stores.relations) {
      if (!store.relation?.isTarget(target)) continue;
      for (const source of store.relation.sourcesOf(target)) {
        if (store.targetOf(source) !== target || this.isDying(source)) continue;
        if (store.definition.onTargetDestroyed === 'destroy') {
          if (this.doom(source)) doomed.push(source);
        } else if (store.losses.get(source & INDEX_MASK, 0) !== ANNOUNCING) {
          listened ||= !!store.signals.destroy?.size;
          notifier.attempt(() => this.removeAloud(source, store));
        }
      }
    }
    return listened;
  }
}
