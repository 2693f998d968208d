import { Disabled, Registry } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { checksum } from 'silva-ecs/snapshot';
import { expect, it } from 'vitest';
import { Charge, systems, Tally } from '../fixtures/disabled.js';
import { fixture, poolFor } from '../support.js';

async function play(compiler, workers) {
  const registry = new Registry({ compiler });
  registry.createMany(20_000, Charge, Tally);
  for (const system of systems) registry.addSystem(system);
  if (workers > 0) await poolFor(registry, { workers, module: fixture('disabled.js') });
  for (let frame = 0; frame < 10; frame++) await registry.updateAsync();
  expect(registry.count(Disabled)).toBeGreaterThan(0);
  expect(registry.components()).toContain(Disabled);
  expect(registry.explain().map(({ placement }) => placement)).toEqual(['split', 'split', 'split']);
  return checksum(registry);
}

it('gives the result of one thread when workers disable entities and watch anyOf over changes', async () => {
  const expected = await play(undefined, 0);
  expect([await play(undefined, 2), await play(simd, 2)]).toEqual([expected, expected]);
});
