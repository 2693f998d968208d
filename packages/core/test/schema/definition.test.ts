import {
  array,
  bool,
  component,
  enumOf,
  event,
  f32,
  f64,
  i32,
  Registry,
  read,
  relation,
  singleton,
  string,
  u8,
} from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { expectError, expectRefusal, Gravity, Health, Position, Velocity } from '../support.js';

describe('a definition', () => {
  it('describes itself at run time', () => {
    const Unit = component('a', { hp: i32, name: string(8) }, { hp: 3 });
    expect([Unit.kind, Unit.name, Unit.id]).toEqual(['component', 'a', 0xe40c292c]);
    expect(Unit.fields).toMatchObject([
      { name: 'hp', type: { kind: 'i32' }, default: 3 },
      { name: 'name', type: { kind: 'string', maxBytes: 8 }, default: '' },
    ]);
    expect(component('Tag').fields).toEqual([]);
    expect([Gravity.kind, event('Hit', { by: f32 }).kind]).toEqual(['singleton', 'event']);
    expect(relation('R')).toMatchObject({ onTargetDestroyed: 'remove', fields: [{ name: 'target' }] });
  });

  it('does not follow later changes to the objects that it was made from', () => {
    const [schema, defaults] = [{ list: array(u8, 2) }, { list: [1, 2] }];
    const C = component('C', schema, defaults);
    schema.extra = f32;
    defaults.list[0] = 9;
    expect(new Registry().spawn().getOrEmplace(C).toJSON()).toEqual({ list: [1, 2] });
    expect(Object.isFrozen(C)).toBe(true);
  });

  it.each([
    ['a name that is no string', () => component({ x: f32 }), 'name'],
    ['a schema that is a list', () => component('C', [f32]), 'schema of C'],
    ['a singleton without a schema', () => singleton('S'), 'schema of S'],
    ['a value in place of a type', () => component('C', { x: 0 }), 'C.x'],
    ['a type maker that was not called', () => component('C', { x: string }), 'C.x'],
    ['a nested schema', () => component('C', { at: { x: f32 } }), 'C.at'],
    ['an empty enum', () => enumOf(), 'enumOf()'],
    ['an enum that repeats a name', () => enumOf('a', 'a'), 'different'],
    ['an enum of numbers', () => enumOf(1, 2), 'strings'],
    ['an array of booleans', () => array(bool, 2), 'u8'],
    ['an array of arrays', () => array(array(f32, 2), 2), 'array()'],
    ['an unknown policy', () => relation('R', { onTargetDestroyed: 'keep' }), '"keep"'],
  ])('refuses %s', (_, define, mention) => expectError(define, 'INVALID_SCHEMA', mention));

  it('refuses a policy that relation() would otherwise ignore', () => {
    expectError(() => relation('R', 'destroy'), 'INVALID_ARGUMENT', 'relation()');
    expectError(() => relation('R', { onDestroy: 'destroy' }), 'INVALID_ARGUMENT', 'onTargetDestroyed');
  });

  it.each([0, -1, 1.5, Number.NaN, Infinity, 1e12, '4', undefined])('refuses the size %s', (size) => {
    expectError(() => array(f32, size), 'INVALID_SCHEMA', 'array()', '268435456');
    expectError(() => string(size), 'INVALID_SCHEMA', 'string()', '268435456');
  });

  it('names the limit on the size of a value', () => {
    expect(component('C', { cells: array(f64, 8192) }).fields).toHaveLength(1);
    expectError(() => component('C', { cells: array(f64, 8192), more: u8 }), 'INVALID_SCHEMA', 'C.more', '65536');
    expectError(() => singleton('S', { cells: array(f64, 2 ** 28) }), 'INVALID_SCHEMA', 'S.cells', '1073741824');
  });

  it('checks its defaults', () => {
    expectError(() => component('C', { x: f32 }, { x: '1' }), 'INVALID_VALUE', 'C.x');
    expectError(() => component('C', { x: f32 }, { y: 1 }), 'UNKNOWN_FIELD', '"y"');
    expectError(() => component('C', { s: string(1) }, { s: 'ab' }), 'STRING_TOO_LONG', 'C.s');
  });
});

describe('the identity of a definition', () => {
  it('is its name and schema', () => {
    const registry = new Registry();
    const Again = component('Position', { x: f32, y: f32 });
    const { id } = registry.spawn().emplace(Position, { x: 4 });
    expect(registry.get(id, Again).x).toBe(4);
    expect(registry.view(read(Again)).entities()).toEqual([id]);
    expect(registry.has(id, Velocity)).toBe(false);
    expectError(() => registry.emplace(id, Again), 'COMPONENT_EXISTS');
    expect(registry.components().map((C) => C.name)).toEqual(['Position', 'Velocity']);
  });

  it('leaves out the defaults, which come from the copy that a call is given', () => {
    const registry = new Registry();
    const Reloaded = component('Health', { hp: i32, max: i32 }, { hp: 99 });
    const hp = (C) => registry.spawn().getOrEmplace(C).hp;
    expect([Health, Reloaded, Health, Reloaded].map(hp)).toEqual([10, 99, 10, 99]);
    expect(registry.get(registry.createMany(1, Health)[0], Reloaded).hp).toBe(10);
  });

  it.each([
    ['another type', component('Position', { x: f64, y: f32 })],
    ['another order of fields', component('Position', { y: f32, x: f32 })],
    ['no fields', component('Position')],
  ])('makes one name with %s a conflict within a registry', (_, Other) => {
    const registry = new Registry();
    const { id } = registry.spawn().emplace(Position);
    for (const use of [
      () => registry.emplace(id, Other),
      () => registry.get(id, Other),
      () => registry.view(Velocity, Other),
      () => registry.register(Velocity, Other),
      () => registry.createMany(2, Velocity, Other),
    ]) {
      expectRefusal(registry, use, 'SCHEMA_CONFLICT', '"Position"', 'Rename');
    }
    expect(registry.components()).toEqual([Position]);
    expect(new Registry().spawn().emplace(Other).has(Other)).toBe(true);
  });

  it('tells apart a component and a singleton of one name, and two policies of one relation', () => {
    const registry = new Registry();
    registry.register(Position, relation('R'));
    expectError(() => registry.singleton(singleton('Position', Position.schema)), 'SCHEMA_CONFLICT');
    expectError(() => registry.register(relation('R', { onTargetDestroyed: 'destroy' })), 'SCHEMA_CONFLICT');
  });

  it('refuses two names with one hash, and does not mix their data', () => {
    const registry = new Registry();
    const handle = registry.spawn().emplace(component('costarring'));
    expectError(() => handle.has(component('liquid')), 'ID_COLLISION', '"costarring"', '"liquid"');
  });
});
