import { describeValue, SilvaError } from '../../../base/src/index.js';
import { PAGE_SHIFT } from '../memory/layout.js';
import { componentsAmong } from '../schema/arguments.js';
import { type Definition, expectKind } from '../schema/definition.js';
import { describeEntity, type Entity, type EntityLike, INDEX_MASK, idOf } from '../schema/entity.js';
import { type Checked, checkValues, defaultOf, withDefaults } from '../schema/values.js';
import { checkLimit, type Entities } from '../storage/entities.js';
import type { Store } from '../storage/store.js';
import type { Stores } from '../storage/stores.js';
import { STORED } from '../storage/writer.js';
import { defaultsOf, hasUnmade, made, madeForEach } from './defaults.js';
import { Notifier, tell } from './notifier.js';

/** Components with checked values for all their fields. */
export type Parts = Map<Store, Checked>;

export function checkCount(count: number, call: string): number {
  if (Number.isInteger(count) && count >= 0) return count;
  throw new SilvaError('INVALID_ARGUMENT', `${call} takes a whole number of entities, not ${describeValue(count)}.`);
}

/** Makes entities and gives them components. Each call checks, then allocates, then writes, and only then notifies. */
export class Assembly {
  readonly registry: object;
  private readonly stores: Stores;
  private readonly entities: Entities;

  constructor(stores: Stores, registry: object) {
    this.stores = stores;
    this.entities = stores.entities;
    this.registry = registry;
  }

  create(): Entity {
    const { entities } = this;
    return entities.occupy(entities.prepareRow());
  }

  /** The row for one new entity, with a slot and with a page in each of the stores: all of those, or none. */
  prepareRow(stores: readonly Store[], mayOpenPage = false): number {
    const { entities } = this;
    const row = entities.prepareRow(mayOpenPage);
    for (let n = 0; n < stores.length; n++) if (stores[n].rows.blocks[row >> PAGE_SHIFT] === 0) this.claim(stores, row);
    return row;
  }

  claim(stores: readonly Store[], row: number): void {
    this.entities.claim(0, [this.entities.rows, ...stores.map((store) => store.rows)], [row >> PAGE_SHIFT]);
  }

  /** Makes an entity from checked values for all the fields of each store. The stores include all that they require. */
  createOne(stores: readonly Store[], values: readonly Checked[], mayOpenPage = false): Entity {
    this.entities.space.assertOpen();
    for (let n = 0; n < stores.length; n++) stores[n].checkTarget(values[n]);
    const row = this.prepareRow(stores, mayOpenPage);
    const entity = this.entities.occupy(row);
    for (let n = 0; n < stores.length; n++) stores[n].attach(entity, row, values[n]);
    this.constructedAll(stores, entity);
    return entity;
  }

  /** Makes an entity with the components among a call's arguments. */
  createWith(...given: readonly unknown[]): Entity {
    const components = componentsAmong(given);
    const stores: Store[] = [];
    for (const component of components) {
      const store = this.stores.knows(component) ? this.stores.of(component) : undefined;
      if (store === undefined || store.required.length > 0 || stores.includes(store)) {
        return this.createMany(1, this.defaultParts(components))[0];
      }
      stores.push(store);
    }
    return this.createOne(
      stores,
      components.map(({ fields }) => fields.map(defaultOf)),
    );
  }

  createMany(count: number, parts: Parts): Entity[] {
    const { entities } = this;
    this.addRequired(parts, -1);
    const ownValues = madeForEach(parts, checkLimit(count));
    const stores = [...parts.keys()];
    for (const [store, checked] of parts) store.checkTarget(checked);
    const tables = [entities.rows, ...stores.map((store) => store.rows)];
    entities.prepareMany(count, tables);
    const created = new Array<Entity>(count);
    const hints = stores.reduce((all, store) => all | store.hint, 0);
    const values = [...parts.values()];
    for (let done = 0, model = -1; done < count; ) {
      const start = entities.prepareRow();
      const end = entities.occupyRun(start, hints, created, done);
      if (done === 0) model = start;
      for (let n = 0; n < stores.length; n++) stores[n].attachRun(start, end, values[n], model);
      done += end - start;
    }
    for (const [store, lists] of ownValues) {
      for (let n = 0; n < count; n++) store.writeAll(entities.find(created[n]), lists[n]);
    }
    // Inside a loop, `prepareMany` may have claimed a page too many.
    if (entities.space.loops.depth > 0) for (const table of tables) table.sweep();
    if (stores.some((store) => store.signals.construct?.size)) {
      const notifier = new Notifier(this.registry);
      for (const entity of created) notifier.constructed(stores, entity);
      notifier.finish();
    }
    return created;
  }

