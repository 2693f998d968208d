import { changed, component, event, parent, Registry, relation, singleton, string, system, typedKey } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';
import { runOnce } from '../support/systems.ts';
import { expectError, Gravity, Health, Position } from '../support.ts';

describe('a call that serves as a callback', () => {
  it('does not take data with a signature for a definition', () => {
    const registry = new Registry();
    const Letter = component('Letter', { signature: string(8) });
    const letters = [{ signature: 'Ann' }, registry.spawn(Letter).get(Letter)];
    letters.map(registry.create, registry);
    runOnce(registry, ({ commands }) => void letters.map(commands.create));
    expect(registry.orphans()).toHaveLength(4);
  });

  it('ignores the key that a Map passes', () => {
    const registry = new Registry();
    const owners = () => new Map([Health, Position].map((each) => [each, registry.create()]));
    owners().forEach(registry.destroy, registry);
    const doomed = owners();
    runOnce(registry, ({ commands }) => doomed.forEach(commands.destroy));
    expect(registry.alive).toBe(0);

    new Map([[{}, Gravity]]).forEach(registry.singleton, registry);
    new Map([[Position, Health]]).forEach(registry.count, registry);
    new Map([[Position, Health]]).forEach(changed);
    expect(registry.components()).toEqual([Health]);

    const Level = typedKey('Level');
    registry.ctx.set(Level, 1);
    new Map([[Registry, Level]]).forEach(registry.ctx.unset, registry.ctx);
    expect(registry.ctx.has(Level)).toBe(false);
  });
});

describe('a second definition', () => {
  it('is refused by value and by the sink of an event', () => {
    const registry = new Registry();
    const handle = registry.spawn(Health, Position);
    expectError(() => registry.value(handle, Health, Position), 'INVALID_ARGUMENT', 'value()');
    expectError(() => handle.value(Health, Position), 'INVALID_ARGUMENT', 'value()');
    expectError(() => registry.events.sink(event('Won'), event('Lost')), 'INVALID_ARGUMENT', 'sink()');
  });

  it('is refused after a singleton by value, and by parent, whose caller would expect one more argument', () => {
    expectError(() => new Registry().value(Gravity, singleton('Wind', {})), 'INVALID_ARGUMENT', 'value()');
    expectError(() => parent(relation('ChildOf'), Position, Health), 'INVALID_ARGUMENT', 'a term of its own');
  });

  describe.each(['emplace', 'emplaceOrReplace'])('after the values of %s', (call) => {
    const message = `${call}() takes one component. Call it again for Position.`;

    it('is refused before anything is added, while other arguments stay ignored', () => {
      const registry = new Registry();
      const handle = registry.spawn();
      expectError(() => registry[call](handle, Health, { hp: 1 }, Position), 'INVALID_ARGUMENT', message);
      expectError(() => handle[call](Health, undefined, Position), 'INVALID_ARGUMENT', message);
      expect(handle.orphan()).toBe(true);
      new Map([[{ hp: 3 }, Health]]).forEach(handle[call], handle);
      expect(handle.get(Health).hp).toBe(3);
    });

    it.each([undefined, simd])('is refused by commands, compiled or not', (compiler) => {
      const registry = new Registry({ compiler });
      registry.createMany(8, Position);
      const [A, B] = [Health, Position];
      const run = {
        emplace: (_, { commands, entity }) => commands.emplace(entity, A, { hp: 1 }, B),
        emplaceOrReplace: (_, { commands, entity }) => commands.emplaceOrReplace(entity, A, { hp: 1 }, B),
      }[call];
      registry.addSystem(system('Equip', [Position], run, { uses: () => [A, B] }));
      expectError(() => registry.update(), 'SYSTEM_FAILED', message);
    });
  });
});

describe('replaceSystem', () => {
  it('refuses options for an exclusive system, which keeps its function', () => {
    const registry = new Registry();
    registry.addSystem('Spawn', () => void registry.create());
    expectError(() => registry.replaceSystem('Spawn', () => {}, { phase: 'late' }), 'INVALID_ARGUMENT', 'no options');
    registry.update();
    expect(registry.alive).toBe(1);
  });
});

describe('ctx.random', () => {
  it.each([undefined, simd])('refuses a range, compiled or not', (compiler) => {
    const registry = new Registry({ compiler });
    registry.createMany(8, Position);
    registry.addSystem(
      system('Roll', [Position], (p, ctx) => {
        p.x = ctx.random(1, 6);
      }),
    );
    expectError(() => registry.update(), 'SYSTEM_FAILED', 'takes no range');
  });

  it('draws the same numbers when a list of numbers is mapped through it', () => {
    const draws = (draw) => {
      const seen: number[] = [];
      runOnce(new Registry(), (ctx) => void seen.push(...draw(ctx.random)));
      return seen;
    };
    const expected = draws((random) => [random(), random(), random()]);
    expect(draws((random) => Array.from({ length: 3 }, random))).toEqual(expected);
    expect(draws((random) => Array.from([0, 0, 0], random))).toEqual(expected);
    expect(draws((random) => [4, 5, 6].map(random))).toEqual(expected);
  });
});

describe('a comparator that is never negative', () => {
  it('sorts as it says, and stably', () => {
    const registry = new Registry();
    const ids = [3, 1, 2, 1, 3].map((hp) => registry.spawn().emplace(Health, { hp }).id);
    const hp = (e) => registry.get(e, Health).hp;
    const view = registry.view(Health);
    expect(view.sorted((a, b) => +(hp(a) < hp(b)))).toEqual([0, 4, 2, 1, 3].map((n) => ids[n]));
    registry.sort(Health, (a, b) => (a.hp > b.hp ? 1 : 0));
    expect(view.entities()).toEqual([1, 3, 2, 0, 4].map((n) => ids[n]));
  });
});
