import { added, component, Handle, Registry, system, typedKey } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import {
  ChildOf,
  expectError,
  expectRefusal,
  Frozen,
  Gravity,
  Health,
  Likes,
  numbered,
  Position,
  Velocity,
} from '../support.js';

describe('a new registry', () => {
  it('is empty, and every bulk call works on it', () => {
    const registry = new Registry();
    registry.clear();
    registry.pack();
    registry.shrinkToFit();
    registry.sort(Position, () => 0);
    registry.group(Position).sort(() => 0);
    registry.destroyMany([]);
    registry.update();
    expect([registry.alive, registry.entities(), registry.orphans(), registry.createMany(0)]).toEqual([0, [], [], []]);
    expect([registry.clone().create(), registry.create()]).toEqual([0, 0]);
  });

  it.each([
    ['compiler', {}],
    ['seed', 0.5],
    ['fixedStep', 0],
    ['maxFixedSteps', 0],
    ['maxBytes', -1],
    ['maxBytes', Number.NaN],
    ['maxBytes', '1000'],
    ['autoPack', 0],
  ])('refuses the option %s: %s', (name, value) => {
    expectError(() => new Registry({ [name]: value }), 'INVALID_ARGUMENT', name);
  });

  it.each([null, 1000, []])('refuses %j for its options', (options) => {
    expectError(() => new Registry(options), 'INVALID_ARGUMENT', 'options');
  });
});

describe('the components of a registry', () => {
  it('are registered by register or by first use, once each', () => {
    const registry = new Registry();
    registry.register(Velocity, Gravity, Velocity);
    const handle = registry.spawn().emplace(Position).emplace(Velocity);
    expect([registry.components(), handle.componentsOf()]).toEqual([
      [Velocity, Position],
      [Velocity, Position],
    ]);
  });

  it('are tested with has and hasAny, and counted', () => {
    const registry = new Registry();
    const handle = registry.spawn().emplace(Position).emplace(Frozen);
    const lists = [[], [Position, Frozen], [Position, Health], [Health]];
    expect(lists.map((list) => handle.has(...list))).toEqual([true, true, false, false]);
    expect(lists.map((list) => handle.hasAny(...list))).toEqual([false, true, true, false]);
    expect([registry.count(Position), registry.count(Health)]).toEqual([1, 0]);
  });

  it('leave orphans behind', () => {
    const registry = new Registry();
    const [bare, tagged, stripped] = [registry.spawn(), registry.spawn().emplace(Frozen), registry.spawn()];
    stripped.emplace(Position).remove(Position);
    expect([bare, tagged, stripped].map((handle) => handle.orphan())).toEqual([true, false, true]);
    expect(registry.orphans()).toEqual([bare.id, stripped.id]);
  });

  it.each([undefined, null, 'Position', {}, Gravity, added(Position)])('cannot be %j', (C) => {
    const registry = new Registry();
    const [e] = numbered(registry, 1);
    const forEntity = ['emplace', 'replace', 'emplaceOrReplace', 'patch', 'getOrEmplace', 'get', 'tryGet', 'remove'];
    const calls = [
      ...[...forEntity, 'has', 'hasAny', 'related'].map((call) => () => registry[call](e, C)),
      ...['count', 'lookup', 'sort', 'onConstruct', 'onUpdate', 'onDestroy'].map((call) => () => registry[call](C)),
      ...['clear', 'requires'].map((call) => () => registry[call](Position, C)),
      ...['createMany', 'reserve'].map((call) => () => registry[call](5, Position, C)),
    ];
    for (const call of calls) expectRefusal(registry, call, 'INVALID_ARGUMENT', 'component()');
  });
});

describe('destroyMany', () => {
  it('takes any iterable of ids and handles, and destroys each once', () => {
    const registry = new Registry();
    const ids = numbered(registry, 5);
    const heard = [];
    registry.emplace(ids[1], ChildOf, { target: ids[0] });
    registry.onDestroy(Position).connect((_, e) => heard.push(e));
    registry.destroyMany(new Set([ids[0], ids[1], registry.handle(ids[0]), ids[3]]).values());
    expect(heard).toEqual([ids[0], ids[1], ids[3]]);
    expect(registry.entities()).toEqual([ids[2], ids[4]]);
  });

  it.each([0, undefined, null, {}])('refuses %j for a list', (list) => {
    const registry = new Registry();
    registry.create();
    expectRefusal(registry, () => registry.destroyMany(list), 'INVALID_ARGUMENT', 'destroyMany()');
  });
});

