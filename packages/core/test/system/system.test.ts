import {
  added,
  array,
  changed,
  chunkSystem,
  component,
  entity,
  lookup,
  NULL_ENTITY,
  optional,
  Registry,
  read,
  singleton,
  system,
  u32,
  without,
} from 'silva-ecs';
import { beforeEach, describe, expect, it } from 'vitest';
import { failureOf } from '../support/systems.ts';
import { expectError, Frozen, Gravity, Health, Mesh, PAGE, Position, Velocity } from '../support.ts';

const Target = component('Target', { who: entity });

let registry: Registry;
beforeEach(() => {
  registry = new Registry();
});

describe('constrained systems', () => {
  it('visits each match once, in the order of a view, as the world grows and shrinks', () => {
    const seen = [];
    registry.addSystem(system('See', [Position, without(Frozen)], (_, ctx) => void seen.push(ctx.entity)));
    for (let round = 0; round < 3; round++) {
      for (const [n, id] of registry.createMany(PAGE + 70, Position).entries()) {
        if (n % 5 === 0) registry.emplace(id, Frozen);
        if (n % 7 === 0) registry.destroy(id);
      }
      registry.update();
      expect(seen.splice(0)).toEqual(registry.view(Position, without(Frozen)).entities());
    }
    registry.clear();
    const only = registry.spawn().emplace(Position).id;
    registry.update();
    expect(seen).toEqual([only]);
  });

  it('passes optional components, singletons and objects', () => {
    const moving = registry.spawn().emplace(Position).emplace(Velocity, { x: 2 }).emplace(Mesh, { mesh: [] });
    const still = registry.spawn().emplace(Position).emplace(Mesh, { mesh: [] });
    registry.addSystem(
      system('Mix', [Position, optional(read(Velocity)), read(Gravity), Mesh], (p, v, { g }, { mesh }) => {
        p.x = v?.x ?? -1;
        mesh.push(g);
      }),
    );
    registry.update();
    expect([moving.get(Position).x, still.get(Position).x, still.get(Mesh).mesh]).toEqual([2, -1, [9.8]]);
  });

  it('runs once a phase with no entity terms, even in an empty registry', () => {
    const seen = [];
    registry.addSystem(system('Tick', [Gravity], (gravity, ctx) => void seen.push([gravity.g++, ctx.entity])));
    registry.update();
    registry.createMany(5, Position);
    registry.update();
    expect(seen).toEqual([
      [9.8, NULL_ENTITY],
      [10.8, NULL_ENTITY],
    ]);
  });

  it("fills a singleton's array for a later system to read", () => {
    const Census = singleton('Census', { bins: array(u32, 3) });
    const ids = [0, 1, 1, 2, 2, 2].map((hp) => registry.spawn().emplace(Health, { hp }));
    registry.addSystem(system('Clear', [Census], ({ bins }) => void bins.fill(0)));
    registry.addSystem(system('Count', [read(Health), Census], ({ hp }, { bins }) => void bins[hp]++));
    registry.addSystem(
      system('Rank', [Health, read(Census)], (h, { bins }) => {
        h.max = bins[h.hp];
      }),
    );
    registry.update();
    registry.update();
    expect(ids.map((id) => id.get(Health).max)).toEqual([1, 2, 2, 3, 3, 3]);
  });

  it('looks up other entities, two at a time, and tells the dead from the lacking', () => {
    const far = registry.createMany(PAGE + 1, Health).at(-1);
    const [bare, dead] = registry.createMany(2);
    registry.get(far, Health).hp = 7;
    registry.destroy(dead);
    for (const who of [far, bare, dead, NULL_ENTITY])
      registry.spawn().emplace(Target, { who }).emplace(Health, { hp: 1 });
    const seen = [];
    registry.addSystem(
      system('Peek', [read(Target), lookup(Health)], ({ who }, healths, ctx) => {
        const [theirs, own] = [healths.tryGet(who), healths.get(ctx.entity)];
        seen.push([healths.has(who), theirs?.hp, own.hp]);
        if (!theirs) expectError(() => healths.get(who), who === bare ? 'COMPONENT_MISSING' : 'ENTITY_DEAD');
      }),
    );
    registry.update();
    expect(seen).toEqual([[true, 7, 1], ...new Array(3).fill([false, undefined, 1])]);
  });

  it.each([
    [
      'read()',
      system('Bad', [read(Health)], (health) => {
        health.hp = 0;
      }),
    ],
    [
      'lookup()',
      system('Bad', [read(Health), lookup(Health)], (_, all, ctx) => {
        all.get(ctx.entity).hp = 0;
      }),
    ],
  ])('refuses a write through %s', (_, Bad) => {
    const victim = registry.spawn().emplace(Health);
    registry.addSystem(Bad);
    expect(failureOf(() => registry.update()).cause.code).toBe('READ_ONLY');
    expect(victim.get(Health).hp).toBe(10);
  });

  it.each([async () => {}, function* () {}])('refuses a function that would not have run when it returns', (late) => {
    expectError(() => registry.addSystem('Load', late), 'INVALID_ARGUMENT', 'Load', 'async');
    expectError(() => registry.addSystem('Gated', () => {}, { runIf: late }), 'INVALID_ARGUMENT', 'runIf of Gated');
    expectError(() => registry.addConstrainedSystem([Health], late), 'INVALID_ARGUMENT', 'async');
    expect(registry.explain()).toEqual([]);
  });

  it('refuses what cannot be a system', () => {
    expectError(() => registry.addConstrainedSystem([Health], () => {}, null), 'INVALID_ARGUMENT', 'options');
    expectError(() => system('Late', [], async () => {}), 'INVALID_ARGUMENT', 'Late', 'async');
    expectError(() => system('Loose', Position, () => {}), 'INVALID_ARGUMENT', 'Loose');
    expectError(() => system('Empty', []), 'INVALID_ARGUMENT', 'Empty');
    expectError(() => system('Half', [], () => {}, { precision: 'f16' }), 'INVALID_ARGUMENT', 'Half');
    expectError(() => chunkSystem('Rowless', [Gravity], () => {}), 'INVALID_ARGUMENT', 'Rowless');
    expectError(() => registry.addSystem(() => {}), 'INVALID_ARGUMENT', 'system()');
  });
});

