import { describe, expect, it } from 'vitest';
import {
  added,
  array,
  bool,
  component,
  type Entity,
  entity,
  enumOf,
  f32,
  i64,
  NULL_ENTITY,
  object,
  Registry,
  relation,
  string,
  system,
} from '../../src/index.js';

const Position = component('Position', { x: f32, y: f32 }, { y: 2 });
const Velocity = component('Velocity', { x: f32 });
const Bullet = component('Bullet');
const ChildOf = relation('ChildOf', { onTargetDestroyed: 'destroy' });
const refusal = (code: string): Error => expect.objectContaining({ code });

describe('spawner', () => {
  it('takes values for each component that has fields, and defaults for the rest', () => {
    const registry = new Registry();
    const fire = registry.spawner(Position, Bullet, Velocity);
    const [first, second] = [fire({ x: 1 }, { x: 9 }), fire()];
    expect(registry.componentsOf(first)).toEqual([Position, Bullet, Velocity]);
    expect([registry.value(first, Position), registry.value(first, Velocity)]).toEqual([{ x: 1, y: 2 }, { x: 9 }]);
    expect(registry.value(second, Position)).toEqual({ x: 0, y: 2 });
    expect(registry.spawner(Position, Bullet, Velocity)).toBe(fire);
    expect(registry.orphan(registry.spawner()())).toBe(true);
  });

  it('stores every type of field as emplace does, across pages', () => {
    const schema = { on: bool, mood: enumOf('calm', 'angry'), who: entity, big: i64, name: string(8) };
    const All = component('All', { ...schema, list: array(f32, 2), bag: object<number[]>(() => []) }, { name: 'none' });
    const registry = new Registry();
    const make = registry.spawner(All);
    const who = registry.spawn();
    const values = { on: true, mood: 'angry' as const, big: 5n, name: 'é', list: Float32Array.of(1, 2), bag: [3] };
    const full = Array.from({ length: 5000 }, () => make({ ...values, who }));
    expect(registry.value(full[4999], All)).toEqual({ ...values, who: who.id });
    registry.destroy(full[4999]);
    const [bare, other] = [registry.value(make(), All), registry.value(make({}), All)];
    expect(bare).toEqual({
      on: false,
      mood: 'calm',
      who: NULL_ENTITY,
      big: 0n,
      name: 'none',
      list: new Float32Array(2),
      bag: [],
    });
    expect(bare.bag).not.toBe(other.bag);
  });

  it('makes nothing when a value is refused', () => {
    const registry = new Registry();
    const fire = registry.spawner(Position, Bullet, ChildOf);
    const dead = registry.create();
    registry.destroy(dead);
    // @ts-expect-error: a wrong type
    expect(() => fire({ x: '1' })).toThrow(refusal('INVALID_VALUE'));
    // @ts-expect-error: the second values are the relation's
    expect(() => fire({}, { x: 1 })).toThrow(refusal('UNKNOWN_FIELD'));
    // @ts-expect-error: a tag takes no values
    expect(() => fire({}, {}, { target: dead })).toThrow(refusal('INVALID_ARGUMENT'));
    expect(() => fire({}, { target: dead })).toThrow(refusal('ENTITY_DEAD'));
    expect(() => registry.spawner(Position, Position)).toThrow(/Position twice/);
    expect(() => registry.spawner(undefined as never)).toThrow(refusal('INVALID_ARGUMENT'));
    registry.addSystem(system('Fire', [Velocity], () => void fire()));
    registry.create(Velocity);
    expect(() => registry.update()).toThrow(/cannot be used/);
    expect([registry.alive, registry.count(Position)]).toEqual([1, 0]);
  });

  it('serves listeners, observers, tracking and rules that came after it', () => {
    const registry = new Registry();
    const parent = registry.create();
    const fire = registry.spawner(Position, ChildOf);
    fire();
    const fresh = registry.view(added(Position));
    fresh.each(() => {});
    const observer = registry.observe(Position, ChildOf);
    const heard: Entity[] = [];
    registry.onConstruct(Position).connect((_, made) => heard.push(registry.get(made, ChildOf).target));
    const first = fire({}, { target: parent });
    registry.requires(Position, Velocity);
    const second = fire({}, { target: parent });
    expect([registry.has(first, Velocity), registry.has(second, Velocity)]).toEqual([false, true]);
    expect(heard).toEqual([parent, parent]);
    for (const list of [observer.entered(), fresh.entities(), registry.related(parent, ChildOf)]) {
      expect(list).toEqual([first, second]);
    }
  });

  it('gives its pages back when memory runs out', () => {
    const Wide = component('Wide', { cells: array(f32, 1024) });
    const registry = new Registry({ maxBytes: 2 ** 20 });
    expect(() => registry.spawner(Position, Wide)()).toThrow(refusal('OUT_OF_MEMORY'));
    expect([registry.alive, registry.capacity(Position)]).toEqual([0, 0]);
  });
});
