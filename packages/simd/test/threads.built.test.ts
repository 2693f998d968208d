import { startWorkers } from 'silva-ecs/parallel';
import { describe, expect, it } from 'vitest';
import { RoughDrag } from './fixtures/game.js';
import { createWorld, EXACT, play } from './fixtures/play.js';
import { Spin, Visits, Witness } from './fixtures/witnessed.js';

const ENTITIES = 13_001;
const fixture = (name: string): URL => new URL(`./fixtures/${name}.js`, import.meta.url);

async function withWorkers<Result>(registry, name: string, workers: number, use: () => Result): Promise<Result> {
  const pool = await startWorkers(registry, { module: fixture(name), workers });
  try {
    expect(pool.size).toBe(workers);
    for (const plan of registry.explain()) expect(plan).toMatchObject({ backend: 'simd', placement: 'split' });
    return use();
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

  it('run there, leave their rare rows to that thread, and lose no store of a neighbour', async () => {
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