  defaultParts(components: readonly Definition[]): Parts {
    this.stores.checkAll(components.map((component) => expectKind(component, 'component')));
    return new Map(components.map((component) => [this.stores.of(component), defaultsOf(component)]));
  }

  emplace(entity: EntityLike, component: Definition, values: unknown): void {
    const row = this.entities.locate(entity);
    const store = this.stores.of(component);
    const id = typeof entity === 'number' ? entity : entity.id;
    const rest = store.writers.emplace(row, id & INDEX_MASK, values);
    if (rest !== STORED) this.emplaceChecked(id, store, component, rest);
    else if (store.joinIsWatched) this.constructed(store, id);
  }

  replace(entity: EntityLike, component: Definition, values: unknown): void {
    const store = this.stores.of(component);
    const row = store.locate(entity);
    const id = idOf(entity);
    const rest = store.writers.replace(row, id & INDEX_MASK, values);
    if (rest === STORED) this.tellOfUpdate(store, id);
    else this.put(id, store, withDefaults(component, checkValues(component, rest)));
  }

  patch(entity: EntityLike, component: Definition, change: unknown): void {
    const store = this.stores.of(component);
    const row = store.locate(entity);
    const id = idOf(entity);
    if (typeof change !== 'function') {
      const rest = store.writers.patch(row, id & INDEX_MASK, change);
      if (rest === STORED) this.tellOfUpdate(store, id);
      else {
        const values = checkValues(component, rest);
        this.assign(id, store.locate(id), store, values);
      }
    } else if (store.replaceIsWatched) this.patchWatched(id, store, change as (reference: object) => void);
    else {
      change(store.makeReference(store, id, row));
      this.updated(store, id);
    }
  }

  /** Stores the fields that have values, in a component that the entity has. */
  assign(entity: Entity, row: number, store: Store, values: Checked): void {
    store.checkTarget(values, entity);
    if (store.replaceIsWatched) this.assignWatched(entity, store, values);
    else {
      store.writeAll(row, values, true);
      this.updated(store, entity);
    }
  }

  /** Calls `write` between the `onReplace` and `onUpdate` listeners, unless the former take the component away. */
  overwrite(entity: Entity, store: Store, write: (row: number) => void): void {
    const notifier = new Notifier(this.registry);
    notifier.publishTo(store, store.signals.replace, entity);
    notifier.attempt(() => {
      if (store.holds(entity)) write(this.entities.find(entity));
      this.updated(store, entity);
    });
    notifier.finish();
  }

  /** Emplaces or replaces one component. */
  put(entity: Entity, store: Store, values: Checked): void {
    const row = this.entities.locate(entity);
    if (store.required.length > 0 || store.replaceIsWatched) {
      this.putAll(entity, new Map([[store, values]]));
      return;
    }
    store.checkTarget(values, entity);
    if (store.rows.has(row)) {
      store.writeAll(row, values);
      this.updated(store, entity);
    } else {
      store.rows.claim(row >> PAGE_SHIFT);
      store.attach(entity, row, values);
      this.constructed(store, entity);
    }
  }

