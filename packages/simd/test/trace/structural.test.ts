import { changed, component, entity, event, f32, f64, i32, optional, read, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { compiled, onBoth } from '../support/pair.js';

const Life = component('Life', { left: f32, frames: i32 });
const Ghost = component('Ghost', { of: entity, roll: f64 });
const Died = event('Died', { who: entity, frames: i32 });

const populate = (registry, count = 300) =>
  Array.from({ length: count }, (_, row) => registry.spawn().emplace(Life, { left: 1 + ((row * 7) % 50) }).id);

describe('a rare structural branch', () => {
  it('destroys the right entities', () => {
    const Expire = system('Expire', [Life], (life, ctx) => {
      life.left -= ctx.dt;
      if (life.left <= 0) ctx.commands.destroy(ctx.entity);
    });
    const alive = onBoth([Expire], (registry) => {
      populate(registry);
      return [1, 1, 8, 40].map((dt) => {
        registry.update(dt);
        return registry.alive;
      });
    });
    expect(alive).toEqual([294, 288, 240, 0]);
  });

  it('runs the function for its rows alone, and applies their earlier stores once', () => {
    const calls: number[] = [];
    const note = (id) => calls.push(id) && id;
    const Age = system('Age', [Life], (life, { commands, entity }) => {
      life.frames++;
      if (life.left === 1) commands.emplace(note(entity), Ghost);
    });
    const registry = compiled(Age);
    const entities = populate(registry);
    registry.update();
    expect(calls).toEqual(entities.filter((_, row) => row % 50 === 0));
    expect(entities.map((id) => registry.get(id, Life).frames)).toEqual(entities.map(() => 1));
  });

  it('keeps the order of commands and events, and the random numbers', () => {
    const Haunt = system('Haunt', [Life], (life, ctx) => {
      life.frames++;
      life.left -= ctx.random() * 3;
      if (life.left > 0) return;
      const ghost = ctx.commands.create();
      ctx.commands.emplace(ghost, Ghost, { of: ctx.entity, roll: ctx.random() });
      ctx.commands.remove(ctx.entity, Life);
      ctx.emit(Died, { who: ghost, frames: life.frames });
    });
    const deaths = onBoth([Haunt], (registry) => {
      const seen: unknown[] = [];
      registry.events.sink(Died).connect((died) => seen.push({ ...died }));
      populate(registry, 5000);
      for (let frame = 0; frame < 4; frame++) registry.update();
      return seen;
    });
    expect(deaths.length).toBeGreaterThan(100);
  });

  it('marks the changes of its rows and of the others', () => {
    const Mark = system('Mark', [Life], (life, ctx) => {
      if (life.left === 1) ctx.emit(Died);
      else if (life.left <= 3) life.frames++;
      if (life.left !== 4) return;
      ctx.emit(Died);
      life.frames = -1;
    });
    const marked = onBoth([Mark], (registry) => {
      populate(registry, 50);
      const watcher = registry.view(read(Life), changed(Life));
      watcher.each(() => {});
      registry.update();
      const lefts: number[] = [];
      watcher.each((life) => lefts.push(life.left));
      return lefts.sort();
    });
    expect(marked).toEqual([2, 3, 4]);
  });
});

describe('a row for which JavaScript throws', () => {
  it.each([
    ['a missing optional component', (life, ghost) => (life.left = ghost.roll), TypeError],
    [
      'a number that is no entity',
      (life, ghost) => {
        if (ghost) ghost.of = life.left;
      },
      Error,
    ],
  ])('still throws, for %s', (name, run, Cause) => {
    const registry = compiled(system('Faulty', [Life, optional(Ghost)], run));
    const entities = populate(registry, 40);
    for (const id of entities) registry.emplace(id, Ghost);
    if (Cause === TypeError) registry.remove(entities[33], Ghost);
    else registry.get(entities[33], Life).left = 0.5;
    expect(() => registry.update(), name).toThrow(
      expect.objectContaining({
        code: 'SYSTEM_FAILED',
        message: expect.stringMatching(/Faulty.*\b33v/),
        cause: expect.any(Cause),
      }),
    );
  });
});
