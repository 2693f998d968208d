import { type Entity, INDEX_MASK } from '../schema/entity.js';
import type { Entities } from '../storage/entities.js';
import { RowBatch } from '../storage/row-batch.js';
import type { Store } from '../storage/store.js';
import type { Stores } from '../storage/stores.js';
import { Notifier } from './notifier.js';

/** Removes components and destroys entities. Listeners hear of each loss once, while everything is still readable. */
export class Teardown {
  private readonly stores: Stores;
  private readonly entities: Entities;
  private readonly registry: object;
  /** Entities that a `destroy` further up the stack will end. */
  private readonly dying = new Set<Entity>();
  /** For each entity, the components whose loss is announced and yet to happen; true while their listeners run. */
  private readonly announced = new Map<Entity, Map<Store, boolean>>();
  /** Entities destroyed from inside a `remove` of theirs. They die when it ends, so its listeners can all read them. */
  private readonly postponed = new Set<Entity>();
  /** The rows whose entities a run has ended and that are yet to be erased, and those entities' hints. */
  private readonly runRows = new RowBatch();
  private runHints = 0;

  constructor(stores: Stores, registry: object) {
    this.stores = stores;
    this.entities = stores.entities;
    this.registry = registry;
  }

  /** Whether a listener is being told of a loss that is yet to happen. */
  get busy(): boolean {
    return this.dying.size > 0 || this.announced.size > 0;
  }

  remove(entity: Entity, row: number, store: Store): boolean {
    if (!store.removeIsWatched && this.announced.size === 0) return store.rows.erase(row);
    if (!store.rows.has(row)) return false;
    this.removeWatched(entity, store);
    return true;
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

  destroy(entity: Entity, row: number): void {
    const hints = this.entities.hintsOf(entity);
    if (this.isWatched(entity, hints)) {
      this.destroyWatched(entity);
    } else {
      this.stores.eraseRow(row, hints);
      this.entities.vacate(entity, row);
    }
  }

  /**
   * As `destroy`, for one of many in a row: rows that share a page are erased together. Until `endRun`,
   * the caller may only find entities and call this.
   */
  destroyInRun(entity: Entity, row: number): void {
    const hints = this.entities.hintsOf(entity);
    if (this.isWatched(entity, hints)) {
      this.endRun();
      this.destroyWatched(entity);
      return;
    }
    while (!this.runRows.add(row)) this.endRun();
    this.runHints |= hints;
    this.entities.retire(entity, row);
  }

  endRun(): void {
    if (this.runRows.size > 0) this.stores.eraseBatch(this.runRows, this.runHints);
    this.runRows.size = this.runHints = 0;
  }

  /** Destroys those that are still alive at their turn. */
  destroyAll(ids: ArrayLike<Entity>): void {
    const notifier = new Notifier(this.registry);
    let next = 0;
    const destroyRest = (): void => {
      while (next < ids.length) {
        const entity = ids[next++];
        const row = this.entities.find(entity);
        if (row >= 0) this.destroyInRun(entity, row);
      }
    };
    while (next < ids.length) notifier.attempt(destroyRest);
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

  private isWatched(entity: Entity, hints: number): boolean {
    const { entities, stores } = this;
    const watched = (hints & stores.watchedHints) | this.dying.size | entities.rows.watchers.length;
    return watched !== 0 || (stores.relations.length > 0 && this.isTarget(entity));
  }

  private isTarget(entity: Entity): boolean {
    const { relations } = this.stores;
    for (let n = 0; n < relations.length; n++) if (relations[n].relation?.isTarget(entity)) return true;
    return false;
  }

  private isAnnouncing(entity: Entity, store: Store): boolean {
    return this.announced.get(entity)?.get(store) === true;
  }

  /** Returns whether any listener ran. */
  private announce(entity: Entity, store: Store, notifier: Notifier): boolean {
    if (!store.signals.destroy?.size || this.announced.get(entity)?.has(store)) return false;
    const pending = this.announced.get(entity) ?? new Map<Store, boolean>();
    this.announced.set(entity, pending.set(store, true));
    notifier.publish(store, 'destroy', entity);
    pending.set(store, false);
    return true;
  }

  private removeWatched(entity: Entity, store: Store): void {
    // A listener is removing what it is being told about. The call that tells it will, once all have heard.
    if (this.isAnnouncing(entity, store)) return;
    const notifier = new Notifier(this.registry);
    this.announce(entity, store, notifier);
    const pending = this.announced.get(entity);
    if (pending?.delete(store) && pending.size === 0) this.announced.delete(entity);
    store.detach(entity & INDEX_MASK, this.entities.find(entity));
    if (this.postponed.delete(entity)) notifier.attempt(() => this.destroyWatched(entity));
    notifier.finish();
  }

  /** Marks an entity as dying, unless it is already or has to wait. Returns whether it did. */
  private doom(entity: Entity): boolean {
    if (this.dying.has(entity)) return false;
    const waits = this.announced.has(entity);
    (waits ? this.postponed : this.dying).add(entity);
    return !waits;
  }

  private destroyWatched(root: Entity): void {
    const { entities, stores, dying } = this;
    if (!this.doom(root)) return;
    const notifier = new Notifier(this.registry);
    // A work list and not recursion, so that a chain of any depth fits. `dying` ends a cycle.
    const doomed = [root];
    // Listeners may add components and relations to the doomed, so passes repeat until one runs no listener.
    for (let listened = true; listened; ) {
      listened = false;
      for (const entity of doomed) {
        for (const store of stores.heldBy(entities.find(entity))) {
          if (store.rows.has(entities.find(entity)) && this.announce(entity, store, notifier)) listened = true;
        }
        if (this.releaseSources(entity, doomed, notifier)) listened = true;
      }
    }
    for (const entity of doomed) {
      const row = entities.find(entity);
      for (const store of stores.heldBy(row)) store.detach(entity & INDEX_MASK, row);
      entities.vacate(entity, row);
      dying.delete(entity);
      this.announced.delete(entity);
    }
    notifier.finish();
  }

  /** Applies each relation's policy to the entities that point at `target`. Returns whether any listener may have run. */
  private releaseSources(target: Entity, doomed: Entity[], notifier: Notifier): boolean {
    let listened = false;
    for (const store of this.stores.relations) {
      if (!store.relation?.isTarget(target)) continue;
      for (const source of store.relation.sourcesOf(target)) {
        if (this.dying.has(source) || store.targetOf(source) !== target) continue;
        if (store.definition.onTargetDestroyed === 'destroy') {
          if (this.doom(source)) doomed.push(source);
        } else if (!this.isAnnouncing(source, store)) {
          listened ||= !!store.signals.destroy?.size;
          notifier.attempt(() => this.removeWatched(source, store));
        }
      }
    }
    return listened;
  }
}