describe('chunk systems', () => {
  it('hands out columns in chunks that end on multiples of 512 rows and at gaps', () => {
    const ids = registry.createMany(1100, Position);
    registry.remove(ids[600], Position);
    const chunks = [];
    registry.addSystem(
      chunkSystem('Fill', [Position], (p, { start, end, entities }, ctx) => {
        chunks.push([start, end, ctx.entity === entities[start]]);
        p.x.fill(ctx.dt, start, end);
      }),
    );
    registry.update(3);
    expect(chunks).toEqual([
      [0, 512, true],
      [512, 600, true],
      [601, 1024, true],
      [1024, 1100, true],
    ]);
    expect([...registry.view(read(Position))].filter(([, p]) => p.x === 3)).toHaveLength(1099);
  });
});

describe('change tracking', () => {
  const watch = (term, seen) => system('Watch', [term], (ctx) => void seen.push(ctx.entity));

  it('shows a system the rows that others assigned, before or after it, once', () => {
    const [early, late] = [1, 2, 3].map((hp) => registry.spawn().emplace(Health, { hp }).id);
    const touch = (name, hp) => system(name, [Health], (h, ctx) => void (ctx.frame === 1 && h.hp === hp && h.max++));
    const seen = [];
    registry.addSystem(touch('Early', 1));
    registry.addSystem(watch(changed(Health), seen));
    registry.addSystem(touch('Late', 2));
    const frames = [0, 1, 2, 3].map(() => registry.update() ?? seen.splice(0));
    expect(frames).toEqual([registry.entities(), [early], [late], []]);
  });

  it('hides from a system its own changes', () => {
    const hero = registry.spawn().emplace(Health);
    registry.addSystem(system('Heal', [changed(Health), Health], (h) => void h.hp++));
    for (let n = 0; n < 3; n++) registry.update();
    expect(hero.get(Health).hp).toBe(11);
  });

  it('counts what a command emplaces as added', () => {
    const seen = [];
    registry.addSystem(watch(added(Health), seen));
    registry.addSystem(system('Spawn', [], ({ commands }) => commands.emplace(commands.create(), Health)));
    for (let n = 0; n < 3; n++) registry.update();
    expect(seen).toEqual(registry.entities().slice(0, 2));
  });
});

describe('random', () => {
  /** Two draws for each entity, system and fixed step of two frames. */
  function draws(seed, names, prepare = () => {}) {
    const world = new Registry({ seed, fixedStep: 1 });
    const drawn = new Map();
    for (const [hp, id] of world.createMany(500, Health).entries()) world.get(id, Health).hp = hp;
    for (const name of names) {
      const draw = (_, { random, entity, frame }) => {
        const key = `${name} ${entity} ${frame}`;
        drawn.set(key, [...(drawn.get(key) ?? []), random(), random()]);
      };
      world.addSystem(system(name, [read(Health)], draw), { phase: 'fixed' });
    }
    prepare(world);
    world.update(2);
    world.update(2);
    return drawn;
  }

  it('differs by seed, frame, step, system, entity and draw, and is spread evenly', () => {
    const all = [1, 2].flatMap((seed) => [...draws(seed, ['a', 'b']).values()].flat());
    expect(all).toHaveLength(16_000);
    expect(new Set(all).size).toBeGreaterThan(15_995);
    for (let tenth = 0; tenth < 10; tenth++)
      expect(Math.abs(all.filter((value) => Math.floor(value * 10) === tenth).length - 1600)).toBeLessThan(160);
  });

  it('does not depend on the order of rows or of systems', () => {
    expect(draws(1, ['b', 'a'], (world) => world.sort(Health, (a, b) => b.hp - a.hp))).toEqual(draws(1, ['a', 'b']));
  });
});

describe('exclusive systems', () => {
  it('may change the registry, and later systems of the frame see it', () => {
    registry.addSystem('Spawn', (world, { dt }) => world.spawn().emplace(Health, { hp: dt }));
    registry.addSystem(
      system('Double', [Health], (h) => {
        h.hp *= 2;
      }),
    );
    registry.update(4);
    expect(registry.get(registry.entities()[0], Health).hp).toBe(8);
  });

  it('calls a per-entity one with each handle, and skips an entity destroyed before its turn', () => {
    const [first, second, third] = registry.createMany(3, Health, Frozen);
    const seen = [];
    const name = registry.addConstrainedSystem([Health, Frozen], (world, handle, ctx) => {
      seen.push([handle.id, ctx.entity]);
      if (world.valid(second)) world.destroy(second);
    });
    registry.update();
    expect(seen).toEqual([
      [first, first],
      [third, third],
    ]);
    expect(registry.addConstrainedSystem([Health, Frozen], () => {})).not.toBe(name);
    expect(registry.removeSystem(name)).toBe(true);
  });
});
