import { entityIndex, entityVersion, NULL_ENTITY, Registry } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { internalsOf, MAX_VERSION, SLOT_VERSION } from '../../src/internal.js';
import { ChildOf, expectError, expectRefusal, Frozen, numbered, PAGE, Position } from '../support.js';

const MOST = 16_777_215;

const needLiving = {
  destroy: (registry, e) => registry.destroy(e),
  destroyMany: (registry, e) => registry.destroyMany([0, e]),
  emplace: (registry, e) => registry.emplace(e, Frozen),
  replace: (registry, e) => registry.replace(e, Position),
  emplaceOrReplace: (registry, e) => registry.emplaceOrReplace(e, Position),
  patch: (registry, e) => registry.patch(e, Position, { x: 1 }),
  getOrEmplace: (registry, e) => registry.getOrEmplace(e, Position),
  get: (registry, e) => registry.get(e, Position),
  remove: (registry, e) => registry.remove(e, Position),
  componentsOf: (registry, e) => registry.componentsOf(e),
  orphan: (registry, e) => registry.orphan(e),
  instantiate: (registry, e) => registry.instantiate(e, { from: registry }),
  'copy from': (registry, e) => registry.copy(e, 0, { from: registry }),
  'copy to': (registry, e) => registry.copy(0, e),
};

const NOT_ENTITIES = [undefined, null, '0', 0.5, Number.NaN, -2, {}, [0], 0n];

/** A registry in which the id 1 is dead, and its slot and row have a new owner. */
function recycled() {
  const registry = new Registry();
  registry.destroy(numbered(registry, 2)[1]);
  registry.spawn().emplace(Position, { x: 9 });
  return registry;
}

describe('an id', () => {
  it('is told from a component that was passed in its place', () => {
    const registry = new Registry();
    expectError(() => registry.emplace(Position, registry.create()), 'INVALID_ARGUMENT', 'the component Position');
  });

  it('holds an index and a version, and the version rises when the slot is freed', () => {
    const registry = new Registry();
    const [, old] = registry.createMany(3);
    expect([entityIndex(old), entityVersion(old), registry.current(old)]).toEqual([1, 0, 0]);
    registry.destroy(old);
    expect(registry.current(old)).toBe(1);
    const next = registry.spawn();
    expect([entityIndex(next), entityVersion(next), next.current(), registry.alive]).toEqual([1, 1, 1, 3]);
  });

  it('is never valid again, though its slot is recycled 100,000 times', () => {
    const registry = new Registry();
    const old = registry.spawn().emplace(Position);
    const position = old.get(Position);
    let [e, revived] = [old.id, 0];
    for (let n = 0; n < 100_000; n++) {
      registry.destroy(e);
      e = registry.create();
      registry.emplace(e, Position);
      if (old.valid() || old.has(Position) || !registry.valid(e)) revived++;
    }
    expect([revived, entityIndex(e), entityVersion(e)]).toEqual([0, 0, 100_000]);
    expectError(() => old.get(Position), 'ENTITY_DEAD');
    expectError(() => position.x, 'ENTITY_DEAD');
  });

  it('retires its slot when the versions run out', () => {
    const registry = new Registry();
    registry.spawn().destroy();
    internalsOf(registry).world.entities.slots[SLOT_VERSION] = MAX_VERSION;
    const last = registry.spawn().emplace(Position, { x: 1 });
    expect([entityVersion(last), registry.view(Position).entities()]).toEqual([MAX_VERSION, [last.id]]);
    last.destroy();
    expect([registry.create(), last.valid(), registry.valid(0)]).toEqual([1, false, false]);
  });

  it('is kept, with its values, while every table grows', () => {
    const registry = new Registry();
    const view = registry.view(Position);
    const ids = Array.from({ length: 20 * PAGE }, (_, x) => registry.spawn().emplace(Position, { x }).id);
    expect(view.entities()).toEqual(ids);
    expect(ids.filter((e, x) => registry.get(e, Position).x !== x)).toEqual([]);
  });
});

describe('what is not a living entity', () => {
  it.each(Object.entries(needLiving))('is refused by %s', (_, call) => {
    const registry = recycled();
    expectRefusal(registry, () => call(registry, 1), 'ENTITY_DEAD', 'entity 1v0', 'valid()');
    expectRefusal(registry, () => call(registry, 5000), 'ENTITY_DEAD', 'entity 5000v0');
    expectRefusal(registry, () => call(registry, NULL_ENTITY), 'ENTITY_DEAD', 'NULL_ENTITY');
    expectRefusal(registry, () => call(registry, new Registry().spawn()), 'INVALID_ARGUMENT', 'another registry');
    for (const value of NOT_ENTITIES) {
      expectRefusal(registry, () => call(registry, value), 'INVALID_ARGUMENT', 'Expected an entity');
    }
  });

  it('gets a plain no from the calls that ask', () => {
    const registry = recycled();
    for (const e of [1, 5000, NULL_ENTITY, new Registry().spawn(), ...NOT_ENTITIES]) {
      const answers = [registry.valid(e), registry.has(e), registry.has(e, Position), registry.hasAny(e, Position)];
      expect([...answers, registry.view(Position).contains(e)]).toEqual([false, false, false, false, false]);
      expect([registry.tryGet(e, Position), registry.related(e, ChildOf)]).toEqual([undefined, []]);
    }
  });
});

describe('the entity limit', () => {
  it('refuses a bulk call before it allocates anything', () => {
    const registry = recycled();
    for (const count of [MOST - 1, 1e12, 1e300]) {
      expectRefusal(registry, () => registry.createMany(count, Position), 'ENTITY_LIMIT', String(MOST));
      expectRefusal(registry, () => registry.instantiateMany(count, 0), 'ENTITY_LIMIT', String(MOST));
    }
    expectRefusal(registry, () => registry.reserve(MOST + 1), 'ENTITY_LIMIT', String(MOST));
    expect(registry.memory().heap).toBe(new Registry().memory().heap);
  });

  it('can be reached, and leaves the registry usable', () => {
    const registry = new Registry();
    registry.reserve(MOST);
    let last = NULL_ENTITY;
    for (let n = 0; n < MOST; n++) last = registry.create();
    expectError(() => registry.create(), 'ENTITY_LIMIT', String(MOST));
    registry.emplace(last, Position, { x: 1 });
    expect([registry.alive, registry.valid(NULL_ENTITY), registry.view(Position).first()]).toEqual([MOST, false, last]);
    registry.destroy(last);
    expect(registry.createMany(1).map(entityIndex)).toEqual([MOST - 1]);
  });
});
