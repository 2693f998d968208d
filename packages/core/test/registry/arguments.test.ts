import { added, changed, type Entity, event, f32, lookup, optional, Registry, read, system, typedKey } from 'silva-ecs';
import { beforeEach, describe, expect, it } from 'vitest';
import { runOnce } from '../support/systems.ts';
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
} from '../support.ts';

let registry: Registry;
beforeEach(() => {
  registry = new Registry();
});

describe('create and spawn', () => {
  it('add components at their defaults, with what those require, before any listener runs', () => {
    const seen: boolean[] = [];
    registry.requires(Health, Velocity);
    registry.onConstruct(Health).connect((_, e) => seen.push(registry.has(e, Frozen, Velocity)));
    const made = [registry.create(Health, Frozen, Health), registry.spawn(Health, Frozen).id];
    expect(made.map((e) => registry.value(e, Health))).toEqual([
      { hp: 10, max: 10 },
      { hp: 10, max: 10 },
    ]);
    expect(seen).toEqual([true, true]);
  });

  it('ignore arguments that are no definitions, and refuse a definition of another kind', () => {
    Array.from({ length: 2 }, registry.create, registry);
    ['a', null, {}].map(registry.spawn, registry);
    expect(registry.orphans()).toHaveLength(5);
    expectRefusal(registry, () => registry.create(Health, Gravity as never), 'INVALID_ARGUMENT', 'Gravity');
  });
});

describe('remove', () => {
  it('takes several components, and returns whether any was there', () => {
    const hero = registry.spawn(Position, Health, Frozen);
    expect([hero.remove(Velocity, Health, Position), hero.remove(Velocity, Health), hero.remove()]).toEqual([
      true,
      false,
      false,
    ]);
    expect(hero.componentsOf()).toEqual([Frozen]);
    [Frozen].forEach(hero.remove, hero);
    expect(hero.orphan()).toBe(true);
  });

  it('checks them all first, and removes them all although a listener throws or destroys the entity', () => {
    const [first, second] = registry.createMany(2, Position, Health, Frozen);
    expectRefusal(registry, () => registry.remove(first, Health, Gravity as never), 'INVALID_ARGUMENT');
    registry.onDestroy(Health).connect((_, e) => {
      if (e === first) throw new Error('listener');
      registry.destroy(e);
    });
    expect(() => registry.remove(first, Health, Position)).toThrow('listener');
    expect(registry.componentsOf(first)).toEqual([Frozen]);
    expect([registry.remove(second, Health, Position), registry.valid(second)]).toEqual([true, false]);
  });
});

describe('a comparator', () => {
  type Compare = (a: number, b: number) => unknown;
  const x = (e: Entity): number => registry.get(e, Position).x;
  const order = (): number[] => registry.view(Position).entities().map(x);
  const SORTS: Record<string, (compare: Compare) => number[]> = {
    'registry.sort': (compare) => {
      registry.sort(Position, (a, b) => compare(a.x, b.x) as number);
      return order();
    },
    'group.sort': (compare) => {
      registry.group(Position).sort((a, b) => compare(x(a), x(b)) as number);
      return order();
    },
    'view.sorted': (compare) =>
      registry
        .view(Position)
        .sorted((a, b) => compare(x(a), x(b)) as number)
        .map(x),
  };

  it.each(Object.entries(SORTS))('of %s is refused if it is a predicate or async', (_, sort) => {
    numbered(registry, 4);
    const wrong: Compare[] = [(a, b) => a < b, (a, b) => a > b, (a, b) => a >= b, async (a, b) => b - a];
    for (const compare of wrong) expectError(() => sort(compare), 'INVALID_ARGUMENT', 'Return a number');
    expect(order()).toEqual([0, 1, 2, 3]);
  });

  it.each(Object.entries(SORTS))('of %s may mix booleans with numbers, or return a bigint', (_, sort) => {
    numbered(registry, 4);
    expect(sort((a, b) => (a > b ? -1 : a < b))).toEqual([3, 2, 1, 0]);
    expect(sort((a, b) => a > b || -1)).toEqual([0, 1, 2, 3]);
    expect(sort((a, b) => BigInt(b - a))).toEqual([3, 2, 1, 0]);
  });
});

