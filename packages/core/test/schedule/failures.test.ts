import { changed, entityIndex, Registry, read, system } from 'silva-ecs';
import { beforeEach, describe, expect, it } from 'vitest';
import { failureOf, logging, runOnce } from '../support/systems.ts';
import { expectError, Health, Position } from '../support.ts';

let registry: Registry;
beforeEach(() => {
  registry = new Registry();
});

describe('a system that throws', () => {
  it('is named with its entity; earlier writes stay, commands are dropped, and the next frame works', () => {
    const ids = registry.createMany(3, Health);
    const cause = new RangeError('too tired');
    const log = [];
    registry.addSystem(
      system('Tire', [Health], (h, ctx) => {
        if (ctx.frame === 0 && ctx.entity === ids[1]) throw cause;
        if (ctx.frame === 0) ctx.commands.destroy(ctx.entity);
        h.hp--;
      }),
    );
    registry.addSystem(logging(log, 'next'));
    const error = failureOf(() => registry.update());
    expect(error.cause).toBe(cause);
    expect(error.message).toMatch(new RegExp(`Tire.*entity ${entityIndex(ids[1])}v.*too tired`));
    expect([log, registry.frame]).toEqual([[], 1]);
    registry.update();
    expect([ids.map((id) => registry.get(id, Health).hp), log]).toEqual([[8, 9, 9], ['next']]);
  });

  it('is shown again the changes that it did not get through', () => {
    const seen = [];
    const ids = registry.createMany(2, Health);
    registry.addSystem(
      system('Watch', [changed(Health)], (ctx) => {
        if (ctx.frame === 1) throw new Error('not now');
        seen.push(ctx.entity);
      }),
    );
    registry.update();
    registry.get(ids[1], Health).hp = 1;
    failureOf(() => registry.update());
    registry.update();
    expect(seen).toEqual([...ids, ids[1]]);
  });

  const throwSeven = () => {
    throw 7;
  };

  it.each([
    ['an exclusive system', () => registry.addSystem('Bad', throwSeven)],
    ['a per-entity system', () => registry.addConstrainedSystem([Health], throwSeven, { name: 'Bad' })],
    ['runIf', () => registry.addSystem('Bad', () => {}, { runIf: throwSeven })],
  ])('is reported alike from %s, whatever is thrown', (_, add) => {
    registry.createMany(1, Health);
    add();
    expect(failureOf(() => registry.update())).toMatchObject({
      cause: 7,
      message: expect.stringMatching(/Bad.*threw 7/),
    });
    registry.removeSystem('Bad');
    registry.update();
    expect(registry.frame).toBe(2);
  });
});

describe('the lock', () => {
  it('refuses update from either kind of system, and the frame goes on', () => {
    const log = [];
    const reenter = () => expectError(() => registry.update(), 'REGISTRY_BUSY');
    registry.addSystem('Exclusive', reenter);
    registry.addSystem(system('Constrained', [], reenter));
    registry.addSystem(logging(log, 'last'));
    registry.update();
    expect([log, registry.frame]).toEqual([['last'], 1]);
  });

  const uses = (hero, health, view) => [
    () => registry.create(),
    () => registry.destroy(hero),
    () => registry.emplace(hero, Position),
    () => registry.remove(hero, Health),
    () => registry.get(hero, Health),
    () => registry.valid(hero),
    () => registry.clear(),
    () => registry.pack(),
    () => registry.addSystem('More', () => {}),
    () => registry.removeSystem('Once'),
    () => registry.update(),
    () => health.hp,
    () => (health.hp = 0),
    () => view.each(() => {}),
    () => [...view],
    () => view.count(),
  ];
  const prepare = () => {
    const hero = registry.spawn().emplace(Health);
    return uses(hero.id, hero.get(Health), registry.view(read(Health)));
  };

  it('keeps a constrained system from the registry, its references and its views', () => {
    const all = prepare();
    runOnce(registry, () => {
      for (const use of all) expectError(use, 'REGISTRY_BUSY', 'constrained system');
    });
    expect(registry.count(Health)).toBe(1);
  });

  it('keeps everyone from them until updateAsync settles, even with no workers', async () => {
    const all = prepare();
    registry.addSystem(system('Heal', [Health], (h) => void h.hp++));
    const frame = registry.updateAsync();
    for (const use of all) expectError(use, 'REGISTRY_BUSY', 'updateAsync');
    await expect(registry.updateAsync()).rejects.toMatchObject({ code: 'REGISTRY_BUSY' });
    await frame;
    expect([registry.get(registry.entities()[0], Health).hp, registry.frame]).toEqual([11, 1]);
  });

  it('opens again when updateAsync rejects', async () => {
    registry.addSystem(system('Bad', [], () => JSON.parse('{')));
    await expect(registry.updateAsync()).rejects.toMatchObject({
      code: 'SYSTEM_FAILED',
      cause: expect.any(SyntaxError),
    });
    expect(registry.valid(registry.create())).toBe(true);
  });
});
