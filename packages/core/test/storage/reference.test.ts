import { inspect } from 'node:util';
import { array, component, i64, object, Registry, read, singleton, string, u16 } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import {
  Everything,
  expectError,
  expectRefusal,
  Frozen,
  fieldsOf,
  Gravity,
  growHeap,
  Health,
  numbered,
  PAGE,
  Path,
  Position,
  sample,
} from '../support.js';

describe('a live reference', () => {
  it('writes the registry, and sees what others write', () => {
    const handle = new Registry().spawn().emplace(Health).emplace(Path);
    const [first, second] = [handle.get(Health), handle.get(Health)];
    first.hp -= 1;
    handle.patch(Health, { max: 20 });
    handle.get(Path).points[1] = 5;
    expect([second.hp, first.max, [...handle.get(Path).points]]).toEqual([9, 20, [0, 5, 0]]);
  });

  it('follows its entity through growth, sorting and packing', () => {
    const registry = new Registry();
    const gaps = registry.createMany(PAGE + 5);
    const ids = numbered(registry, 3, Everything);
    const kept = ids.map((e) => [registry.get(e, Position), registry.get(e, Everything)]);
    const moves = [
      () => growHeap(registry),
      () => registry.createMany(20 * PAGE, Frozen),
      () => registry.sort(Position, (a, b) => b.y - a.y),
      () => registry.destroyMany(gaps),
      () => registry.pack(),
    ];
    moves.forEach((move, step) => {
      for (const [n, [position, all]] of kept.entries()) {
        position.y = step + n;
        Object.assign(all, sample(step + n + 1));
      }
      move();
      for (const [n, [position, all]] of kept.entries()) {
        expect([position.x, position.y, registry.get(ids[n], Position).y]).toEqual([n, step + n, step + n]);
        expect(fieldsOf(Everything, all)).toEqual(sample(step + n + 1));
      }
    });
  });

  it('throws while its component is gone', () => {
    const registry = new Registry();
    const handle = registry.spawn().emplace(Position).emplace(Path).emplace(Frozen);
    const [position, path] = [handle.get(Position), handle.get(Path)];
    handle.remove(Position);
    handle.remove(Path);
    expectError(() => position.x, 'COMPONENT_MISSING', 'entity 0v0 has no Position (it has Frozen)');
    expectError(() => path.points, 'COMPONENT_MISSING');
    expectRefusal(registry, () => Object.assign(position, { x: 1 }), 'COMPONENT_MISSING');
    handle.emplace(Position, { x: 2 });
    expect(position.x).toBe(2);
  });

  it('never reaches the entity that takes its place', () => {
    const registry = new Registry();
    const handle = registry.spawn().emplace(Position);
    const position = handle.get(Position);
    handle.destroy();
    registry.spawn().emplace(Position, { x: 7 });
    expectError(() => position.x, 'ENTITY_DEAD', 'entity 0v0');
    expectRefusal(registry, () => Object.assign(position, { x: 1 }), 'ENTITY_DEAD');
    expect(inspect(position)).toContain('not alive');
  });

  it('shows its values in console.log and JSON.stringify, as does the reference of each', () => {
    const registry = new Registry();
    const C = component('C', { n: u16, big: i64, name: string(4), list: array(u16, 2) });
    const values = { n: 1, big: 2n, name: 'é', list: Uint16Array.of(3, 4) };
    const shown = [];
    const show = (value) => shown.push([JSON.stringify(value), inspect(value)]);
    show(registry.spawn().getOrEmplace(C, values));
    registry.view(C).each(show);
    const expected = ['{"n":1,"big":"2","name":"é","list":[3,4]}', inspect(values)];
    expect(shown).toEqual([expected, expected]);
  });
});

describe('a read-only reference', () => {
  it.each(Object.keys(sample()))('refuses a write to the %s field, wherever it came from', (field) => {
    const registry = new Registry();
    const [e] = registry.createMany(2, Everything);
    const write = (value) => Object.assign(value, { [field]: sample()[field] });
    for (const attempt of [
      () => write(registry.lookup(Everything).get(e)),
      () => registry.view(read(Everything)).each(write),
      () => write([...registry.view(read(Everything))][0][1]),
      () => registry.sort(Everything, write),
    ]) {
      expectRefusal(registry, attempt, 'READ_ONLY', `Everything.${field}`, 'read()');
    }
  });
});

describe('the reference of each', () => {
  it('coerces numbers and booleans, and checks other types', () => {
    const registry = new Registry();
    const handle = registry.spawn().emplace(Everything);
    const assign = (values) => registry.view(Everything).each((value) => Object.assign(value, values));
    assign({ f32: '2.5', i32: undefined, bool: 'yes' });
    expect(handle.get(Everything).toJSON()).toMatchObject({ f32: 2.5, i32: 0, bool: true });
    for (const values of [{ i64: 1 }, { entity: 0.5 }, { mode: 'fly' }, { text: 1 }, { list: [1] }]) {
      expectRefusal(registry, () => assign(values), 'INVALID_VALUE');
    }
  });
});

describe('a lookup', () => {
  it('reads any entity, and tells a missing component from a dead entity', () => {
    const registry = new Registry();
    const positions = registry.lookup(Position);
    const [holder, bare, dead] = [registry.spawn(), registry.spawn(), registry.spawn().destroy()];
    holder.emplace(Position, { x: 3 });
    expect([holder, bare, dead].map((e) => positions.has(e))).toEqual([true, false, false]);
    expect([holder, bare, dead].map((e) => positions.tryGet(e.id)?.x)).toEqual([3, undefined, undefined]);
    expect(positions.get(holder).x).toBe(3);
    expectError(() => positions.get(bare), 'COMPONENT_MISSING', '(it has nothing)');
    expectError(() => positions.get(dead), 'ENTITY_DEAD');
  });
});

describe('a singleton', () => {
  it('has one value a registry, which starts at its defaults and belongs to no entity', () => {
    const [registry, other] = [new Registry(), new Registry()];
    const gravity = registry.singleton(Gravity);
    gravity.g += 1;
    numbered(registry, 10);
    registry.clear();
    registry.shrinkToFit();
    growHeap(registry);
    expect([gravity.g, registry.singleton(Gravity).g, other.singleton(Gravity).g]).toEqual([10.8, 10.8, 9.8]);
    expect([other.alive, other.components()]).toEqual([0, []]);
  });

  it('holds every field type, and arrays far larger than a component may', () => {
    const registry = new Registry();
    const All = singleton('All', Everything.schema);
    const Grid = singleton('Grid', { cells: array(u16, 1_000_000), owner: object() });
    Object.assign(registry.singleton(All), sample());
    registry.singleton(Grid).cells.fill(7);
    expect(fieldsOf(All, registry.singleton(All))).toEqual(sample());
    expect(registry.singleton(Grid).cells[999_999]).toBe(7);
  });

  it('is not a component', () => {
    const registry = new Registry();
    registry.singleton(Gravity);
    expectError(() => registry.spawn().emplace(Gravity), 'INVALID_ARGUMENT', 'the singleton Gravity');
    expectError(() => registry.singleton(Position), 'INVALID_ARGUMENT', 'the component Position');
  });
});
