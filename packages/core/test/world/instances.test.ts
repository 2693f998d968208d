import { array, component, type Entity, entity, NULL_ENTITY, object, Registry, relation } from 'silva-ecs';
import { beforeEach, describe, expect, it } from 'vitest';
import { ChildOf, expectRefusal, Frozen, Health, Likes, PAGE, Position } from '../support.ts';

const Wiring = component('Wiring', { to: entity, all: array(entity, 3) });

let registry: Registry;
beforeEach(() => {
  registry = new Registry();
});

/** A ship in a fleet, with a turret that has a barrel. */
function prefabIn(home: Registry): Record<'fleet' | 'ship' | 'turret' | 'barrel', Entity> {
  const [fleet, ship, turret, barrel] = home.createMany(4, Position);
  home
    .handle(ship)
    .emplace(ChildOf, { target: fleet })
    .emplace(Wiring, { to: barrel, all: [ship, fleet, NULL_ENTITY] });
  home.handle(turret).emplace(ChildOf, { target: ship }).emplace(Health, { hp: 4 });
  home.handle(barrel).emplace(ChildOf, { target: turret }).emplace(Likes, { target: fleet });
  return { fleet, ship, turret, barrel };
}

function lineOf(root: Entity): Entity[] {
  const line = [root];
  for (const each of line) line.push(...registry.related(each, ChildOf));
  return line;
}

describe('a deep instance', () => {
  it.each(['this', 'another'])('of a prototype in %s registry points at its own copies', (where) => {
    const home = where === 'this' ? registry : new Registry();
    registry.createMany(3);
    const prefab = prefabIn(home);
    const outside = where === 'this' ? prefab.fleet : NULL_ENTITY;
    const before = registry.alive;
    for (const root of registry.instantiateMany(2, home.handle(prefab.ship), { deep: ChildOf })) {
      const [, turret, barrel] = lineOf(root);
      expect(registry.value(root, Wiring)).toEqual({ to: barrel, all: Float64Array.of(root, outside, NULL_ENTITY) });
      expect([registry.get(root, ChildOf).target, registry.get(barrel, Likes).target]).toEqual([outside, outside]);
      expect(registry.get(turret, Health).hp).toBe(4);
    }
    expect([registry.alive - before, home.related(prefab.ship, ChildOf)]).toEqual([6, [prefab.turret]]);
  });

  it('filters every entity, but keeps the tree together', () => {
    const root = registry.handle(prefabIn(registry).ship).instantiate({ deep: ChildOf, except: [ChildOf, Position] });
    expect(lineOf(root).map((e) => registry.componentsOf(e))).toEqual([[Wiring], [ChildOf, Health], [ChildOf, Likes]]);
  });

  it('is whole, with what it requires, before any listener runs', () => {
    const Bag = component('Bag', { items: object(() => []) });
    const { ship } = prefabIn(registry);
    const bags: unknown[] = [];
    registry.requires(Health, Bag);
    registry.onConstruct(Wiring).connect((_, e) => bags.push(registry.get(lineOf(e)[1], Bag).items));
    registry.instantiateMany(2, ship, { deep: ChildOf });
    expect([bags, bags[0] === bags[1]]).toEqual([[[], []], false]);
  });

  it('copies a cycle once, and a chain of any depth', () => {
    const chain = registry.createMany(3 * PAGE);
    chain.forEach((e, n) => {
      registry.emplace(e, ChildOf, { target: chain.at(n - 1) });
    });
    const root = registry.instantiate(chain[0], { deep: ChildOf });
    expect(registry.alive).toBe(6 * PAGE);
    registry.destroy(root);
    expect(registry.entities()).toEqual(chain);
  });

  it('is made whole or not at all', () => {
    const home = registry;
    const { ship, barrel } = prefabIn(home);
    registry = new Registry({ maxBytes: 2_000_000 });
    const copies =
      (count: number, deep = ChildOf) =>
      () =>
        registry.instantiateMany(count, ship, { from: home, deep });
    copies(1)();
    expectRefusal(registry, copies(100_000), 'OUT_OF_MEMORY');
    expectRefusal(registry, copies(1, Frozen as never), 'INVALID_ARGUMENT', 'relation()');
    home.patch(ship, ChildOf, { target: barrel });
    registry.register(relation('ChildOf', { onTargetDestroyed: 'destroy', acyclic: true }));
    expectRefusal(registry, copies(1), 'RELATION_CYCLE');
  });
});
