import {
  array,
  bool,
  component,
  entity,
  enumOf,
  f32,
  f64,
  i8,
  i32,
  i64,
  object,
  Registry,
  relation,
  singleton,
  string,
  u8,
  u16,
  u32,
  u64,
} from 'silva-ecs';
import { restore, snapshot } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import { contentsOf, expectError, expectRefusal, hex, sampleWorld } from '../support.ts';

function saved(schema, ...values) {
  const registry = new Registry();
  for (const each of values) registry.spawn().emplace(component('Thing', schema), each);
  return snapshot(registry);
}

function loaded(bytes, definitions, options = {}) {
  const registry = new Registry();
  restore(registry, bytes, definitions, options);
  return contentsOf(registry).map(([, components]) => components);
}

function refused(bytes, definitions, options, code, message) {
  const registry = sampleWorld();
  return expectRefusal(registry, () => restore(registry, bytes, definitions, options), code, message);
}

describe('a changed schema', () => {
  it('matches fields by name, and gives new ones their defaults', () => {
    const Thing = component(
      'Thing',
      { tag: string(4), b: u8, pair: array(entity, 2), a: u8, mesh: object() },
      { tag: 'new' },
    );
    expect(loaded(saved({ a: u8, b: u8 }, { a: 1, b: 2 }), [Thing])).toEqual([
      { Thing: ['new', 2, [-1, -1], 1, undefined] },
    ]);
  });

  it.each([
    [u8, u16, 255, 255],
    [i8, f32, -128, -128],
    [f32, f64, 0.1, Math.fround(0.1)],
    [u32, i64, 2 ** 32 - 1, 2n ** 32n - 1n],
    [i32, u8, 255, 255],
    [f64, f32, NaN, NaN],
    [f64, i8, -3, -3],
    [u64, f64, 2n ** 60n, 2 ** 60],
    [enumOf('a', 'b', 'unused'), enumOf('c', 'b', 'd', 'a'), 'a', 'a'],
    [enumOf('a', 'b'), string(1), 'b', 'b'],
    [string(30), string(2), 'é', 'é'],
    [array(u8, 2), array(f32, 3), [1, 2], [1, 2, 0]],
    [array(entity, 1), array(entity, 2), [0], [0, -1]],
  ])('carries a value from %j to %j', (from, to, value, expected) => {
    expect(loaded(saved({ it: from }, { it: value }), [component('Thing', { it: to })])).toEqual([
      { Thing: [expected] },
    ]);
  });

  it.each([
    [u16, u8, 256, /saved as u16 and is now u8, which cannot hold the value 256 of entity 0v0/],
    [i8, u32, -1, /value -1/],
    [f32, i32, 0.5, /value 0.5/],
    [f32, i32, NaN, /value NaN/],
    [f64, f32, 0.1, /value 0.1/],
    [u32, f32, 2 ** 24 + 1, /value 16777217/],
    [i64, f64, 2n ** 53n + 1n, /value 9007199254740993n/],
    [enumOf('a', 'b'), enumOf('a', 'c'), 'b', /value "b"/],
    [string(8), string(1), 'é', /value "é"/],
    [array(u8, 2), array(u8, 1), [1, 2], /array\(u8, 2\)/],
    [array(u16, 1), array(u8, 1), [300], /elements/],
    [bool, u8, true, /saved as bool/],
    [entity, f64, 0, /saved as entity/],
  ])('refuses to lose a value from %j to %j', (from, to, value, message) => {
    const definitions = [component('Thing', { it: to })];
    const error = refused(saved({ it: from }, { it: value }), definitions, {}, 'SCHEMA_MISMATCH', message);
    expect(error.message).toMatch(/Thing\.it.*migrate\["Thing"\]/);
  });

  it('names a dropped field, a dropped component and a changed kind', () => {
    const bytes = saved({ a: u8, b: u8 }, {});
    refused(bytes, [component('Thing', { a: u8 })], {}, 'SCHEMA_MISMATCH', /Thing\.b, a field/);
    refused(bytes, [], {}, 'SCHEMA_MISMATCH', /component Thing, which is not among/);
    refused(bytes, [singleton('Thing', { a: u8, b: u8 })], {}, 'SCHEMA_MISMATCH', /saved as a component/);
  });

  it('indexes a component that became a relation', () => {
    const [Thing, registry] = [relation('Thing'), new Registry()];
    restore(registry, saved({ target: entity }, { target: 1 }, { target: 99 }), [Thing]);
    expect([registry.related(1, Thing), registry.get(1, Thing).target]).toEqual([[0], -1]);
  });
});

