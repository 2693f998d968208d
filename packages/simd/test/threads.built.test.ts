import { startWorkers } from 'silva-ecs/parallel';
import { checksum } from 'silva-ecs/snapshot';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { RoughDrag } from './fixtures/game.js';
import { createHerd, Endless, Graze, Heavy, Jostle, Recentre, Total, Weigh } from './fixtures/herd.js';
import { createWorld, EXACT, play } from './fixtures/play.js';
import { Spin, Visits, Witness } from './fixtures/witnessed.js';

const ENTITIES = 13_001;
const fixture = (name: string): URL => new URL(`./fixtures/${name}.js`, import.meta.url);

async function withWorkers<Result>(registry, name: string, workers: number, use: () => Result): Promise<Result> {
  const pool = await startWorkers(registry, { module: fixture(name), workers });
  try {
    expect(pool.size).toBe(workers);
    for (const plan of registry.explain()) expect(plan).toMatchObject({ backend: 'simd', placement: 'split' });
    return await use();
  } finally {
    await pool.stop();
  }
}

describe('kernels on workers', () => {
  it.each([1, 3])('give the result of JavaScript on one thread, with %i', async (workers) => {
    const registry = createWorld(true, ENTITIES);
    const result = await withWorkers(registry, 'game', workers, () => play(registry));
    expect(result === play(createWorld(false, ENTITIES))).toBe(true);
  });

  it("give the result of one thread under precision 'f32'", async () => {
    const [threaded, alone, exact] = [true, true, false].map((on) => createWorld(on, ENTITIES, [...EXACT, RoughDrag]));
    const result = await withWorkers(threaded, 'game', 2, () => play(threaded));
    expect([result === play(alone), result === play(exact)]).toEqual([true, false]);
  });

  it.each(['update', 'updateAsync'])('loop, look up, command and sum in row order under %s', async (update) => {
    const story = async (registry) => {
      const events: number[] = [];
      registry.events.sink(Heavy).connect(({ who }) => events.push(who));
      for (let frame = 0; frame < 12; frame++) await registry[update](0.1);
      return { events, total: registry.singleton(Total).toJSON(), world: checksum(registry) };
    };
    const [threaded, plain] = [true, false].map((on) => createHerd(on, ENTITIES, [Weigh, Recentre, Graze]));
    const result = await withWorkers(threaded, 'herd', 2, () => story(threaded));
    expect(result).toEqual(await story(plain));
    expect(result.events.length).toBeGreaterThan(100);
  });

  it('patch and increment in row order', async () => {
    const story = (registry) => {
      for (let frame = 0; frame < 12; frame++) registry.update();
      return checksum(registry);
    };
    const [threaded, plain] = [true, false].map((on) => createHerd(on, ENTITIES, [Jostle]));
    const before = checksum(plain);
    const result = await withWorkers(threaded, 'herd', 2, () => story(threaded));
    expect(result).toBe(story(plain));
    expect(result).not.toBe(before);
  });

  it('are ended when a loop never does', async () => {
    const registry = createHerd(true, 100, [Endless]);
    const pool = await startWorkers(registry, { module: fixture('herd'), workers: 1, timeoutMs: 300 });
    expect(registry.explain()[0].backend).toBe('simd');
    await expect(registry.updateAsync(0)).rejects.toMatchObject({ code: 'WORKER_LOST' });
    await pool.stop();
  });

  it('run there, leave their rare rows to that thread, and lose no store of a neighbour', async () => {
    // `Spin` reads each thread's own id on purpose, and a pool warns of that.
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const registry = createWorld(true, 0, [Spin]);
    const entities = registry.createMany(ENTITIES, Visits);
    const threads = new Set<number>();
    registry.events.sink(Witness).connect(({ thread }) => threads.add(thread));
    let frames = 0;
    await withWorkers(registry, 'witnessed', 2, () => {
      // On a loaded machine the main thread may take every range of many frames.
      for (; frames < 20 || (threads.size < 2 && frames < 5000); frames++) registry.update();
    });
    expect(threads.size).toBeGreaterThan(1);
    expect(new Set(Array.from(entities, (id) => registry.get(id, Visits).count))).toEqual(new Set([frames % 256]));
  });
});
