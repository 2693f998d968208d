import { NULL_ENTITY, Registry } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { simd } from 'silva-ecs/simd';
import { checksum } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import { Chick, Hatch, Nest, Recruit, Warm, Watch } from './fixtures/brood.js';

const NESTS = 30_000;
const module = new URL('./fixtures/brood.js', import.meta.url);

function colony(options = {}): Registry {
  const registry = new Registry(options);
  registry.createMany(NESTS, Nest, Warm, Watch).forEach((nest, n) => {
    registry.patch(nest, Nest, { eggs: n % 3 });
  });
  return registry;
}

describe.each([
  ['JavaScript', {}],
  ['kernels', { compiler: simd }],
])('commands from %s on workers', (_, options) => {
  it('make and remove several components as one thread does, with an object for each entity', async () => {
    const [shared, alone] = [colony(options), colony()];
    for (const each of [shared, alone]) each.addSystem(Hatch);
    const pool = await startWorkers(shared, { module, workers: 2 });
    try {
      expect(shared.explain()[0].placement).toBe('split');
      for (const each of [shared, alone, shared, alone]) each.update();
    } finally {
      await pool.stop();
    }
    const lists = new Set(Array.from(shared.view(Chick), ([, { seen }]) => seen));
    expect([lists.size, shared.count(Warm), checksum(shared)]).toEqual([(NESTS / 3) * 4, 0, checksum(alone)]);
  });

  it('leave no provisional id in an array', async () => {
    const registry = colony(options);
    registry.addSystem(Recruit);
    const pool = await startWorkers(registry, { module, workers: 2 });
    try {
      expect(() => registry.update()).toThrow('commands.create()');
    } finally {
      await pool.stop();
    }
    expect(new Set(Array.from(registry.view(Watch), ([, { over }]) => over[0]))).toEqual(new Set([NULL_ENTITY]));
  });
});