describe('replaceSystem with a name', () => {
  it('swaps the function of an exclusive system, in its place and with its options', () => {
    const log: string[] = [];
    registry.addSystem('last', () => log.push('old'), { phase: 'late', runIf: () => registry.frame !== 1 });
    registry.addSystem('first', () => log.push('first'));
    registry.replaceSystem('last', (own, { frame }) => log.push(`new ${own === registry} ${frame}`));
    registry.update();
    registry.update();
    expect(log).toEqual(['first', 'new true 0', 'first']);
  });

  it('keeps the terms of one that is called for each entity', () => {
    const [frozen] = [registry.create(Frozen), registry.create()];
    const visited: Entity[] = [];
    const name = registry.addConstrainedSystem([Frozen], () => {});
    registry.replaceSystem(name, (_: Registry, handle: { id: Entity }, _ctx: unknown) => visited.push(handle.id));
    registry.update();
    expect(visited).toEqual([frozen]);
  });

  it('refuses an unknown name, a constrained system and an async function', () => {
    registry.addSystem(system('Move', [Position], () => {}));
    registry.addSystem('draw', () => {});
    expectError(() => registry.replaceSystem('nobody', () => {}), 'SYSTEM_MISSING');
    expectError(() => registry.replaceSystem('Move', () => {}), 'SYSTEM_MISSING', 'constrained');
    expectError(() => registry.replaceSystem('draw', async () => {}), 'INVALID_ARGUMENT');
  });
});

describe('a second argument', () => {
  const [Hit, Miss] = [event('Hit'), event('Miss')];
  const [Move, Fall] = ['Move', 'Fall'].map((name) => system(name, [Position], () => {}));
  const call = (owner: object, name: string, ...args: unknown[]): unknown =>
    Reflect.apply(Reflect.get(owner, name), owner, args);

  it('is refused where the call takes one and would drop it', () => {
    const hero = registry.spawn(Position, Health);
    registry.addSystem(Move);
    const calls: [object, string, ...unknown[]][] = [
      ...[registry, hero].flatMap((owner): [object, string, ...unknown[]][] => {
        const subject = owner === registry ? [hero] : [];
        return [
          [owner, 'get', ...subject, Position, Health],
          [owner, 'tryGet', ...subject, Position, Health],
          [owner, 'related', ...subject, ChildOf, Likes],
          [owner, 'destroy', ...subject, Health],
        ];
      }),
      [registry, 'singleton', Gravity, { g: 1 }],
      [registry, 'removeSystem', Move, Fall],
      [registry, 'replaceSystem', Move, Fall],
      [registry.ctx, 'has', Date, Map],
      [registry.ctx, 'unset', Date, typedKey('key')],
    ];
    for (const name of ['count', 'capacity', 'lookup', 'onConstruct', 'onReplace', 'onUpdate', 'onDestroy'])
      calls.push([registry, name, Position, Health]);
    for (const name of ['update', 'clear', 'pending']) calls.push([registry.events, name, Hit, Miss]);
    for (const term of [read, optional, lookup, added, changed]) calls.push([{ term }, 'term', Position, Health]);
    for (const each of calls) expectRefusal(registry, () => call(...each), 'INVALID_ARGUMENT', 'takes one');
    expectError(() => runOnce(registry, ({ commands }) => commands.destroy(hero, Health)), 'SYSTEM_FAILED', 'remove()');
  });

  it('is ignored where an array or a set passes it', () => {
    expect([Position, Health].map(read)).toEqual([read(Position), read(Health)]);
    new Set([registry.spawn(), registry.spawn()]).forEach(registry.destroy, registry);
    registry.addSystem(Move);
    [Move].forEach(registry.replaceSystem, registry);
    new Set([Move]).forEach(registry.removeSystem, registry);
    expect([registry.alive, registry.explain()]).toEqual([0, []]);
  });

  it("after an event's schema gives its defaults", () => {
    const Boom = event('Boom', { power: f32, range: f32 }, { power: 3 });
    const heard: object[] = [];
    registry.events.sink(Boom).connect((value) => heard.push(value));
    runOnce(registry, ({ emit }) => emit(Boom, { range: 1 }));
    expect(heard).toEqual([{ power: 3, range: 1 }]);
  });
});
