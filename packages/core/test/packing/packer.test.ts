import { array, changed, component, f64, Registry, read, without } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import {
  ascending,
  Everything,
  expectError,
  expectRefusal,
  Frozen,
  fieldsOf,
  Health,
  numbered,
  PAGE,
  Position,
  runsOf,
  sample,
  Velocity,
} from '../support.js';
import { digestOf, Move, rowsOf, scattered } from './worlds.js';

const descending = (a, b) => b - a;

describe('pack', () => {
  it('puts entities with the same components side by side, across pages and without gaps', () => {
    const { registry, ids } = scattered(3 * PAGE);
    const kept = ids.filter((e) => e % 4 === 0);
    registry.destroyMany(ids.filter((e) => e % 4 !== 0));
    const digest = digestOf(registry, kept);
    registry.pack();
    const kinds = [
      [Velocity, Frozen],
      [Velocity, without(Frozen)],
      [Frozen, without(Velocity)],
      [without(Velocity, Frozen)],
      [],
    ];
    expect(kinds.map((terms) => runsOf(registry.view(...terms)))).toEqual([1, 1, 1, 1, 1]);
    expect([digestOf(registry, kept), registry.capacity()]).toEqual([digest, PAGE]);
  });

  it('makes one run of what a system matches, also with autoPack off, and a second call moves nothing', () => {
    const { registry } = scattered(1000, { autoPack: false });
    registry.addSystem(Move);
    registry.pack();
    const order = registry.entities();
    registry.pack();
    expect([runsOf(registry.view(Velocity)), registry.entities()]).toEqual([1, order]);
  });

  it('gives an order that does not depend on which component was used first', () => {
    const orders = [Velocity, Frozen].map((first) => {
      const registry = new Registry();
      registry.register(first);
      for (const e of numbered(registry, 20)) registry.emplace(e, e % 3 ? Velocity : Frozen);
      registry.pack();
      return registry.entities();
    });
    expect(orders[0]).toEqual(orders[1]);
  });

  it('moves nothing when it would pass maxBytes, and neither does sort or a new group', () => {
    const registry = new Registry({ maxBytes: 1_000_000 });
    const Large = component('Large', { cells: array(f64, 16) });
    const ids = numbered(registry, PAGE + 2);
    for (const e of ids.slice(-2)) registry.emplace(e, Large);
    registry.emplace(ids.at(-1), Frozen);
    registry.destroy(ids[0]);
    const calls = [() => registry.sort(Position, (a, b) => +(a.x % 2) - +(b.x % 2)), () => registry.pack()];
    for (const call of [...calls, () => registry.group(Frozen)])
      expectRefusal(registry, call, 'OUT_OF_MEMORY', 'Large');
    registry.clear(Large);
    expect(rowsOf(registry, registry.group(Frozen).entities())).toEqual(Int32Array.of(0));
  });
});

