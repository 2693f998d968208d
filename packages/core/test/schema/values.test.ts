import * as silva from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { Everything, expectError, expectRefusal, fieldsOf, Health, Position, sample } from '../support.js';

const { array, component, entity, enumOf, NULL_ENTITY, Registry, string } = silva;

/** Each way of storing `value` in the field `v` of a new entity. */
const writes = {
  emplace: (handle, C, v) => handle.emplace(C, { v }),
  replace: (handle, C, v) => handle.emplace(C).replace(C, { v }),
  patch: (handle, C, v) => handle.emplace(C).patch(C, { v }),
  'a live reference': (handle, C, v) => Object.assign(handle.getOrEmplace(C), { v }),
  each: (handle, C, v) => {
    handle.emplace(C);
    handle.registry.view(C).each((value, e) => e === handle.id && Object.assign(value, { v }));
  },
};

describe.each(Object.entries(writes))('a value stored by %s', (_, write) => {
  /** What a live reference and a loop read back, beside a neighbour on each side that must keep its default. */
  function stored(type, value) {
    const registry = new Registry();
    const C = component('C', { v: type });
    const before = registry.spawn().emplace(C);
    const [handle, after] = [registry.spawn(), registry.spawn().emplace(C)];
    const untouched = fieldsOf(C, before.get(C));
    write(handle, C, value);
    const seen = [];
    registry.view(silva.read(C)).each((each) => seen.push(fieldsOf(C, each)));
    expect(seen).toEqual([untouched, fieldsOf(C, handle.get(C)), untouched]);
    expect(fieldsOf(C, after.get(C))).toEqual(untouched);
    return seen[1].v;
  }

  it.each([
    ['f32', Float32Array],
    ['f64', Float64Array],
    ['i8', Int8Array],
    ['u8', Uint8Array],
    ['i16', Int16Array],
    ['u16', Uint16Array],
    ['i32', Int32Array],
    ['u32', Uint32Array],
  ])('rounds or wraps in %s as a typed array does', (kind, Type) => {
    const values = [0.1, -1.9, -0, 300, 2 ** 31 + 40_000, Number.NaN, -Infinity];
    expect(values.map((value) => stored(Everything.schema[kind], value))).toEqual([...Type.from(values)]);
    expect(stored(array(Everything.schema[kind], values.length), values)).toEqual(Type.from(values));
  });

  it('keeps all 64 bits of a bigint, and wraps beyond them', () => {
    expect(stored(silva.i64, 2n ** 63n - 1n)).toBe(2n ** 63n - 1n);
    expect(stored(silva.i64, 2n ** 63n)).toBe(-(2n ** 63n));
    expect(stored(silva.u64, -1n)).toBe(2n ** 64n - 1n);
    expect(stored(array(silva.i64, 2), [-1n, 2n ** 60n])).toEqual(BigInt64Array.of(-1n, 2n ** 60n));
  });

  it('keeps booleans, objects and enums, also of more than 256 names', () => {
    const thing = new Map();
    expect([true, false].map((value) => stored(silva.bool, value))).toEqual([true, false]);
    expect(stored(silva.object(), thing)).toBe(thing);
    expect(stored(enumOf('idle', 'run'), 'run')).toBe('run');
    expect(stored(enumOf(...Array.from({ length: 300 }, (_, n) => `n${n}`)), 'n299')).toBe('n299');
  });

  it('keeps an id of any version, and takes a handle for one', () => {
    const other = new Registry();
    const handle = other.handle(other.createMany(3)[2]);
    expect(stored(entity, Number.MAX_SAFE_INTEGER - 1)).toBe(Number.MAX_SAFE_INTEGER - 1);
    expect(stored(entity, handle)).toBe(2);
    expect([...stored(array(entity, 2), [handle, NULL_ENTITY])]).toEqual([2, NULL_ENTITY]);
  });

  it.each(['', 'abcdef', 'ééé', '日本', '😀é', 'a\0b', '\ufeffa'])('keeps the text %j', (text) => {
    expect(stored(string(6), text)).toBe(text);
  });

  it.each(['abcdefg', 'éééa', '😀😀', 'x'.repeat(100_000)])('refuses text that is too long (%#)', (text) => {
    expectError(() => stored(string(6), text), 'STRING_TOO_LONG', 'C.v', '6 bytes');
  });

  it('refuses half a surrogate pair, an unknown enum name and an array of another length', () => {
    expectError(() => stored(string(6), '\ud83d'), 'INVALID_VALUE', 'C.v', 'well-formed');
    expectError(() => stored(enumOf('idle', 'run'), 'fly'), 'INVALID_VALUE', 'C.v', '"idle", "run"', '"fly"');
    expectError(() => stored(array(silva.u8, 2), [1]), 'INVALID_VALUE', 'C.v', 'an array of 2');
  });
});

