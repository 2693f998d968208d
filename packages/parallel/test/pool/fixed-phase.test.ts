import { Registry } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { simd } from 'silva-ecs/simd';
import { checksum, restore, snapshot } from 'silva-ecs/snapshot';
import { expect, it } from 'vitest';
import { Look, Seen, Walker, Wander, Welcome } from '../fixtures/ticking.js';

const module = new URL('../fixtures/ticking.js', import.meta.url);

function game(compiler?) {
  const registry = new Registry({ seed: 5, fixedStep: 1, compiler });
  for (const each of [Wander, Welcome]) registry.addSystem(each, { phase: 'fixed' });
  registry.addSystem(Look);
  registry.createMany(40_000, Walker, Seen);
  return registry;
}

it.each(['js', 'simd'])('workers running %s go by the tick, through a rollback too', async (backend) => {
  const [steady, alone, registry] = [game(), game(), game(backend === 'simd' ? simd : undefined)];
  const slices = [0.5, 3, 0.25, 2.25];
  for (let tick = 0; tick < 6; tick++) steady.update(1);
  for (const dt of slices) alone.update(dt);
  const pool = await startWorkers(registry, { module, workers: 2, timeoutMs: 50_000 });
  try {
    // In an asynchronous frame the workers alone do the work.
    for (const dt of slices.slice(0, 2)) await registry.updateAsync(dt);
    const saved = snapshot(registry);
    await registry.updateAsync(4);
    restore(registry, saved, [Walker, Seen]);
    for (const dt of slices.slice(2)) await registry.updateAsync(dt);
    for (const each of registry.explain()) expect([each.backend, each.placement]).toEqual([backend, 'split']);
    const [walker, seen] = [registry.get(39_999, Walker), registry.get(39_999, Seen)];
    expect([walker.ticks, walker.welcomes, seen.tick, seen.frame]).toEqual([15, 1, 6, 3]);
    expect(checksum(registry, { only: [Walker] })).toBe(checksum(steady, { only: [Walker] }));
    expect(Buffer.compare(snapshot(registry), snapshot(alone))).toBe(0);
  } finally {
    await pool.stop();
  }
});
