import { Registry } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import {
  expectError,
  expectRefusal,
  Frozen,
  Health,
  Mesh,
  numbered,
  PAGE,
  Path,
  Position,
  Velocity,
} from '../support.js';

describe('writing a component', () => {
  it.each([
    ['replace', { hp: 1, max: 10 }],
    ['emplaceOrReplace', { hp: 1, max: 10 }],
    ['patch', { hp: 1, max: 6 }],
    ['getOrEmplace', { hp: 5, max: 6 }],
  ])('with %s leaves %j', (call, expected) => {
    const handle = new Registry().spawn().emplace(Health, { hp: 5, max: 6 });
    handle[call](Health, { hp: 1, max: undefined });
    expect(handle.get(Health).toJSON()).toEqual(expected);
  });

  it.each(['emplace', 'emplaceOrReplace', 'getOrEmplace'])('with %s adds it, with defaults for the rest', (call) => {
    const handle = new Registry().spawn();
    handle[call](Health, { hp: 1 });
    expect(handle.get(Health).toJSON()).toEqual({ hp: 1, max: 10 });
  });

  it('with replace resets arrays and objects, and with patch keeps them', () => {
    const points = [1, 2, 3];
    const handle = new Registry().spawn().emplace(Path, { points }).emplace(Mesh, { mesh: 'cube' });
    const state = () => [...handle.get(Path).points, handle.get(Mesh).mesh];
    points[0] = 9;
    handle.patch(Path, {}).patch(Mesh, {});
    expect(state()).toEqual([1, 2, 3, 'cube']);
    handle.replace(Path).replace(Mesh);
    expect(state()).toEqual([0, 0, 0, undefined]);
  });

  it('with a patch function may do anything to the registry', () => {
    const registry = new Registry();
    const handle = registry.spawn().emplace(Health);
    let updates = 0;
    registry.onUpdate(Health).connect(() => updates++);
    handle.patch(Health, (health) => health.hp--);
    expect([handle.get(Health).hp, updates]).toEqual([9, 1]);
    handle.patch(Health, () => handle.destroy());
    expect([registry.alive, updates]).toEqual([0, 1]);
  });

  it('refuses a second emplace, and a replace, patch or get of what is absent', () => {
    const registry = new Registry();
    const handle = registry.spawn().emplace(Position, { x: 1 }).emplace(Frozen);
    const again = () => handle.emplace(Position, { x: 2 });
    expectRefusal(registry, again, 'COMPONENT_EXISTS', 'entity 0v0 already has Position', 'emplaceOrReplace()');
    expectRefusal(registry, () => handle.emplace(Frozen), 'COMPONENT_EXISTS', 'Frozen');
    for (const call of ['replace', 'patch', 'get']) {
      const message = 'entity 0v0 has no Velocity (it has Position, Frozen). Check has() first, or use tryGet().';
      expectRefusal(registry, () => handle[call](Velocity, {}), 'COMPONENT_MISSING', message);
    }
  });

  it('refuses values for a tag', () => {
    const registry = new Registry();
    registry.spawn().emplace(Frozen);
    const handle = registry.spawn();
    expectRefusal(registry, () => handle.emplace(Frozen, { x: 1 }), 'UNKNOWN_FIELD', 'Frozen', 'none');
  });
});

describe('createMany', () => {
  it('gives the ids and order that single calls would, across gaps and pages', () => {
    const [bulk, single] = [new Registry(), new Registry()];
    for (const registry of [bulk, single]) {
      registry.destroyMany(numbered(registry, PAGE + 9, Health).filter((e) => e % 7 === 0));
      registry.view(Health).each((health) => health.hp--);
    }
    const ids = bulk.createMany(2 * PAGE, Health, Frozen, Health);
    expect(ids).toEqual(ids.map(() => single.spawn().emplace(Health).emplace(Frozen).id));
    expect(bulk.entities()).toEqual(single.entities());
    expect(ids.filter((e) => bulk.get(e, Health).hp !== 10 || bulk.has(e, Position))).toEqual([]);
    bulk.destroyMany(ids);
    expect(bulk.count(Frozen)).toBe(0);
  });

  it.each([-1, 1.5, Number.NaN, Infinity, '2', undefined])('refuses the count %s, as do its kin', (count) => {
    const registry = new Registry();
    const e = registry.create();
    for (const call of ['createMany', 'reserve']) {
      expectRefusal(registry, () => registry[call](count), 'INVALID_ARGUMENT', `${call}()`);
    }
    expectRefusal(registry, () => registry.instantiateMany(count, e), 'INVALID_ARGUMENT', 'instantiateMany()');
  });
});

describe('requires', () => {
  it.each([
    ['emplace', (registry) => registry.spawn().emplace(Velocity).id],
    ['emplaceOrReplace', (registry) => registry.spawn().emplaceOrReplace(Velocity).id],
    ['createMany', (registry) => registry.createMany(2, Velocity)[1]],
    ['instantiate', (registry) => registry.instantiate(new Registry().spawn().emplace(Velocity))],
  ])('brings the others with %s, through chains and cycles, before any listener runs', (_, make) => {
    const registry = new Registry();
    const earlier = registry.spawn().emplace(Velocity);
    const complete = new Set();
    registry.requires(Velocity, Position);
    registry.requires(Position, Health, Velocity);
    for (const C of [Velocity, Health]) {
      registry.onConstruct(C).connect((_, e) => complete.add(registry.has(e, Velocity, Position, Health)));
    }
    expect(registry.get(make(registry), Health).hp).toBe(10);
    expect([[...complete], earlier.componentsOf()]).toEqual([[true], [Velocity]]);
  });

  it('keeps what the entity has, and neither stops a removal nor acts on a replace', () => {
    const registry = new Registry();
    registry.requires(Velocity, Health);
    const handle = registry.spawn().emplace(Health, { hp: 1 }).emplace(Velocity);
    expect([handle.get(Health).hp, handle.remove(Health)]).toEqual([1, true]);
    handle.replace(Velocity).copy(handle);
    expect(handle.componentsOf()).toEqual([Velocity]);
  });

  it('brings nothing when the emplace is refused', () => {
    const registry = new Registry();
    registry.requires(Velocity, Health);
    const handle = registry.spawn();
    expectError(() => handle.emplace(Velocity, { x: 'fast' }), 'INVALID_VALUE');
    expect(handle.orphan()).toBe(true);
  });
});
