import { checkOption, refuseSecond } from '../../../base/src/index.js';
import type { Dispatcher, Sink } from '../../../signal/src/index.js';
import type { Lookup } from '../access/lookup.js';
import { nearbyLayout } from '../neighbours/describe.js';
import { type NearbyIndex, standaloneIndex } from '../neighbours/standalone.js';
import { Group } from '../packing/group.js';
import type { SystemOptions } from '../plan/scheduled-system.js';
import { Observer } from '../query/observer.js';
import { selectionKey } from '../query/selection.js';
import type { InnerTerm, NearbyOptions, Term } from '../query/terms.js';
import { type View, viewOf } from '../query/view.js';
import { explain, type SystemPlan } from '../schedule/explain.js';
import { Scheduler } from '../schedule/scheduler.js';
import { expectNoComponent, expectOne, expectValuesLast } from '../schema/arguments.js';
import {
  type Component,
  expectComponentOrSingleton,
  expectKind,
  type Relation,
  type Singleton,
} from '../schema/definition.js';
import { type Entity, type EntityLike, entityIndex, INDEX_MASK, idOf, NULL_ENTITY } from '../schema/entity.js';
import type { Schema } from '../schema/field-types.js';
import type { NumberFields, ReadonlyRef, Ref, Spawner, Values } from '../schema/infer.js';
import { liveIds } from '../storage/id-lists.js';
import type { Moment } from '../storage/store.js';
import type { Context } from '../system/context.js';
import type { System } from '../system/system.js';
import { checkCount } from '../world/assembly.js';
import { capacityOf, type MemoryReport, measure, reserve, shrinkToFit } from '../world/capacity.js';
import { type ComponentFilter, cloneInto, partsOf } from '../world/copies.js';
import { expectRelation, instantiate, instantiateOne } from '../world/instances.js';
import { type RegistryOptions, World } from '../world/world.js';
import { ContextValues } from './context-values.js';
import { Handle } from './handle.js';
import { INTERNALS, internalsOf } from './internals.js';
import { addRequirements, copyOfValue, removeSeveral, sortBy } from './operations.js';

/** What `copy` and `instantiate` take along, and from where. */
export interface CopyOptions extends ComponentFilter {
  /** The source entity's registry. The default is its handle's, or else this one. */
  readonly from?: Registry;
}

/** The options of `instantiate` and `instantiateMany`. */
export interface InstantiateOptions extends CopyOptions {
  /** Also copies all that lies beneath the prototype under this relation. */
  readonly deep?: Relation;
}

/** Where listeners connect to hear of a component being added, updated or removed. */
export type LifecycleSink = Sink<[registry: Registry, entity: Entity]>;

/** A world: entities, their components, and the systems that run over them. It grows by itself. */
export class Registry {
  /** Main-thread values, keyed by a class or a typed key. */
  readonly ctx: ContextValues = new ContextValues();
  readonly #world: World;
  readonly #scheduler: Scheduler;

