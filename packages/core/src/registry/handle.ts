import { expectNoComponent, expectOne, expectValuesLast } from '../schema/arguments.js';
import type { Component, Relation } from '../schema/definition.js';
import type { Entity, EntityLike } from '../schema/entity.js';
import type { Schema } from '../schema/field-types.js';
import type { Ref, Values } from '../schema/infer.js';
import type { ComponentFilter } from '../world/copies.js';
import type { InstantiateOptions, Registry } from './registry.js';

/** An entity together with its registry. Each call is the registry's call of that name, for this entity. */
export class Handle {
  /** The registry that the entity is in. */
  readonly registry: Registry;
  /** The plain id, which is what to store in a field or send elsewhere. */
  readonly id: Entity;

  /** @internal */
  constructor(registry: Registry, id: Entity) {
    this.registry = registry;
    this.id = id;
  }

  /** Whether the entity is alive. */
  valid(): boolean {
    return this.registry.valid(this.id);
  }

  /** The version that the entity's slot has now. */
  current(): number {
    return this.registry.current(this.id);
  }

  /** Whether the entity has no components. */
  orphan(): boolean {
    return this.registry.orphan(this.id);
  }

  /** Destroys the entity. The handle is never valid again. */
  destroy(): this;
  destroy(stray?: unknown): this {
    if (stray !== undefined) expectNoComponent(this, stray, undefined);
    this.registry.destroy(this.id);
    return this;
  }

  /** Adds a component that the entity lacks. */
  emplace<S extends Schema>(component: Component<S>, values?: NoInfer<Values<S>>): this;
  emplace<S extends Schema>(component: Component<S>, values?: NoInfer<Values<S>>, next?: unknown): this {
    if (next !== undefined) expectValuesLast('emplace()', next);
    this.registry.emplace(this.id, component, values);
    return this;
  }

  /** Overwrites a component. Fields left out take their defaults. */
  replace<S extends Schema>(component: Component<S>, values?: NoInfer<Values<S>>): this {
    this.registry.replace(this.id, component, values);
    return this;
  }

  /** Adds or overwrites a component. */
  emplaceOrReplace<S extends Schema>(component: Component<S>, values?: NoInfer<Values<S>>): this;
  emplaceOrReplace<S extends Schema>(component: Component<S>, values?: NoInfer<Values<S>>, next?: unknown): this {
    if (next !== undefined) expectValuesLast('emplaceOrReplace()', next);
    this.registry.emplaceOrReplace(this.id, component, values);
    return this;
  }

  /** Changes some fields of a component and keeps the rest. */
  patch<S extends Schema>(component: Component<S>, change: NoInfer<Values<S> | ((value: Ref<S>) => void)>): this {
    this.registry.patch(this.id, component, change);
    return this;
  }

  /** A live reference to a component, which is added first if it is absent. */
  getOrEmplace<S extends Schema>(component: Component<S>, values?: NoInfer<Values<S>>): Ref<S> {
    return this.registry.getOrEmplace(this.id, component, values);
  }

  /** A live reference to a component. Throws if it is absent. */
  get<S extends Schema>(component: Component<S>): Ref<S>;
  get<S extends Schema>(component: Component<S>, second?: unknown, third?: unknown): Ref<S> {
    if (second !== undefined) expectOne('get()', component, second, third);
    return this.registry.get(this.id, component);
  }

  /** A live reference to a component, or `undefined`. */
  tryGet<S extends Schema>(component: Component<S>): Ref<S> | undefined;
  tryGet<S extends Schema>(component: Component<S>, second?: unknown, third?: unknown): Ref<S> | undefined {
    if (second !== undefined) expectOne('tryGet()', component, second, third);
    return this.registry.tryGet(this.id, component);
  }

  /** A plain copy of a component's fields. */
  value<S extends Schema>(component: Component<S>): Ref<S>;
  value<S extends Schema>(component: Component<S>, second?: unknown, third?: unknown): Ref<S> {
    expectOne('value()', component, second, third);
    return this.registry.value(this.id, component);
  }

  /** Whether the entity is alive and has all of the components. */
  has(...components: readonly Component[]): boolean {
    return this.registry.has(this.id, ...components);
  }

  /** Whether the entity is alive and has any of the components. */
  hasAny(...components: readonly Component[]): boolean {
    return this.registry.hasAny(this.id, ...components);
  }

  /** Takes components away, and returns whether any was there. */
  remove(...components: readonly Component[]): boolean;
  remove(component: Component): boolean;
  remove(...given: readonly Component[]): boolean {
    return this.registry.remove(this.id, ...given);
  }

  /** The components that the entity has. */
  componentsOf(): Component[] {
    return this.registry.componentsOf(this.id);
  }

  /** Makes a new entity with copies of this one's components. `deep` also copies all that lies beneath it. */
  instantiate(options?: Omit<InstantiateOptions, 'from'>): Entity {
    return this.registry.instantiate(this.id, options);
  }

  /** Copies this entity's components onto `target`, which is in the same registry. */
  copy(target: EntityLike, filter?: ComponentFilter): this {
    this.registry.copy(this.id, target, filter);
    return this;
  }

  /** The entities whose relation points at this one. */
  related(relation: Relation): Entity[];
  related(relation: Relation, second?: unknown, third?: unknown): Entity[] {
    expectOne('related()', relation, second, third);
    return this.registry.related(this.id, relation);
  }
}