describe('migrate', () => {
  const old = saved({ points: u16, max: u16 }, { points: 300, max: 9 }, { points: 0, max: 8 });
  const Thing = component('Thing', { hp: u8, max: u32 });

  it('converts values, carries the other fields, and can drop one entity’s component', () => {
    const migrate = { Thing: (value) => (value.points ? { ...value, hp: value.points / 2 } : null) };
    expect(loaded(old, [Thing], { migrate })).toEqual([{ Thing: [150, 9] }, {}]);
  });

  it('leaves a file of the present schema alone', () => {
    const migrate = { Thing: () => ({ hp: 1 }) };
    expect(loaded(saved(Thing.schema, { hp: 7 }), [Thing], { migrate })).toEqual([{ Thing: [7, 0] }]);
  });

  it('drops, renames and splits', () => {
    const Stats = component('Stats', { max: f32, points: f32 });
    const Dead = component('Dead');
    const split = [{ to: Stats }, { to: Dead, convert: ({ points }) => (points ? null : {}) }];
    expect(loaded(old, [], { migrate: { Thing: null } })).toEqual([{}, {}]);
    expect(loaded(old, [Stats], { migrate: { Thing: { to: Stats } } })).toEqual([
      { Stats: [9, 300] },
      { Stats: [8, 0] },
    ]);
    expect(loaded(old, [Stats, Dead], { migrate: { Thing: split } })).toEqual([
      { Stats: [9, 300] },
      { Stats: [8, 0], Dead: [] },
    ]);
  });

  it('converts a singleton, and decodes the object fields that it carries', () => {
    const codecs = { Setup: { tags: { encode: (set) => [...set], decode: (list) => new Set(list) } } };
    const [source, registry] = [new Registry(), new Registry()];
    source.singleton(singleton('Setup', { tags: object(), old: u8 })).tags = new Set(['a', 'b']);
    const Setup = singleton('Setup', { tags: object(), count: u8 });
    const migrate = { Setup: (value) => ({ ...value, count: value.tags.length }) };
    restore(registry, snapshot(source, { codecs }), [Setup], { migrate, codecs });
    expect([registry.singleton(Setup).tags, registry.singleton(Setup).count]).toEqual([new Set(['a', 'b']), 2]);
  });

  it('decodes an object field that it renames', () => {
    const codec = { encode: (set) => [...set], decode: (list) => new Set(list) };
    const [source, registry] = [new Registry(), new Registry()];
    source.singleton(singleton('Setup', { tags: object() })).tags = new Set(['a']);
    const bytes = snapshot(source, { codecs: { Setup: { tags: codec } } });
    const Setup = singleton('Setup', { labels: object(), other: object() });
    const migrate = { Setup: ({ tags }) => ({ labels: tags, other: [...tags] }) };
    restore(registry, bytes, [Setup], { migrate, codecs: { Setup: { labels: codec, other: codec } } });
    expect([registry.singleton(Setup).labels, registry.singleton(Setup).other]).toEqual([new Set(['a']), ['a']]);
  });

  it('may change the arrays that it is given, and not the bytes', () => {
    const bytes = saved({ list: array(u8, 2), old: u8 }, { list: [1, 2] });
    const before = hex(bytes);
    const migrate = { Thing: ({ list }) => ({ list: list.reverse() }) };
    expect(loaded(bytes, [component('Thing', { list: array(u8, 2) })], { migrate })).toEqual([{ Thing: [[2, 1]] }]);
    expect(hex(bytes)).toBe(before);
  });

  it.each([
    [({ points }) => ({ hp: points }), /Thing of entity 0v0 failed: Thing\.hp, u8, cannot hold 300/],
    [() => ({ hq: 1 }), /no field "hq"/],
    [() => {}, /returned undefined/],
    [async () => ({}), /not an object of field values/],
    [(value) => value.a.b, /Cannot read/],
  ])('reports a function that fails (%#)', (convert, message) => {
    refused(old, [Thing], { migrate: { Thing: convert } }, 'MIGRATION_FAILED', message);
  });

  it('refuses two sources for one component', () => {
    const registry = new Registry();
    const [A, B] = [component('A'), component('B')];
    registry.createMany(1, A, B);
    refused(snapshot(registry), [B], { migrate: { A: { to: B } } }, 'SCHEMA_MISMATCH', /A and B would both load as B/);
  });

  it.each([[() => ({})], [new Map()], [{ Other: 'drop' }], [{ Other: { to: Thing } }], [{ Other: { to: 'Thing' } }]])(
    'refuses a malformed migration that no file needs yet (%#)',
    (migrate) =>
      void expectError(() => loaded(snapshot(new Registry()), [], { migrate }), 'INVALID_ARGUMENT', /migrate/),
  );
});
