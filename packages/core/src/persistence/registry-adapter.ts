import { SilvaError } from '../../../base/src/index.js';
import { IDS, PAGE_SHIFT } from '../memory/layout.js';
import type { Backlog } from '../query/backlog.js';
import { type Internals, internalsOf } from '../registry/internals.js';
import type { Definition } from '../schema/definition.js';
import type { Entity, EntityLike } from '../schema/entity.js';
import type { Clock } from '../storage/clock.js';
import type { Entities } from '../storage/entities.js';
import type { Store } from '../storage/store.js';
import type { World } from '../world/world.js';
import { gather } from './column-copy.js';
import type {
  ComponentStorage,
  Contents,
  EntitySelection,
  Notifications,
  RegistryStorage,
  Spans,
  Table,
} from './interfaces.js';
import { NotificationQueue } from './notification-queue.js';
import { Replacement } from './replacement.js';
import { RowSelection } from './row-selection.js';
import { comingIds, deadIds } from './slot-transfer.js';
import { StoreAdapter, storeOf } from './store-adapter.js';

/** Refuses anything but a `Registry`. */
export function storageOf(registry: object): RegistryStorage {
  return new RegistryAdapter(registry, internalsOf(registry));
}

class RegistryAdapter implements RegistryStorage {
  readonly clock: Clock;
  private readonly registry: object;
  private readonly world: World;
  private readonly entities: Entities;
  private readonly scheduler: Internals['scheduler'];
  /** One for each store, so that callers can compare them. */
  private readonly adapters = new Map<Store, StoreAdapter>();

  constructor(registry: object, { world, scheduler }: Internals) {
    this.registry = registry;
    this.world = world;
    this.entities = world.entities;
    this.scheduler = scheduler;
    this.clock = world.clock;
  }

  assertOpen(): void {
    this.world.space.assertOpen();
  }

  assertReplaceable(call: string): void {
    const { world, scheduler } = this;
    world.space.assertOpen();
    const refuse = (when: string): never => {
      throw new SilvaError('REGISTRY_BUSY', `${call} cannot replace the contents ${when}. Call it afterwards.`);
    };
    if (scheduler.frame.running) refuse('during an update');
    if (world.space.loops.depth > 0) refuse('inside each() or chunks()');
    if (world.teardown.busy) refuse('from an onDestroy listener');
  }

  components(): ComponentStorage[] {
    return this.world.stores.components.map((store) => this.adapt(store));
  }

  singletons(): ComponentStorage[] {
    return this.world.stores.singletons.map((store) => this.adapt(store));
  }

  relations(): ComponentStorage[] {
    return this.world.stores.relations.map((store) => this.adapt(store));
  }

  find(definition: Definition): ComponentStorage | undefined {
    const store = this.world.stores.find(definition);
    return store && this.adapt(store);
  }

  resolve(definition: Definition): ComponentStorage {
    return this.adapt(this.world.stores.resolve(definition));
  }

  checkDefinitions(definitions: readonly Definition[]): void {
    this.world.stores.checkAll(definitions);
  }

  select(entities?: Iterable<EntityLike>): EntitySelection {
    return new RowSelection(this.entities, entities);
  }

  rowOf(entity: Entity): number {
    return this.entities.find(entity);
  }

  idAt(row: number): Entity {
    return this.entities.idAt(row);
  }

  readIds(spans: Spans, out: Uint8Array): void {
    gather(this.entities.rows, spans, IDS * 8, 8, out);
  }

  deadIds(): [free: number[], retired: number[]] {
    return deadIds(this.entities);
  }

  comingIds(): Generator<Entity, never> {
    return comingIds(this.entities);
  }

  sorted(): (string | null)[] {
    return this.world.packer.sortInForce().map((table) => (table === this.entities.rows ? null : table.name));
  }

  holdSorted(storages: readonly (ComponentStorage | null)[]): void {
    this.world.packer.holdOrder(storages.map((storage) => (storage ? storeOf(storage) : this.entities).rows));
  }

  backlogs(): Backlog[] {
    return this.world.bookmarks.save();
  }

  setBacklogs(backlogs: readonly Backlog[]): void {
    this.world.bookmarks.load(backlogs);
  }

  replace(contents: Contents, warn?: () => void): void {
    new Replacement(this.world, contents).run(warn);
  }

  reserve(entityRows: Int32Array, tables: readonly Table[]): void {
    const { entities, stores } = this.world;
    const forNewcomers = new Set([entities.rows]);
    for (const { definition, members } of tables) {
      const { rows } = stores.resolve(definition);
      for (let n = 0; definition.kind === 'component' && n < members.length; n++) {
        const row = entityRows[members[n]];
        if (row < 0) forNewcomers.add(rows);
        else rows.claim(row >> PAGE_SHIFT);
      }
    }
    entities.prepareMany(entityRows.filter((row) => row < 0).length, [...forNewcomers]);
  }

  releaseUnused(): void {
    for (const table of this.world.space.tables) table.sweep();
  }

  create(): Entity {
    return this.world.assembly.create();
  }

  emplace(entity: Entity, definition: Definition): void {
    this.world.assembly.emplace(entity, definition, undefined);
  }

  destroy(entities: readonly Entity[]): void {
    this.world.teardown.destroyAll(entities);
  }

  notifications(): Notifications {
    return new NotificationQueue(this.registry);
  }

  private adapt(store: Store): StoreAdapter {
    const adapter = this.adapters.get(store) ?? new StoreAdapter(this.world, store);
    this.adapters.set(store, adapter);
    return adapter;
  }
}