  constructor(options: RegistryOptions = {}) {
    this.#world = new World(this, options);
    this.#scheduler = new Scheduler(this.#world, this);
    Object.defineProperty(this, INTERNALS, { value: { world: this.#world, scheduler: this.#scheduler } });
  }

  /** How many entities there are. */
  get alive(): number {
    return this.#open().entities.rows.count;
  }

  /** Delivers what systems emit, and any events of your own. */
  get events(): Dispatcher {
    return this.#world.events;
  }

  /** How many updates have ended. */
  get frame(): number {
    return this.#world.clock.frame;
  }

  /** How many fixed steps have ended. */
  get tick(): number {
    return this.#world.clock.tick;
  }

  /** The part of a fixed step, from 0 to 1, that has passed and is not yet simulated. Interpolate by it to draw. */
  get fixedAlpha(): number {
    return this.#world.clock.leftover / this.#world.options.fixedStep;
  }

  /** Makes an entity with the components, at their defaults. */
  create(...components: readonly Component[]): Entity;
  create(): Entity;
  create(...given: readonly unknown[]): Entity {
    // The arguments are only ever forwarded, which lets the engine pass them on without making an array.
    const { assembly } = this.#open();
    return given.length === 0 ? assembly.create() : assembly.createWith(...given);
  }

  /** Makes `count` entities that have the components, at their defaults: all of them, or none. */
  createMany(count: number, ...components: readonly Component[]): Entity[] {
    const { assembly } = this.#open();
    return assembly.createMany(checkCount(count, 'createMany()'), assembly.defaultParts(components));
  }

  /** As `create`, but returns a handle. */
  spawn(...components: readonly Component[]): Handle;
  spawn(): Handle;
  spawn(...given: readonly Component[]): Handle {
    return new Handle(this, this.create(...given));
  }

  /** The fast way to create: a function that makes one entity, from optional values for each component that has fields. */
  spawner<const Components extends readonly Component[]>(...components: Components): Spawner<Components> {
    return this.#open().spawners.get(components);
  }

  /** A handle for an entity, alive or not. */
  handle(entity: EntityLike): Handle {
    const id = idOf(entity);
    const own = typeof id === 'number' && ((entity as Handle).registry ?? this) === this;
    if (!own) throw this.#world.entities.deadError(entity);
    return new Handle(this, id);
  }

  /** Destroys an entity, and applies the policy of each relation that points at it. Its id is never valid again. */
  destroy(entity: EntityLike): void;
  destroy(entity: EntityLike, second?: unknown, third?: unknown): void {
    if (second !== undefined) expectNoComponent(entity, second, third);
    const { teardown, entities } = this.#world;
    const row = entities.locate(entity);
    teardown.destroy((typeof entity === 'number' ? entity : entity.id) & INDEX_MASK, row);
  }

  /** Destroys entities that are all alive when it is called. One that is listed twice, or cascades, dies once. */
  destroyMany(entities: Iterable<EntityLike>): void {
    const world = this.#open();
    checkOption("destroyMany()'s argument", entities, Symbol.iterator in Object(entities), 'a list of entities');
    world.teardown.destroyAll(liveIds(world.entities, Array.isArray(entities) ? entities : [...entities]));
  }

  /** Whether an entity is alive. */
  valid(entity: EntityLike): boolean {
    return this.#world.entities.probe(entity) >= 0;
  }

  /** The version that an entity's slot has now. */
  current(entity: EntityLike): number {
    return this.#open().entities.versionOf(entityIndex(this.handle(entity)));
  }

  /** Every entity, as a new array. */
  entities(): Entity[] {
    return this.#open().entities.list();
  }

  /** Whether an entity has no components. */
  orphan(entity: EntityLike): boolean {
    return this.componentsOf(entity).length === 0;
  }

  /** The entities that have no components. */
  orphans(): Entity[] {
    return this.entities().filter((entity) => this.orphan(entity));
  }

  /** Removes the components from every entity; given none, destroys every entity. Singletons and systems stay. */
  clear(...components: readonly Component[]): void {
    const { teardown, entities, stores } = this.#open();
    // Last first, so that the next entities take the slots in their old order.
    if (components.length === 0) teardown.destroyAll(entities.list().reverse());
    else teardown.removeFromAll(components.map((component) => stores.of(component)));
  }

  /** Makes definitions known before their first use, which otherwise does it. */
  register(...definitions: readonly (Component | Singleton)[]): void {
    const { stores } = this.#open();
    stores.checkAll(definitions.map(expectComponentOrSingleton));
    for (const definition of definitions) stores.resolve(definition);
  }

  /** The registered components, in the order of first use. */
  components(): Component[] {
    return this.#open().stores.components.map((store) => store.definition as Component);
  }

  /** The components that an entity has. */
  componentsOf(entity: EntityLike): Component[] {
    const { stores, entities } = this.#world;
    return stores.heldBy(entities.locate(entity)).map((store) => store.definition as Component);
  }

  /** Gives an entity a component that it lacks. Fields left out take their defaults. */
  emplace<S extends Schema>(entity: EntityLike, component: Component<S>, values?: NoInfer<Values<S>>): void;
  emplace<S extends Schema>(
    entity: EntityLike,
    component: Component<S>,
    values?: NoInfer<Values<S>>,
    next?: unknown,
  ): void {
    if (next !== undefined) expectValuesLast('emplace()', next);
    this.#world.assembly.emplace(entity, component, values);
  }

  /** Overwrites a component that an entity has. Fields left out take their defaults. */
  replace<S extends Schema>(entity: EntityLike, component: Component<S>, values?: NoInfer<Values<S>>): void {
    this.#world.assembly.replace(entity, component, values);
  }

  /** `replace` if the entity has the component, and otherwise `emplace`. */
  emplaceOrReplace<S extends Schema>(entity: EntityLike, component: Component<S>, values?: NoInfer<Values<S>>): void;
  emplaceOrReplace<S extends Schema>(
    entity: EntityLike,
    component: Component<S>,
    values?: NoInfer<Values<S>>,
    next?: unknown,
  ): void {
    if (next !== undefined) expectValuesLast('emplaceOrReplace()', next);
    if (this.#holds(entity, component)) this.replace(entity, component, values);
    else this.emplace(entity, component, values);
  }

  /** Changes some fields, from values or by a function of the reference, and keeps the rest. */
  patch<S extends Schema>(
    entity: EntityLike,
    component: Component<S>,
    change: NoInfer<Values<S> | ((value: Ref<S>) => void)>,
  ): void {
    this.#world.assembly.patch(entity, component, change);
  }

  /** `get`, after an `emplace` if the entity lacks the component. */
  getOrEmplace<S extends Schema>(entity: EntityLike, component: Component<S>, values?: NoInfer<Values<S>>): Ref<S> {
    if (!this.#holds(entity, component)) this.emplace(entity, component, values);
    return this.get(entity, component);
  }

  /** A live reference: assigning a field writes the registry. It throws once the component is gone. */
  get<S extends Schema>(entity: EntityLike, component: Component<S>): Ref<S>;
  get<S extends Schema>(entity: EntityLike, component: Component<S>, second?: unknown, third?: unknown): Ref<S> {
    if (second !== undefined) expectOne('get()', component, second, third);
    const store = this.#world.stores.of(component);
    return store.makeReference(store, idOf(entity), store.locate(entity)) as Ref<S>;
  }

  /** As `get`, but `undefined` when the entity is dead or lacks the component. */
  tryGet<S extends Schema>(entity: EntityLike, component: Component<S>): Ref<S> | undefined;
  tryGet<S extends Schema>(
    entity: EntityLike,
    component: Component<S>,
    second?: unknown,
    third?: unknown,
  ): Ref<S> | undefined {
    if (second !== undefined) expectOne('tryGet()', component, second, third);
    const store = this.#world.stores.of(component);
    const row = store.find(entity);
    return row < 0 ? undefined : (store.makeReference(store, idOf(entity), row) as Ref<S>);
  }

  /** A plain copy of a component's or a singleton's fields, to spread, store or send. Taking it is no change. */
  value<S extends Schema>(entity: EntityLike, component: Component<S>): Ref<S>;
  value<S extends Schema>(definition: Singleton<S>): Ref<S>;
  value(subject: EntityLike | Singleton, component?: Component, second?: unknown, third?: unknown): object {
    expectOne('value()', component, second, third);
    return copyOfValue(this.#open(), subject, component, second);
  }

  /** Whether an entity is alive and has all of the components. */
  has(entity: EntityLike, ...components: readonly Component[]): boolean {
    const { entities, stores } = this.#world;
    const row = entities.probe(entity);
    for (let n = 0; row >= 0 && n < components.length; n++) if (!stores.of(components[n]).rows.has(row)) return false;
    return row >= 0;
  }

  /** Whether an entity is alive and has at least one of the components. */
  hasAny(entity: EntityLike, ...components: readonly Component[]): boolean {
    return components.some((component) => this.#holds(entity, component));
  }

  /** Takes components from an entity, and returns whether any was there. */
  remove(entity: EntityLike, ...components: readonly Component[]): boolean;
  remove(entity: EntityLike, component: Component): boolean;
  remove(entity: EntityLike, component?: Component): boolean {
    // biome-ignore lint/complexity/noArguments: indexing a rest parameter allocates its array, which makes this call 45% slower
    if (arguments.length !== 2) return removeSeveral(this.#world, ...(arguments as unknown as [EntityLike]));
    const { teardown, entities, stores } = this.#world;
    const row = entities.locate(entity);
    return teardown.remove(typeof entity === 'number' ? entity : entity.id, row, stores.of(component as Component));
  }

  /** How many entities have a component. It takes constant time. */
  count(component: Component): number;
  count(component: Component, second?: unknown, third?: unknown): number {
    expectOne('count()', component, second, third);
    return this.#open().stores.of(component).rows.count;
  }

  /** Read-only access to one component of any entity. */
  lookup<S extends Schema>(component: Component<S>): Lookup<S>;
  lookup<S extends Schema>(component: Component<S>, second?: unknown, third?: unknown): Lookup<S> {
    expectOne('lookup()', component, second, third);
    return this.#open().stores.of(component).lookup as Lookup<S>;
  }

  /** A live reference to a singleton's value. */
  singleton<S extends Schema>(definition: Singleton<S>): Ref<S>;
  singleton<S extends Schema>(definition: Singleton<S>, second?: unknown, third?: unknown): Ref<S> {
    if (Object(second) === second)
      refuseSecond('singleton()', 'definition', definition, second, third, 'Assign to its result.');
    const store = this.#open().stores.resolve(expectKind(definition, 'singleton'));
    return store.makeReference(store, NULL_ENTITY, 0) as Ref<S>;
  }

  /** The entities whose relation points at `target`, by index. The cost follows their number. */
  related(target: EntityLike, relation: Relation): Entity[];
  related(target: EntityLike, relation: Relation, second?: unknown, third?: unknown): Entity[] {
    expectOne('related()', relation, second, third);
    const index = this.#open().stores.of(expectRelation(relation)).relation;
    return index && this.valid(target) ? index.sourcesOf(idOf(target)) : [];
  }

  /** Makes an entity with copies of a prototype's components. `deep` also copies all that lies beneath it. */
  instantiate(prototype: EntityLike, options?: InstantiateOptions): Entity {
    return instantiateOne(this.#sourceOf(prototype, options), prototype, this.#open(), options);
  }

  /** Makes `count` entities with copies of a prototype's components: all of them, or none. */
  instantiateMany(count: number, prototype: EntityLike, options: InstantiateOptions = {}): Entity[] {
    const world = this.#open();
    checkCount(count, 'instantiateMany()');
    return instantiate(this.#sourceOf(prototype, options), prototype, world, count, options);
  }

  /** Emplaces or replaces on `target` each component of `source`. */
  copy(source: EntityLike, target: EntityLike, options: CopyOptions = {}): void {
    const world = this.#world;
    world.entities.locate(target);
    world.assembly.putAll(idOf(target), partsOf(this.#sourceOf(source, options), source, world, options));
  }

  /** A new registry with the same options, ids, order, data and clock, but no systems, listeners or context. */
  clone(filter: ComponentFilter<Component | Singleton> = {}): Registry {
    const copy = new Registry(this.#open().options);
    cloneInto(copy.#world, this.#world, filter);
    return copy;
  }

  /** The entities that match the terms. It is cheap enough to call every frame. */
  view<const Terms extends readonly Term[]>(...terms: Terms): View<Terms> {
    return viewOf(this.#open().plans, terms) as View<Terms>;
  }

  /** A view whose members the registry keeps side by side. The first call for a list of terms packs the registry. */
  group<const Terms extends readonly Term[]>(...terms: Terms): Group<Terms> {
    const { plans, packer } = this.#open();
    const plan = plans.get(terms);
    plan.groupKey ??= selectionKey(plan.query.selection);
    packer.addGroup(plan.groupKey, plan.query);
    return new Group(plan, packer);
  }

  /** Finds entities by distance, outside systems. It copies the matches now, and again at each `refresh()`. */
  nearby<
    Of extends Component,
    const Terms extends readonly InnerTerm[],
    const Axis extends NumberFields<Of['schema']> = NumberFields<Of['schema']> & ('x' | 'y' | 'z'),
  >(of: Of, options: NearbyOptions<Axis>, ...terms: Terms): NearbyIndex<readonly [Of, ...Terms], Axis> {
    return standaloneIndex(this.#open().stores, nearbyLayout(of, options, terms)) as never;
  }

  /** Collects the entities that begin or cease to match the terms. */
  observe(...terms: readonly Term[]): Observer {
    const { plans, stores } = this.#open();
    return new Observer(plans.get(terms).query, stores);
  }

  /** Orders every view over a component, until it is added or removed, or another `sort` or `pack` runs. It is stable. */
  sort<S extends Schema>(component: Component<S>, compare: (a: ReadonlyRef<S>, b: ReadonlyRef<S>) => number): void {
    sortBy(this.#open(), component, compare);
  }

  /** Moves entities that match the same groups and systems, and have the same components, next to each other. */
  pack(): void {
    this.#open().packer.pack();
  }

  /** Allocates for `count` entities in all, with the components, and keeps that room until `shrinkToFit`. */
  reserve(count: number, ...components: readonly Component[]): void {
    const world = this.#open();
    reserve(world, checkCount(count, 'reserve()'), [...world.assembly.defaultParts(components).keys()]);
  }

  /** How many rows are allocated, for entities or for one component. */
  capacity(component?: Component): number;
  capacity(component?: Component, second?: unknown, third?: unknown): number {
    expectOne('capacity()', component, second, third);
    const { entities, stores } = this.#open();
    return capacityOf(component === undefined ? entities.rows : stores.of(component).rows);
  }

  /** Gives up reserved room, and packs unless a sort is in force. Freed memory is kept for the registry's later use. */
  shrinkToFit(): void {
    shrinkToFit(this.#open());
  }

  /** The bytes in use. */
  memory(): MemoryReport {
    return measure(this.#open());
  }

  /** Its listeners run after the component is added. */
  onConstruct(component: Component): LifecycleSink;
  onConstruct(component: Component, second?: unknown, third?: unknown): LifecycleSink {
    return this.#sink(component, 'construct', second, third);
  }

  /** Its listeners run before `replace`, `patch` or `copy` writes, while the old value is readable. */
  onReplace(component: Component): LifecycleSink;
  onReplace(component: Component, second?: unknown, third?: unknown): LifecycleSink {
    return this.#sink(component, 'replace', second, third);
  }

  /** Its listeners run after `replace`, `patch` or `copy` writes. Assigning through a reference does not call them. */
  onUpdate(component: Component): LifecycleSink;
  onUpdate(component: Component, second?: unknown, third?: unknown): LifecycleSink {
    return this.#sink(component, 'update', second, third);
  }

  /** Its listeners run before the component is removed, while the entity's data is still readable. */
  onDestroy(component: Component): LifecycleSink;
  onDestroy(component: Component, second?: unknown, third?: unknown): LifecycleSink {
    return this.#sink(component, 'destroy', second, third);
  }

  /** From now on, adding `component` also adds those of `others` that the entity lacks, at their defaults. */
  requires(component: Component, ...others: readonly Component[]): void {
    addRequirements(this.#open(), component, others);
  }

  /** Adds a constrained system, which touches only what its terms name and so may run on any thread. */
  addSystem(system: System, options?: SystemOptions): void;
  /** Adds an exclusive system, which runs alone on the main thread and may do anything to the registry. */
  addSystem(name: string, run: (registry: Registry, ctx: Context) => void, options?: SystemOptions): void;
  addSystem(first: System | string, second?: unknown, third?: SystemOptions): void {
    if (typeof first === 'string') this.#scheduler.addExclusive(first, second as () => void, third);
    else this.#scheduler.addConstrained(first, second as SystemOptions);
  }

  /** Adds an exclusive system that is called once for each entity that matches, and returns the system's name. */
  addConstrainedSystem(
    terms: readonly Term[],
    run: (registry: Registry, handle: Handle, ctx: Context) => void,
    options?: SystemOptions & { readonly name?: string },
  ): string {
    return this.#scheduler.addPerEntity(terms, run, (entity) => new Handle(this, entity), options);
  }

  /** Removes a system, and returns whether it was there. */
  removeSystem(system: System | string): boolean;
  removeSystem(system: System | string, second?: unknown, third?: unknown): boolean {
    return this.#scheduler.remove(system, second, third);
  }

  /** Gives an exclusive system another function, keeping its place and options. */
  replaceSystem(name: string, run: (registry: Registry, ctx: Context) => void): void;
  /** The same for a system from `addConstrainedSystem`, which also keeps its terms. Annotate the function's parameters. */
  replaceSystem(name: string, run: (registry: Registry, handle: Handle, ctx: Context) => void): void;
  /** Swaps in a constrained system for the one of its name, keeping that one's place and options. */
  replaceSystem(system: System): void;
  replaceSystem(first: System | string, second?: unknown, third?: unknown): void {
    if (typeof first === 'string') this.#scheduler.replaceExclusive(first, second, third);
    else this.#scheduler.replace(first, second, third);
  }

  /** Runs one frame: the fixed phase as often as is due, then the update and late phases. */
  update(dt = 0): void {
    this.#scheduler.update(dt);
  }

  /** As `update`, but the workers do the work while this thread stays free. Touching the registry meanwhile throws. */
  updateAsync(dt = 0): Promise<void> {
    return this.#scheduler.updateAsync(dt);
  }

  /** For each system in running order: when it runs, where, as what, and why. */
  explain(): SystemPlan[] {
    return explain(this.#scheduler);
  }

  #open(): World {
    this.#world.space.assertOpen();
    return this.#world;
  }

  #holds(entity: EntityLike, component: Component): boolean {
    const row = this.#world.entities.probe(entity);
    return row >= 0 && this.#world.stores.of(component).rows.has(row);
  }

  #sink(component: Component, moment: Moment, second: unknown, third: unknown): LifecycleSink {
    expectOne('A lifecycle sink', component, second, third, 'Connect to the sink of each.');
    return this.#open().stores.of(component).signal(moment).sink as unknown as LifecycleSink;
  }

  #sourceOf(entity: EntityLike, options: CopyOptions | undefined): World {
    const source = options?.from ?? (entity as Handle | undefined)?.registry ?? this;
    return source === this ? this.#world : internalsOf(source).world;
  }
}
