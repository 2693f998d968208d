import { Registry } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { simd } from 'silva-ecs/simd';
import { checksum, restore, snapshot } from 'silva-ecs/snapshot';
import { beforeAll, describe, expect, it } from 'vitest';
import { Age, definitions, Follow, Life, Move, Position, Thaw } from '../fixtures/swarm.js';

const module = new URL('../fixtures/swarm.js', import.meta.url);
const SAVED_AT = 25;
const LAST = 50;
/** Not a multiple of the fixed step, so that the clock has time left over. */
const DT = 0.021;
/** Where packing's recent cost is. See docs/snapshot-format.md. */
const PACK_COST_AT = 56;

function game(options = {}) {
  const registry = new Registry(options);
  registry.addSystem(Move, { phase: 'fixed' });
  for (const each of [Age, Thaw, Follow]) registry.addSystem(each);
  return registry;
}

function runTo(registry, frame) {
  while (registry.frame < frame) registry.update(DT);
  return registry;
}

function started(options = {}) {
  const registry = game({ seed: 11, ...options });
  for (const id of registry.createMany(12_000, Life, Position)) registry.get(id, Life).frames = id % 12;
  return runTo(registry, SAVED_AT);
}

describe('a run restored in the middle of churn and automatic packing', () => {
  let saved: Uint8Array;
  let final: Uint8Array;
  let sum: string;
  const expectSameEnd = (registry) => {
    expect(checksum(runTo(registry, LAST))).toBe(sum);
    expect(Buffer.compare(snapshot(registry), final)).toBe(0);
  };

  beforeAll(() => {
    const original = started();
    saved = snapshot(original);
    final = snapshot(runTo(original, LAST));
    sum = checksum(original);
  });

  it('depends on packing, and on its recent cost', () => {
    const [unpacked, costless] = [game({ autoPack: false }), game()];
    for (const registry of [unpacked, costless]) restore(registry, saved, definitions);
    expect(new DataView(saved.buffer).getFloat64(PACK_COST_AT, true)).toBeGreaterThan(0);
    costless[Symbol.for('silva-ecs.internals')].world.clock.recentPackCost = 0;
    for (const registry of [unpacked, costless]) expect(checksum(runTo(registry, LAST))).not.toBe(sum);
  });

  it('ends as the original does in a new registry', () => {
    const registry = game();
    restore(registry, saved, definitions);
    expectSameEnd(registry);
  });

  it.each([
    [0, 'js'],
    [2, 'js'],
    [2, 'simd'],
  ])('ends as the original does, twice over, with %i workers running %s', async (workers, backend) => {
    const registry = game({ compiler: backend === 'simd' ? simd : undefined });
    const pool = await startWorkers(registry, { module, workers, timeoutMs: 50_000 });
    try {
      registry.createMany(30_000, Life, Position);
      runTo(registry, 3);
      expect(pool.size).toBe(workers);
      expect(registry.explain().find(({ name }) => name === 'Move').backend).toBe(backend);
      if (workers > 0) expect(registry.explain().find(({ name }) => name === 'Age').placement).toBe('split');
      restore(registry, saved, definitions);
      // The workers alone do this frame's work, so they are sure to have seen the restored rows.
      await registry.updateAsync(DT);
      expectSameEnd(registry);
      restore(registry, saved, definitions);
      expectSameEnd(registry);
    } finally {
      await pool.stop();
    }
  });
});