describe('sort', () => {
  it('orders every view over the component, across pages, and keeps every value and stamp', () => {
    const { registry, ids } = scattered(3 * PAGE);
    const chosen = ids.filter((e) => e % 101 === 1);
    const changes = registry.view(changed(Position));
    changes.entities();
    for (const e of chosen) registry.handle(e).emplace(Everything, sample(e)).get(Position).y = 1;
    const [digest, frozen] = [digestOf(registry, ids), registry.view(Frozen).entities()];
    registry.sort(Position, (a, b) => b.x - a.x);
    expect(registry.view(Position).entities()).toEqual(ids.toReversed());
    expect(registry.view(Frozen, read(Position)).entities()).toEqual(frozen.toReversed());
    expect([digestOf(registry, ids), changes.entities()]).toEqual([digest, chosen.toReversed()]);
    expect(chosen.map((e) => fieldsOf(Everything, registry.get(e, Everything)))).toEqual(chosen.map(sample));
  });

  it('is stable, and leaves other entities where they are', () => {
    const registry = new Registry();
    registry.createMany(6);
    for (const [e, hp] of [
      [0, 2],
      [2, 1],
      [3, 2],
      [5, 1],
    ]) {
      registry.emplace(e, Health, { hp });
    }
    registry.sort(Health, (a, b) => a.hp - b.hp);
    expect(registry.entities()).toEqual([2, 1, 5, 0, 4, 3]);
  });

  it('holds through updates, new groups, writes and changes to other components', () => {
    const { registry, ids } = scattered(PAGE);
    registry.addSystem(Move);
    registry.sort(Position, (a, b) => b.x - a.x);
    registry.group(Frozen);
    registry.replace(ids[5], Position);
    registry.clear(Frozen);
    registry.spawn().emplace(Velocity);
    registry.update();
    const clone = registry.clone();
    clone.addSystem(Move);
    clone.update();
    for (const each of [registry, clone]) expect(each.view(Position).entities()).toEqual(ids.toReversed());
  });

  it('changes nothing when its comparison is missing or throws', () => {
    const { registry, ids } = scattered(100, { autoPack: false });
    let calls = 0;
    const compare = (a, b) => (++calls < 50 ? b.x - a.x : JSON.parse('{'));
    expect(() => registry.sort(Position, compare)).toThrow(SyntaxError);
    expectError(() => registry.sort(Position), 'INVALID_ARGUMENT', 'sort()');
    expectError(() => registry.group(Position).sort('x'), 'INVALID_ARGUMENT', 'sort()');
    expect(registry.entities()).toEqual(ids);
  });

  it('leaves out, when it has waited for a loop, the entities that died meanwhile', () => {
    const registry = new Registry();
    numbered(registry, 4);
    registry.view(Position).each((_, e) => {
      if (e === 0) registry.sort(Position, (a, b) => b.x - a.x);
      if (e === 2) registry.destroy(e);
    });
    expect(registry.entities()).toEqual([3, 1, 0]);
  });
});

describe('a group', () => {
  it('matches what a view would, with its members side by side from the first call', () => {
    const { registry } = scattered(PAGE);
    const expected = registry.view(Velocity, without(Frozen)).entities();
    const group = registry.group(Velocity, without(Frozen));
    expect([ascending(group.entities()), runsOf(group)]).toEqual([expected, 1]);
  });

  it('may overlap another, and the earlier one stays whole', () => {
    const { registry } = scattered(PAGE);
    const groups = [registry.group(Position, Velocity), registry.group(Position, Frozen)];
    expect(groups.map(runsOf)).toEqual([1, 2]);
    expect(groups.map((group) => group.count())).toEqual([registry.count(Velocity), registry.count(Frozen)]);
  });

  it('takes in new members at once, and updates gather them; asking for it again moves nothing', () => {
    const { registry } = scattered(PAGE);
    const group = registry.group(Velocity);
    const joiners = registry
      .view(without(Velocity))
      .entities()
      .filter((_, n) => n % 3 === 1);
    for (const e of joiners) registry.emplace(e, Velocity);
    expect(joiners.every((e) => group.contains(e))).toBe(true);
    expect(runsOf(registry.group(Velocity))).toBe(1 + joiners.length);
    registry.update();
    expect(runsOf(group)).toBe(1);
  });

  it('is sorted by a comparison of entities, until its membership may have changed', () => {
    const { registry, ids } = scattered(PAGE);
    const group = registry.group(Velocity, without(Frozen));
    const [digest, expected] = [digestOf(registry, ids), group.entities().sort(descending)];
    group.sort(descending);
    registry.update();
    registry.shrinkToFit();
    expect([group.entities(), digestOf(registry, ids)]).toEqual([expected, digest]);
    for (const e of expected) if (e % 2) registry.emplace(e, Frozen);
    registry.update();
    expect(runsOf(group)).toBe(1);
  });

  it('leaves the order alone with autoPack: false', () => {
    const { registry, ids } = scattered(500, { autoPack: false });
    expect([registry.group(Velocity).count(), registry.entities()]).toEqual([registry.count(Velocity), ids]);
  });
});
