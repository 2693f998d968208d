import { describeValue, SilvaError } from '../../../base/src/index.js';
import { PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import { type Definition, expectKind } from '../schema/definition.js';
import { describeEntity, type Entity, type EntityLike, idOf } from '../schema/entity.js';
import { type Checked, checkValues, withDefaults } from '../schema/values.js';
import type { Entities } from '../storage/entities.js';
import type { Store } from '../storage/store.js';
import type { Stores } from '../storage/stores.js';
import { Notifier } from './notifier.js';

/** Components with checked values for all their fields. */
export type Parts = Map<Store, Checked>;

export function checkCount(count: number, call: string): number {
  if (Number.isInteger(count) && count >= 0) return count;
  throw new SilvaError('INVALID_ARGUMENT', `${call} takes a whole number of entities, not ${describeValue(count)}.`);
}

/** Makes entities and gives them components. Each call checks, then allocates, then writes, and only then notifies. */
export class Assembly {
  private readonly stores: Stores;
  private readonly entities: Entities;
  private readonly registry: object;

  constructor(stores: Stores, registry: object) {
    this.stores = stores;
    this.entities = stores.entities;
    this.registry = registry;
  }

  create(): Entity {
    const { entities } = this;
    const row = entities.prepareRow();
    return entities.rows.watchers.length === 0 ? entities.occupy(row) : this.createWatched(row);
  }

  createMany(count: number, parts: Parts): Entity[] {
    const { entities } = this;
    this.addRequired(parts, -1);
    const stores = [...parts.keys()];
    for (const [store, checked] of parts) store.checkTarget(checked);
    const tables = [entities.rows, ...stores.map((store) => store.rows)];
    entities.prepareMany(count, tables);
    const created = new Array<Entity>(count);
    const hints = stores.reduce((all, store) => all | store.hint, 0);
    const values = [...parts.values()];
    for (let made = 0, model = -1; made < count; ) {
      const start = entities.prepareRow();
      const end = entities.occupyRun(start, hints, created, made);
      if (made === 0) model = start;
      for (let n = 0; n < stores.length; n++) stores[n].attachRun(start, end, values[n], model);
      made += end - start;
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
    const { rows } = store;
    const block = rows.blocks[row >> PAGE_SHIFT];
    const vacant = block !== 0 && !store.addIsWatched && !rows.hasIn(block, row);
    if (vacant && store.writer(store.heap, block, row & ROW_MASK, values, store.defaults)) {
      rows.insertIn(block, row);
      this.entities.addHint(idOf(entity), store.hint);
    } else {
      this.emplaceChecked(idOf(entity), row, store, values);
    }
  }

  replace(entity: EntityLike, component: Definition, values: unknown): void {
    const store = this.stores.of(component);
    const row = store.locate(entity);
    const block = store.rows.blocks[row >> PAGE_SHIFT];
    if (store.writer(store.heap, block, row & ROW_MASK, values, store.defaults)) this.updated(store, idOf(entity));
    else this.put(idOf(entity), store, withDefaults(component, checkValues(component, values)));
  }

  patch(entity: EntityLike, component: Definition, change: unknown): void {
    const store = this.stores.of(component);
    const row = store.locate(entity);
    if (typeof change === 'function') {
      change(store.makeReference(store, idOf(entity), row));
    } else {
      const checked = checkValues(component, change);
      store.checkTarget(checked);
      store.writeAll(row, checked, true);
    }
    this.updated(store, idOf(entity));
  }

  /** Emplaces or replaces one component. */
  put(entity: Entity, store: Store, values: Checked): void {
    const row = this.entities.locate(entity);
    if (store.required.length > 0) {
      this.putAll(entity, new Map([[store, values]]));
      return;
    }
    store.checkTarget(values);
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
    const row = this.entities.locate(entity);
    this.addRequired(parts, row);
    for (const [store, values] of parts) store.checkTarget(values);
    const tables = [...parts.keys()].map((store) => store.rows);
    this.entities.claim(0, tables, [row >> PAGE_SHIFT]);
    const added: Store[] = [];
    const replaced: Store[] = [];
    for (const [store, values] of parts) {
      const present = store.rows.has(row);
      (present ? replaced : added).push(store);
      if (present) store.writeAll(row, values);
      else store.attach(entity, row, values);
    }
    const notifier = new Notifier(this.registry);
    notifier.constructed(added, entity);
    for (const store of replaced) notifier.attempt(() => this.updated(store, entity));
    notifier.finish();
  }

  /** Announces a component that has just been added. */
  constructed(store: Store, entity: Entity): void {
    store.signals.construct?.publish(this.registry, entity);
  }

  /** Stamps and announces a component whose values have been replaced. */
  updated(store: Store, entity: Entity): void {
    const row = this.entities.find(entity);
    if (row < 0 || !store.rows.has(row)) return;
    store.markChanged(row);
    store.signals.update?.publish(this.registry, entity);
  }

  private createWatched(row: number): Entity {
    return this.entities.rows.watched(row, () => this.entities.occupy(row));
  }

  /** Apart from `emplace`, so that the engine spends none of its inlining on what is rare. */
  private emplaceChecked(entity: Entity, row: number, store: Store, values: unknown): void {
    const { definition } = store;
    if (store.rows.has(row)) throw existsError(entity, definition);
    this.put(entity, store, withDefaults(definition, checkValues(definition, values)));
  }

  /** Adds what the new parts require and `row` lacks. A map's loop reaches its new entries, so chains are followed. */
  private addRequired(parts: Parts, row: number): void {
    const lacks = (store: Store): boolean => row < 0 || !store.rows.has(row);
    for (const store of parts.keys()) {
      for (const definition of lacks(store) ? store.required : []) {
        const required = this.stores.resolve(definition);
        if (lacks(required) && !parts.has(required)) parts.set(required, defaultsOf(definition));
      }
    }
  }
}

function defaultsOf(definition: Definition): Checked {
  return definition.fields.map((field) => field.default);
}

export function existsError(entity: Entity, { name }: Definition): SilvaError {
  const subject = `${describeEntity(entity)} already has ${name}`;
  return new SilvaError('COMPONENT_EXISTS', `${subject}. Use replace(), patch() or emplaceOrReplace().`);
}
