import {
  array,
  type Context,
  component,
  type Entity,
  entity,
  event,
  f32,
  NULL_ENTITY,
  Registry,
  read,
  string,
  system,
  u8,
} from 'silva-ecs';
import { beforeEach, describe, expect, it } from 'vitest';
import { failureOf, runOnce } from '../support/systems.ts';
import {
  ChildOf,
  Everything,
  expectError,
  Frozen,
  fieldsOf,
  Health,
  Mesh,
  Path,
  Position,
  sample,
} from '../support.ts';

const Hit = event('Hit', { who: entity, power: f32, count: u8, text: string(8) });

let registry: Registry;
beforeEach(() => {
  registry = new Registry({ fixedStep: 1 });
});

describe('commands', () => {
  it('take effect before each exclusive system and at the end of each phase and fixed step', () => {
    const counts = [];
    const spawn = (name, phase) =>
      registry.addSystem(
        system(name, [], ({ commands }) => void commands.create()),
        { phase, runIf: () => counts.push(registry.alive) },
      );
    spawn('fixed', 'fixed');
    spawn('a');
    spawn('b');
    registry.addSystem('exclusive', (_, { commands }) => commands.create(), {
      runIf: () => counts.push(registry.alive),
    });
    spawn('c');
    spawn('late', 'late');
    registry.update(2);
    expect([...counts, registry.alive]).toEqual([0, 1, 2, 2, 4, 4, 6, 7]);
  });

  it('apply in the order of systems and then rows, and events follow them all', () => {
    const ids = registry.createMany(2, Health);
    const log = [];
    registry.onConstruct(Position).connect((_, id) => log.push(`made ${registry.get(id, Position).x}`));
    registry.events.sink(Hit).connect(({ power }) => log.push(`hit ${power}`));
    const maker = (name, base) =>
      system(name, [read(Health)], (_, ctx) => {
        const x = base + ids.indexOf(ctx.entity);
        ctx.emit(Hit, { power: x });
        ctx.commands.emplace(ctx.commands.create(), Position, { x });
      });
    registry.addSystem(maker('Second', 20));
    registry.addSystem(maker('First', 10), { before: 'Second' });
    registry.update();
    expect(log.join()).toBe('made 10,made 11,made 20,made 21,hit 10,hit 11,hit 20,hit 21');
  });

  it('turn provisional ids into real ones, in fields, arrays, relations and events', () => {
    const Pair = component('Pair', { both: array(entity, 2) });
    const hits = [];
    registry.events.sink(Hit).connect(({ who }) => hits.push(who));
    runOnce(registry, ({ commands, emit }) => {
      const [parent, child] = [commands.create(), commands.create()];
      commands.emplace(child, ChildOf, { target: parent });
      commands.emplace(parent, Pair, { both: [child, parent] });
      emit(Hit, { who: child });
    });
    const [parent, child] = registry.entities();
    expect([registry.related(parent, ChildOf), [...registry.get(parent, Pair).both], hits]).toEqual([
      [child],
      [child, parent],
      [child],
    ]);
  });

  it('refuse a provisional id in a stored field, or from another call', () => {
    registry.createMany(2, ChildOf);
    registry.addSystem(
      system('Store', [ChildOf], (of, { commands }) => {
        of.target = commands.create();
      }),
    );
    expect(failureOf(() => registry.update()).cause.code).toBe('INVALID_VALUE');
    let kept: Entity;
    registry.replaceSystem(
      system('Store', [read(ChildOf)], (_, { commands }) => {
        kept ??= commands.create();
        commands.destroy(kept);
      }),
    );
    expect(failureOf(() => registry.update()).cause.code).toBe('INVALID_ARGUMENT');
    expect(registry.alive).toBe(2);
  });

  it('carry every kind of field, copied at the call', () => {
    const [full, empty] = registry.createMany(2);
    const fill = ({ commands }) => {
      const values = sample(3);
      commands.emplace(full, Everything, values);
      commands.emplace(empty, Everything);
      values.list[0] = values.f64 = 99;
    };
    runOnce(registry, fill, { mainThread: true });
    const direct = registry.spawn().emplace(Everything);
    expect(fieldsOf(Everything, registry.get(full, Everything))).toEqual(sample(3));
    expect(fieldsOf(Everything, registry.get(empty, Everything))).toEqual(fieldsOf(Everything, direct.get(Everything)));
  });

  it('replace with defaults for what is left out, and remove what may be absent', () => {
    const hero = registry.spawn().emplace(Health, { hp: 1, max: 2 }).emplace(Frozen);
    runOnce(registry, ({ commands }) => {
      commands.emplaceOrReplace(hero, Health, { hp: 5 });
      commands.remove(hero, Frozen);
      commands.remove(hero, Position);
    });
    expect([fieldsOf(Health, hero.get(Health)), hero.has(Frozen)]).toEqual([{ hp: 5, max: 10 }, false]);
  });

  it('are dropped for an entity that has died, even when another has its slot', () => {
    const [victim, other] = registry.createMany(2);
    let deaths = 0;
    registry.emplace(victim, Health);
    registry.onDestroy(Health).connect(() => deaths++);
    registry.addSystem(system('Kill', [], ({ commands }) => commands.destroy(victim)));
    runOnce(registry, ({ commands }) => {
      commands.create();
      commands.destroy(victim);
      commands.emplace(victim, Path, { points: [1, 2, 3] });
      commands.remove(victim, Health);
      commands.emplace(other, ChildOf, { target: victim });
      commands.destroy(NULL_ENTITY);
    });
    expect([deaths, registry.alive, registry.orphans().length]).toEqual([1, 2, 2]);
  });

  it('are never dropped for lack of room', () => {
    runOnce(registry, ({ commands }) => {
      for (let x = 0; x < 30_000; x++) commands.emplace(commands.create(), Position, { x });
    });
    expect([...registry.view(read(Position))].filter(([, p], n) => p.x === n)).toHaveLength(30_000);
  });

  it('fail the frame on a second emplace, keeping the earlier ones and dropping the later', () => {
    const hero = registry.spawn();
    const error = failureOf(() =>
      runOnce(registry, ({ commands }) => {
        commands.emplace(hero, Health, { hp: 1 });
        commands.emplace(hero, Health, { hp: 2 });
        commands.destroy(hero);
      }),
    );
    registry.update();
    expect([error.cause.code, error.message.includes('Once'), hero.get(Health).hp]).toEqual([
      'COMPONENT_EXISTS',
      true,
      1,
    ]);
  });

  it('refuse bad values at the call, and record nothing of it', () => {
    const id = registry.create();
    runOnce(registry, ({ commands, emit }) => {
      expectError(() => commands.emplace(id, Health, { hp: 'full' }), 'INVALID_VALUE', 'Health.hp');
      expectError(() => commands.emplace(id, Health, { mana: 1 }), 'UNKNOWN_FIELD', 'mana');
      expectError(() => commands.emplace(id, Mesh, { mesh: {} }), 'MAIN_THREAD_ONLY', 'Mesh.mesh', 'mainThread');
      expectError(() => commands.remove(id, Hit), 'INVALID_ARGUMENT');
      expectError(() => commands.destroy('hero'), 'INVALID_ARGUMENT');
      expectError(() => emit(Health), 'INVALID_ARGUMENT');
      expectError(() => emit(Hit, { text: 'far too long' }), 'STRING_TOO_LONG');
      commands.emplace(id, Frozen);
    });
    expect(registry.componentsOf(id)).toEqual([Frozen]);
  });

  it('refuse a context that is kept past its call', () => {
    let kept: Context;
    runOnce(registry, (ctx) => {
      kept = ctx;
    });
    for (const use of [kept.commands.create, kept.random, () => kept.emit(Hit)])
      expectError(use, 'CONTEXT_EXPIRED', 'Once');
  });
});

describe('events', () => {
  it('arrive rounded as stored fields are, with defaults, to listeners that may use the registry', () => {
    const heard = [];
    registry.events.sink(Hit).connect((hit) => heard.push(hit) && registry.create());
    runOnce(registry, ({ emit }) => emit(Hit, { power: 0.1, count: 257 }));
    expect(heard).toEqual([{ who: NULL_ENTITY, power: Math.fround(0.1), count: 1, text: '' }]);
    expect(registry.alive).toBe(1);
  });

  it("are all delivered before a listener's error is thrown, and none comes twice", () => {
    const heard = [];
    registry.events.sink(Hit).connect(({ count }) => {
      heard.push(count);
      throw new Error(`deaf to ${count}`);
    });
    expect(() => runOnce(registry, ({ emit }) => void [1, 2].map((count) => emit(Hit, { count })))).toThrow(
      'deaf to 1',
    );
    registry.update();
    expect(heard).toEqual([1, 2]);
  });
});