describe('clear', () => {
  it('removes the components that it is given from every entity, and tells their listeners', () => {
    const registry = new Registry();
    const ids = numbered(registry, 3, Velocity, Frozen);
    const heard = [];
    registry.onDestroy(Frozen).connect((_, e) => heard.push(e));
    registry.clear(Velocity, Frozen);
    expect([heard, ids.map((e) => registry.componentsOf(e))]).toEqual([ids, ids.map(() => [Position])]);
  });

  it('destroys every entity, and keeps views, groups, systems, listeners, singletons and context', () => {
    const registry = new Registry();
    const [view, group, key] = [registry.view(Position), registry.group(Position, Velocity), typedKey('level')];
    let constructed = 0;
    registry.addSystem(system('Move', [Position], (p) => p.y++));
    registry.onConstruct(Position).connect(() => constructed++);
    registry.singleton(Gravity).g = 1;
    registry.ctx.set(key, 3);
    const old = numbered(registry, 5000, Velocity);
    registry.update();
    registry.clear();
    expect([registry.alive, view.count(), old.some((e) => registry.valid(e))]).toEqual([0, 0, false]);

    const fresh = numbered(registry, 2, Velocity);
    registry.update();
    expect([view.entities(), group.entities(), constructed]).toEqual([fresh, fresh, 5002]);
    expect(registry.get(fresh[1], Position).toJSON()).toEqual({ x: 1, y: 1 });
    expect([registry.singleton(Gravity).g, registry.ctx.get(key)]).toEqual([1, 3]);
  });
});

describe('a handle', () => {
  it('chains the calls that return nothing, and stands for its entity anywhere', () => {
    const registry = new Registry();
    const [friend, twin] = [registry.spawn(), registry.spawn()];
    const handle = registry.spawn();
    const chained = handle
      .emplace(Health)
      .replace(Health, { hp: 1 })
      .patch(Health, { max: 2 })
      .emplaceOrReplace(Likes, { target: friend })
      .copy(twin, { only: [Health] });
    expect(chained).toBe(handle);
    expect(handle).toBeInstanceOf(Handle);
    expect(handle.registry).toBe(registry);
    expect([registry.get(twin, Health).toJSON(), twin.tryGet(Likes)]).toEqual([{ hp: 1, max: 2 }, undefined]);
    expect(friend.related(Likes)).toEqual([handle.id]);
    expect(registry.componentsOf(handle.instantiate({ except: [Likes] }))).toEqual([Health]);
    expect([handle.remove(Likes), handle.remove(Likes), handle.destroy().valid()]).toEqual([true, false, false]);
  });

  it('can be made for a dead entity, but not for a foreign one or a non-entity', () => {
    const registry = new Registry();
    expect(registry.handle(7).valid()).toBe(false);
    expectError(() => registry.handle(new Registry().spawn()), 'INVALID_ARGUMENT', 'another registry');
    expectError(() => registry.handle(undefined), 'INVALID_ARGUMENT', 'Expected an entity');
  });
});

describe('context values', () => {
  class Renderer {}

  it('are kept by class or typed key, for one registry', () => {
    const [{ ctx }, other] = [new Registry(), new Registry()];
    const [score, sameName, renderer] = [typedKey('score'), typedKey('score'), new Renderer()];
    expect(ctx.set(Renderer, renderer)).toBe(renderer);
    ctx.set(score, 1);
    ctx.set(score, 0);
    expect(ctx.get(Renderer)).toBe(renderer);
    expect([ctx.get(score), ctx.tryGet(sameName), other.ctx.has(Renderer)]).toEqual([0, undefined, false]);
    expect([ctx.unset(score), ctx.unset(score), ctx.has(score)]).toEqual([true, false, false]);
  });

  it('are made by getOrSet only when there is none', () => {
    const { ctx } = new Registry();
    const [made, given] = [typedKey('made'), typedKey('given')];
    let calls = 0;
    const make = () => void calls++;
    expect([ctx.getOrSet(made, make), ctx.getOrSet(made, make), calls]).toEqual([undefined, undefined, 1]);
    expect([ctx.getOrSet(given, 1), ctx.getOrSet(given, 2)]).toEqual([1, 1]);
  });

  it('name what is missing, and refuse other keys', () => {
    const { ctx } = new Registry();
    expectError(() => ctx.get(Renderer), 'CONTEXT_MISSING', 'Renderer', 'ctx.set()');
    for (const call of ['set', 'get', 'tryGet', 'getOrSet', 'has', 'unset']) {
      for (const key of ['score', component('C')]) expectError(() => ctx[call](key, 1), 'INVALID_ARGUMENT', 'typedKey');
    }
  });
});