describe('the values of a component', () => {
  it('default to zero, false, the first name, empty text, no entity and no object', () => {
    const handle = new Registry().spawn();
    const numbers = { f32: 0, f64: 0, i8: 0, u8: 0, i16: 0, u16: 0, i32: 0, u32: 0, i64: 0n, u64: 0n };
    const others = { bool: false, entity: NULL_ENTITY, mode: 'idle', text: '', list: new Int16Array(2) };
    expect(fieldsOf(Everything, handle.getOrEmplace(Everything))).toEqual({ ...numbers, ...others, thing: undefined });
    const Lists = component('Lists', { ids: array(entity, 2), big: array(silva.u64, 1) });
    expect(handle.getOrEmplace(Lists).toJSON()).toEqual({ ids: [NULL_ENTITY, NULL_ENTITY], big: ['0'] });
  });

  it('take declared defaults of every type, through emplace and createMany', () => {
    const registry = new Registry();
    const C = component('C', Everything.schema, sample(7));
    const { thing: _, ...schema } = Everything.schema;
    const { thing: __, ...defaults } = sample(7);
    const Plain = component('Plain', schema, defaults);
    for (const e of [registry.spawn().emplace(C).emplace(Plain), ...registry.createMany(3, C, Plain)]) {
      expect(fieldsOf(C, registry.get(e, C))).toEqual(sample(7));
      expect(fieldsOf(Plain, registry.get(e, Plain))).toEqual(defaults);
    }
  });

  it("are defaults, not the previous owner's, in a recycled row", () => {
    const registry = new Registry();
    const fresh = fieldsOf(Everything, registry.spawn().emplace(Health).getOrEmplace(Everything));
    registry.spawn().emplace(Everything, sample()).emplace(Health, { hp: 1, max: 2 }).destroy();
    const next = registry.spawn().emplace(Everything).emplace(Health);
    expect(fieldsOf(Everything, next.get(Everything))).toEqual(fresh);
    expect(next.get(Health).toJSON()).toEqual({ hp: 10, max: 10 });
  });

  it('may come from a class instance or a reference, whose other members are ignored', () => {
    class Vector {
      length = 5;
      get x() {
        return 3;
      }
    }
    const registry = new Registry();
    const first = registry.spawn().emplace(Position, new Vector()).emplace(Everything, sample());
    const second = registry.spawn().emplace(Position, first.get(Position)).emplace(Everything, first.get(Everything));
    expect(second.get(Position).toJSON()).toEqual({ x: 3, y: 0 });
    expect(fieldsOf(Everything, second.get(Everything))).toEqual(sample());
  });

  it.each([
    ['f32', '1'],
    ['f64', null],
    ['i32', 1n],
    ['u8', true],
    ['i64', 1],
    ['bool', 1],
    ['entity', 1.5],
    ['entity', -2],
    ['entity', {}],
    ['mode', 0],
    ['text', 5],
    ['list', 'ab'],
    ['list', [1, '2']],
    ['list', null],
  ])('refuse %s: %s, and none of the other fields is stored', (field, value) => {
    const registry = new Registry();
    const [full, empty] = [registry.spawn().emplace(Everything, sample(1)), registry.spawn()];
    const values = { ...sample(2), [field]: value };
    for (const call of [
      () => empty.emplace(Everything, values),
      () => empty.getOrEmplace(Everything, values),
      () => full.replace(Everything, values),
      () => full.emplaceOrReplace(Everything, values),
      () => full.patch(Everything, values),
      () => Object.assign(full.get(Everything), { [field]: value }),
    ]) {
      expectRefusal(registry, call, 'INVALID_VALUE', `Everything.${field} takes`);
    }
  });

  it.each([
    [{ x: 5, y: '6' }, 'INVALID_VALUE', 'Position.y takes a number, not "6"'],
    [{ x: 5, z: 6 }, 'UNKNOWN_FIELD', 'Position has no field "z" (it has x, y)'],
    [[5, 6], 'INVALID_VALUE', 'an object of field values'],
    [Float32Array.of(5, 6), 'INVALID_VALUE', 'an object of field values'],
    [5, 'INVALID_VALUE', 'an object of field values'],
    [null, 'INVALID_VALUE', 'an object of field values'],
  ])('refuse %j for a component of plain numbers', (values, code, mention) => {
    const registry = new Registry();
    const [full, empty] = [registry.spawn().emplace(Position, { x: 1, y: 2 }), registry.spawn()];
    expectRefusal(registry, () => empty.emplace(Position, values), code, mention);
    expectRefusal(registry, () => full.replace(Position, values), code, mention);
    expectRefusal(registry, () => full.patch(Position, values), code, mention);
  });
});
