import type { Component, Relation } from '../schema/definition.js';
import type { Entity, EntityLike } from '../schema/entity.js';
import type { Schema } from '../schema/field-types.js';
import type { Ref, Values } from '../schema/infer.js';
import type { ComponentFilter } from './copies.js';
import type { Registry } from './registry.js';

/** An entity together with its registry. Each call is the registry's call of that name, for this entity. */
export class Handle {
  readonly registry: Registry;
  readonly id: Entity;

  /** @internal */
  constructor(registry: Registry, id: Entity) {
    this.registry = registry;
    this.id = id;
  }

  valid(): boolean {
    return this.registry.valid(this.id);
  }

  current(): number {
    return this.registry.current(this.id);
  }

  orphan(): boolean {
    return this.registry.orphan(this.id);
  }

  destroy(): this {
    this.registry.destroy(this.id);
    return this;
  }

  emplace<S extends Schema>(component: Component<S>, values?: NoInfer<Values<S>>): this {
    this.registry.emplace(this.id, component, values);
    return this;
  }

  replace<S extends Schema>(component: Component<S>, values?: NoInfer<Values<S>>): this {
    this.registry.replace(this.id, component, values);
    return this;
  }

  emplaceOrReplace<S extends Schema>(component: Component<S>, values?: NoInfer<Values<S>>): this {
    this.registry.emplaceOrReplace(this.id, component, values);
    return this;
  }

  patch<S extends Schema>(component: Component<S>, change: NoInfer<Values<S> | ((value: Ref<S>) => void)>): this {
    this.registry.patch(this.id, component, change);
    return this;
  }

  getOrEmplace<S extends Schema>(component: Component<S>, values?: NoInfer<Values<S>>): Ref<S> {
    return this.registry.getOrEmplace(this.id, component, values);
  }

  get<S extends Schema>(component: Component<S>): Ref<S> {
    return this.registry.get(this.id, component);
  }

  tryGet<S extends Schema>(component: Component<S>): Ref<S> | undefined {
    return this.registry.tryGet(this.id, component);
  }

  has(...components: readonly Component[]): boolean {
    return this.registry.has(this.id, ...components);
  }

  hasAny(...components: readonly Component[]): boolean {
    return this.registry.hasAny(this.id, ...components);
  }

  remove(component: Component): boolean {
    return this.registry.remove(this.id, component);
  }

  componentsOf(): Component[] {
    return this.registry.componentsOf(this.id);
  }

  instantiate(filter?: ComponentFilter): Entity {
    return this.registry.instantiate(this.id, filter);
  }

  copy(target: EntityLike, filter?: ComponentFilter): this {
    this.registry.copy(this.id, target, filter);
    return this;
  }

  related(relation: Relation): Entity[] {
    return this.registry.related(this.id, relation);
  }
}
