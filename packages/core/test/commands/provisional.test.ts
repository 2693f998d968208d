import {
  array,
  type Context,
  chunkSystem,
  component,
  type Entity,
  entity,
  NULL_ENTITY,
  object,
  Registry,
  singleton,
  system,
} from 'silva-ecs';
import { beforeEach, describe, expect, it } from 'vitest';
import { failureOf, runOnce } from '../support/systems.ts';
import { ChildOf, expectError, Frozen, Health, Likes, PAGE, Position } from '../support.ts';

const Squad = component('Squad', { leader: entity, members: array(entity, 2) });
const Roster = singleton('Roster', { members: array(entity, 2) });

let registry: Registry;
beforeEach(() => {
  registry = new Registry();
});

describe('commands.create with components', () => {
  it('adds them at their defaults, to many entities in a row', () => {
    runOnce(registry, ({ commands }: Context) => {
      for (let x = 0; x < PAGE + 9; x++)
        commands.patch(commands.create(Health, Position, Frozen, Health), Position, { x });
      for (let n = 0; n < 300; n++) commands.create(Health, Position);
      Array.from({ length: 3 }, commands.create);
    });
    const hp = registry
      .view(Health)
      .entities()
      .map((e) => registry.get(e, Health).hp);
    expect([hp.length, new Set(hp), registry.count(Frozen), registry.orphans().length]).toEqual([
      PAGE + 309,
      new Set([10]),
      PAGE + 9,
      3,
    ]);
    expect(
      registry
        .view(Frozen)
        .entities()
        .every((e, n) => registry.get(e, Position).x === n),
    ).toBe(true);
  });

  it('adds them all before any listener runs, and each once although another requires it', () => {
    const log: unknown[] = [];
    registry.requires(Health, Position);
    registry.onConstruct(Health).connect((_, e) => log.push(registry.has(e, Frozen, Position)));
    registry.onUpdate(Position).connect(() => log.push('update'));
    runOnce(registry, ({ commands }: Context) => [
      commands.create(Health, Position, Frozen),
      commands.create(Frozen, Health, Position),
    ]);
    expect(log).toEqual([true, true]);
  });

  it('makes nothing if it refuses one', () => {
    const Shared = component('Shared', { value: object() }, { value: {} });
    runOnce(registry, ({ commands }: Context) => {
      expectError(() => commands.create(Health, Roster as never), 'INVALID_ARGUMENT');
      expectError(() => commands.create(Health, Shared), 'MAIN_THREAD_ONLY');
      commands.remove(commands.create(Position, Frozen, Likes), Health, Position, Likes);
    });
    expect(registry.entities().map((e) => registry.componentsOf(e))).toEqual([[Frozen]]);
  });
});

describe('a child that commands make', () => {
  const BIRTHS: Record<string, (ctx: Context, parent: Entity) => Entity> = {
    emplace: ({ commands }, target) => {
      const child = commands.create();
      commands.emplace(child, ChildOf, { target });
      return child;
    },
    patch: ({ commands }, target) => {
      const child = commands.create(ChildOf);
      commands.patch(child, ChildOf, { target });
      return child;
    },
  };

  it.each(Object.entries(BIRTHS))(
    'by %s dies with its own children, whether its parent dies before it or after',
    (_, bear) => {
      const Sink = system('Sink', [Health], (_, ctx) => ctx.commands.destroy(ctx.entity));
      const Bear = system('Bear', [Health], (_, ctx) => {
        ctx.commands.emplace(bear(ctx, bear(ctx, ctx.entity)), Position);
        ctx.commands.emplace(ctx.commands.create(Frozen), Likes, { target: ctx.entity });
      });
      for (const order of [
        [Sink, Bear],
        [Bear, Sink],
      ]) {
        registry = new Registry();
        registry.createMany(3, Health);
        for (const each of order) registry.addSystem(each);
        registry.update();
        expect(registry.entities().map((e) => registry.componentsOf(e))).toEqual([[Frozen], [Frozen], [Frozen]]);
      }
    },
  );
});

describe('a provisional id that is stored through a typed array', () => {
  const STORES: Record<string, () => void> = {
    'an array field': () =>
      registry.addSystem(
        system('Recruit', [Squad], (squad, { commands }) => squad.members.set([commands.create()], 1)),
      ),
    "a singleton's array": () =>
      registry.addSystem(
        system('Recruit', [Roster], (roster, { commands }) => roster.members.set([commands.create()])),
      ),
    "a chunk's column": () =>
      registry.addSystem(
        chunkSystem('Recruit', [Squad], (squads, { end }, { commands }) =>
          squads.leader.set([commands.create()], end - 1),
        ),
      ),
    'a live reference': () =>
      registry.addSystem('Recruit', (_, { commands }) =>
        registry.get(registry.entities()[PAGE], Squad).members.set([commands.create()]),
      ),
  };
  const storedIds = (): Set<number> =>
    new Set([
      ...registry.value(Roster).members,
      ...[...registry.view(Squad)].flatMap(([, { leader, members }]) => [leader, ...members]),
    ]);

  it.each(Object.entries(STORES))('in %s fails the frame, and is not kept', (_, add) => {
    registry.createMany(PAGE + 2, Squad);
    add();
    expect(failureOf(() => registry.update())).toMatchObject({
      message: expect.stringMatching(/Recruit.*commands\.create/),
      cause: { code: 'INVALID_VALUE' },
    });
    expect(storedIds()).toEqual(new Set([NULL_ENTITY]));
  });

  it('is not kept by a frame that fails for another reason', () => {
    registry.create(Squad);
    STORES['an array field']();
    registry.addSystem(
      system('Fail', [], () => {
        throw new Error('other');
      }),
    );
    expect(() => registry.update()).toThrow('other');
    expect(storedIds()).toEqual(new Set([NULL_ENTITY]));
  });

  it('is allowed if a command of the same call writes the real id over it', () => {
    const squad = registry.spawn(Squad);
    registry.addSystem(
      system('Recruit', [Squad], ({ members }, { commands, entity: own }) => {
        members[0] = commands.create(Frozen);
        commands.patch(own, Squad, { members });
      }),
    );
    registry.update();
    expect(registry.has(squad.get(Squad).members[0], Frozen)).toBe(true);
  });
});