  /** Emplaces or replaces several components, all or none. */
  putAll(entity: Entity, parts: Parts): void {
    this.addRequired(parts, this.entities.locate(entity));
    for (const [store, values] of parts) if (hasUnmade(values)) parts.set(store, made(values));
    const notifier = new Notifier(this.registry);
    const watched = [...parts.keys()].filter((store) => store.replaceIsWatched && store.holds(entity));
    if (watched.length > 0) {
      // Nobody may hear of a call that is refused.
      this.prepare(entity, parts);
      for (const store of watched) notifier.publishTo(store, store.signals.replace, entity);
      for (const store of watched) if (!store.holds(entity)) parts.delete(store);
    }
    if (watched.length === 0 || this.entities.find(entity) >= 0) this.writeParts(entity, parts, notifier);
    else for (const table of this.entities.space.tables) table.sweep();
    notifier.finish();
  }

  /** Adds and returns what the new parts require and `row` lacks. A map's loop reaches its new entries, and so chains. */
  addRequired(parts: Parts, row: number): Definition[] {
    const added: Definition[] = [];
    const lacks = (store: Store): boolean => row < 0 || !store.rows.has(row);
    for (const store of parts.keys()) {
      for (const definition of lacks(store) ? store.required : []) {
        const required = this.stores.resolve(definition);
        if (!lacks(required) || parts.has(required)) continue;
        parts.set(required, defaultsOf(definition));
        added.push(definition);
      }
    }
    return added;
  }

  /** Announces a component that has just been added. */
  constructed(store: Store, entity: Entity): void {
    if (store.signals.construct !== undefined) tell(store, store.signals.construct, this.registry, entity);
  }

  /** Stamps and announces a component whose values have been replaced. */
  updated(store: Store, entity: Entity): void {
    const row = this.entities.find(entity);
    if (row < 0 || !store.rows.has(row)) return;
    store.markChanged(row);
    this.tellOfUpdate(store, entity);
  }

  /** Announces the components of a new entity. */
  constructedAll(stores: readonly Store[], entity: Entity): void {
    let listened = false;
    for (let n = 0; n < stores.length; n++) listened ||= stores[n].signals.construct !== undefined;
    if (!listened) return;
    const notifier = new Notifier(this.registry);
    notifier.constructed(stores, entity);
    notifier.finish();
  }

  tellOfUpdate(store: Store, entity: Entity): void {
    if (store.signals.update !== undefined) tell(store, store.signals.update, this.registry, entity);
  }

  /** Checks and allocates for the parts, and returns the entity's row. */
  private prepare(entity: Entity, parts: Parts): number {
    const row = this.entities.locate(entity);
    for (const [store, values] of parts) store.checkTarget(values, entity);
    const tables = [...parts.keys()].map((store) => store.rows);
    this.entities.claim(0, tables, [row >> PAGE_SHIFT]);
    return row;
  }

  private writeParts(entity: Entity, parts: Parts, notifier: Notifier): void {
    const row = this.prepare(entity, parts);
    const added: Store[] = [];
    const replaced: Store[] = [];
    for (const [store, values] of parts) {
      const present = store.rows.has(row);
      (present ? replaced : added).push(store);
      if (present) store.writeAll(row, values);
      else store.attach(entity, row, values);
    }
    notifier.constructed(added, entity);
    for (const store of replaced) notifier.attempt(() => this.updated(store, entity));
  }

  // These two are apart from their callers, which would otherwise allocate a scope for the closure at every call.
  private patchWatched(entity: Entity, store: Store, change: (reference: object) => void): void {
    this.overwrite(entity, store, (row) => change(store.makeReference(store, entity, row)));
  }

  private assignWatched(entity: Entity, store: Store, values: Checked): void {
    this.overwrite(entity, store, (row) => {
      // A listener may have changed the hierarchy.
      store.checkTarget(values, entity);
      store.writeAll(row, values, true);
    });
  }

  /** Apart from `emplace`, so that the engine spends none of its inlining on what is rare. */
  private emplaceChecked(entity: Entity, store: Store, definition: Definition, values: unknown): void {
    if (store.holds(entity)) throw existsError(entity, definition);
    this.put(entity, store, withDefaults(definition, checkValues(definition, values)));
  }
}

export function existsError(entity: Entity, { name }: Definition): SilvaError {
  const subject = `${describeEntity(entity)} already has ${name}`;
  return new SilvaError('COMPONENT_EXISTS', `${subject}. Use replace(), patch() or emplaceOrReplace().`);
}
