import { checkedComparator } from '../query/comparator.js';
import { componentsAmong, expectOne } from '../schema/arguments.js';
import { type Component, expectKind, type Singleton } from '../schema/definition.js';
import { type EntityLike, idOf } from '../schema/entity.js';
import { plainCopy } from '../world/copies.js';
import type { World } from '../world/world.js';

// Calls of the registry that take more than a line, and belong to no one part of the world.

/** Removes the components among a call's arguments, having checked them all. */
export function removeSeveral(world: World, entity: EntityLike, ...given: readonly unknown[]): boolean {
  const { entities, stores, teardown } = world;
  entities.locate(entity);
  const components = componentsAmong(given, 1);
  stores.checkAll(components);
  return teardown.removeSeveral(
    idOf(entity),
    components.map((component) => stores.of(component)),
  );
}

export function copyOfValue(
  { stores }: World,
  subject: EntityLike | Singleton,
  component?: Component,
  third?: unknown,
): object {
  const { kind } = Object(subject) as Partial<Singleton>;
  if (kind === 'singleton' || (kind !== undefined && component === undefined)) {
    expectOne('value()', subject, component, third);
    return plainCopy(stores.resolve(expectKind(subject as Singleton, 'singleton')), 0);
  }
  const store = stores.of(component as Component);
  return plainCopy(store, store.locate(subject as EntityLike));
}

export function sortBy(
  { stores, entities, packer }: World,
  component: Component,
  compare: (a: never, b: never) => number,
): void {
  const { rows, lookup } = stores.of(component);
  const checked = checkedComparator(compare, 'sort()');
  const items = entities.list(rows).map((entity) => ({ entity, value: lookup.get(entity) as never }));
  items.sort((a, b) => checked(a.value, b.value));
  packer.sort(
    items.map((item) => item.entity),
    [rows],
  );
}

export function addRequirements({ assembly, stores }: World, component: Component, others: readonly Component[]): void {
  const [store] = assembly.defaultParts([component, ...others]).keys();
  store.required.push(...others.filter((other) => !store.required.includes(other)));
  store.rewatch();
  stores.rules++;
}
