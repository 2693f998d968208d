import { changed, chunkSystem, component, f64, NULL_ENTITY, Registry, read, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { failureOf, runOnce } from '../support/systems.ts';
import { ChildOf, Everything, Frozen, fieldsOf, Gravity, Health, Likes, Mesh, Position, sample } from '../support.ts';

const NUMBERS = ['f32', 'f64', 'i8', 'u8', 'i16', 'u16', 'i32', 'u32'];

function withOne(Component, values?) {
  const registry = new Registry();
  const { id } = registry.spawn().emplace(Component, values);
  return { registry, id, fields: () => fieldsOf(Component, registry.get(id, Component)) };
}

describe('commands.patch', () => {
  it.each(Object.keys(sample()))('sets a field %s and keeps the others', (name) => {
    const { registry, id, fields } = withOne(Everything, sample(1));
    const value = { ...sample(2), bool: false, mode: 'idle' }[name];
    runOnce(registry, ({ commands }) => commands.patch(id, Everything, { [name]: value }), { mainThread: true });
    expect(fields()).toEqual({ ...sample(1), [name]: value });
  });

  it('copies at the call, and keeps a field that is undefined', () => {
    const { registry, id, fields } = withOne(Everything, sample(1));
    runOnce(registry, ({ commands }) => {
      const values = { list: [7, 8], f32: undefined };
      commands.patch(id, Everything, values);
      values.list[0] = 0;
      commands.patch(id, Everything, { u8: 9, f64: undefined });
    });
    expect(fields()).toEqual({ ...sample(1), list: Int16Array.of(7, 8), u8: 9 });
  });

  it('moves a relation in its index, unless the new target has died', () => {
    const registry = new Registry();
    const [old, doomed, child, loyal, freed] = registry.createMany(5);
    for (const id of [child, loyal, freed]) registry.emplace(id, ChildOf, { target: old });
    const heard: number[] = [];
    registry.onUpdate(ChildOf).connect((_, id) => heard.push(id));
    runOnce(registry, ({ commands }) => {
      commands.destroy(doomed);
      commands.patch(loyal, ChildOf, { target: doomed });
      commands.patch(child, ChildOf, { target: commands.create() });
      commands.patch(freed, ChildOf, { target: NULL_ENTITY });
    });
    const { target } = registry.get(child, ChildOf);
    expect(heard).toEqual([child, freed]);
    expect([old, target].map((id) => [...registry.related(id, ChildOf)])).toEqual([[loyal], [child]]);
    registry.destroy(old);
    expect([child, loyal, freed].map((id) => registry.valid(id))).toEqual([true, false, true]);
  });
});

describe('commands.increment', () => {
  it.each(NUMBERS)('rounds or wraps each sum in a field %s as += does', (name) => {
    const [deferred, direct] = [0, 1].map(() => withOne(Everything, sample()));
    const amounts = [
      0.1,
      -3,
      0.5,
      -0.5,
      200,
      0.5,
      40_000,
      -0.5,
      2 ** 31,
      0.5,
      2 ** -24 + 2 ** -50,
      1e21,
      Infinity,
      NaN,
    ];
    for (const amount of amounts) {
      runOnce(deferred.registry, ({ commands }) => commands.increment(deferred.id, Everything, { [name]: amount }));
      direct.registry.get(direct.id, Everything)[name] += amount;
      expect(deferred.fields(), `after ${amount}`).toEqual(direct.fields());
    }
  });

  it('keeps track of calls, provisional ids and changes through a long run', () => {
    const registry = new Registry();
    const ids = registry.createMany(40, Position, Health);
    const [dead, stripped] = ids.slice(1);
    registry.destroy(dead);
    registry.remove(stripped, Health);
    const view = registry.view(changed(Health));
    view.each(() => {});
    const hit = (_, { commands, entity }) => {
      for (const id of ids.slice(0, 4)) commands.increment(id, Health, { hp: 1, max: 2 });
      if (entity % 10 !== 9) return;
      const made = commands.create();
      commands.emplace(made, Health);
      for (const id of [ids[0], made, made]) commands.increment(id, Health, { hp: 100 });
    };
    registry.addSystem(system('Hit', [read(Position)], hit));
    registry.update();
    const seen: string[] = [];
    view.each((id) => seen.push(Object.values(fieldsOf(Health, registry.lookup(Health).get(id))).join()));
    expect(seen.sort()).toEqual(['210,10', '210,10', '210,10', '210,10', '449,88', '49,88']);
  });

  it('counts every call of every kind of system', () => {
    const { registry, id, fields } = withOne(Health);
    registry.createMany(100, Position);
    const hit = ({ commands }, hp) => commands.increment(id, Health, { hp });
    registry.addSystem(system('Rows', [read(Position)], (_, ctx) => hit(ctx, 1)));
    registry.addSystem(
      chunkSystem('Chunks', [read(Position)], (_, { start, end }, ctx) => hit(ctx, 10 * (end - start))),
    );
    registry.addSystem('Exclusive', (_, ctx) => hit(ctx, 10_000));
    registry.addConstrainedSystem([Health], (_, __, ctx) => hit(ctx, 100_000));
    registry.update();
    expect(fields()).toEqual({ hp: 111_110, max: 10 });
  });

  it.each(['i64', 'bool', 'entity', 'mode', 'text', 'list', 'thing'])('refuses the field %s', (name) => {
    const { registry, id } = withOne(Everything);
    const act = ({ commands }) => commands.increment(id, Everything, { f32: 1, [name]: sample()[name] });
    const { cause } = failureOf(() => runOnce(registry, act));
    expect(cause.code).toBe('INVALID_VALUE');
    expect(cause.message).toMatch(new RegExp(`^Everything.${name} has the type .* only to number fields`));
  });
});

describe.each(['patch', 'increment'])('commands.%s, like the other commands,', (verb) => {
  it('is dropped for an entity that is dead or lacks the component by its turn', () => {
    const { registry, id, fields } = withOne(Everything);
    const [dead, stripped] = registry.createMany(2, Everything);
    const heard: number[] = [];
    registry.onUpdate(Everything).connect((_, updated) => heard.push(updated));
    const values = verb === 'patch' ? { ...sample(), thing: undefined } : { f32: 1, u8: 2 };
    runOnce(registry, ({ commands }) => {
      commands.destroy(dead);
      commands.remove(stripped, Everything);
      for (const target of [dead, stripped, NULL_ENTITY, commands.create()]) commands[verb](target, Everything, values);
      commands[verb](id, Position, { x: 1 });
      commands[verb](id, Everything, { i32: 5 });
    });
    expect([heard, fields().i32, registry.count(Everything), registry.count(Position)]).toEqual([[id], 5, 1, 0]);
  });

  it('takes a provisional id, a handle, and a reference as its values', () => {
    const { registry, id } = withOne(Position);
    const source = registry.spawn().emplace(Position, { x: 3, y: 4 });
    const handle = registry.handle(id);
    registry.addSystem('Edit', (_, { commands }) => {
      const made = commands.create();
      commands.emplace(made, Position);
      commands[verb](made, Position, { y: 2 });
      commands[verb](handle, Position, source.get(Position));
    });
    registry.update();
    expect([...registry.view(read(Position))].map(([, { x, y }]) => `${x},${y}`)).toEqual(['3,4', '3,4', '0,2']);
  });

  it.each([true, false])('is a change, with a listener: %s', (listens) => {
    const registry = new Registry();
    const ids = registry.createMany(3, Position);
    const view = registry.view(changed(Position));
    const [heard, seen] = [[], []];
    view.each(() => {});
    if (listens) registry.onUpdate(Position).connect((_, id) => heard.push([id, registry.get(id, Position).x]));
    runOnce(registry, ({ commands }) => {
      commands[verb](ids[1], Position, { x: 2 });
      commands[verb](ids[1], Position, { x: 3 });
    });
    view.each((id) => seen.push(id));
    expect(seen).toEqual([ids[1]]);
    expect(heard).toEqual(listens ? [2, verb === 'patch' ? 3 : 5].map((x) => [ids[1], x]) : []);
  });

  it('reads only its own value for a field named like a member of every object', () => {
    const Odd = component('Odd', { valueOf: f64, n: f64 });
    const { registry, id, fields } = withOne(Odd);
    runOnce(registry, ({ commands }) => {
      commands[verb](id, Odd, { valueOf: 1 });
      commands[verb](id, Odd, { n: 2 });
    });
    expect(fields()).toEqual({ valueOf: 1, n: 2 });
  });

  it.each([
    ['an unknown field', [0, Health, { hp: 1, mana: 1 }], 'UNKNOWN_FIELD', 'mana'],
    ['a field of a tag', [0, Frozen, { hp: 1 }], 'UNKNOWN_FIELD', 'Frozen'],
    ['a value of the wrong type', [0, Health, { hp: 1, max: '2' }], 'INVALID_VALUE', 'Health.max takes a number'],
    ['a function', [0, Health, () => {}], 'INVALID_VALUE', 'an object of field values'],
    ['a singleton', [0, Gravity, { g: 1 }], 'INVALID_ARGUMENT', 'Gravity'],
    ["another call's provisional id", [-2, Health, { hp: 1 }], 'INVALID_ARGUMENT', 'another call'],
    ['such an id as a value', [0, Likes, { target: -2 }], 'INVALID_VALUE', 'Likes.target'],
    ['an object', [0, Mesh, { mesh: {} }], verb === 'patch' ? 'MAIN_THREAD_ONLY' : 'INVALID_VALUE', 'Mesh.mesh'],
  ])('refuses %s, and logs nothing for it', (_, args, code, mention) => {
    const { registry, id, fields } = withOne(Health, { hp: 0, max: 0 });
    runOnce(registry, ({ commands }) => {
      const error = expect.objectContaining({ code, message: expect.stringContaining(mention) });
      expect(() => commands[verb](...args)).toThrow(error);
      commands[verb](id, Health, { max: 3 });
    });
    expect(fields()).toEqual({ hp: 0, max: 3 });
  });
});
