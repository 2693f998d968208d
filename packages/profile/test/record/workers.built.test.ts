import { Registry, system } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { checksum } from 'silva-ecs/snapshot';
import { describe, expect, it, onTestFinished } from 'vitest';
import fill, { Churn, Push } from '../fixtures/scene.js';
import { Move, Position, Velocity } from '../support.ts';

async function world(workers) {
  const registry = new Registry();
  fill(registry);
  registry.addSystem(Push);
  registry.addSystem(Churn);
  const pool = await startWorkers(registry, { module: new URL('../fixtures/scene.js', import.meta.url), workers });
  onTestFinished(() => pool.stop());
  return registry;
}

describe('a profile of workers', () => {
  it('has their ranges on the main thread’s clock, in the order of the stages', async () => {
    const registry = await world(1);
    const profiler = new Profiler(registry);
    // An asynchronous update leaves every range to the worker, however loaded the machine is.
    for (let frame = 0; frame < 5; frame++) await registry.updateAsync(0.1);
    const { systems, threads, overheadMs, frameMs } = profiler.report();
    expect(systems).toMatchObject([
      { visits: 100_000, threads: 1 },
      { visits: 100_000, threads: 1 },
    ]);
    expect(threads.map(({ name }) => name)).toEqual(['main', 'worker 1']);
    expect(threads[0].idleMs).toBeCloseTo(overheadMs.wait);
    expect(threads[1].busyMs).toBeCloseTo(systems[0].cpuMs + systems[1].cpuMs);
    expect(threads[1].busyMs + threads[1].idleMs).toBeCloseTo(frameMs.mean);

    const ranges = JSON.parse(profiler.trace()).traceEvents.filter(({ cat }) => cat === 'system');
    const names = ranges.map(({ name }) => name).filter((name, n, all) => name !== all[n - 1]);
    expect(new Set(ranges.map(({ tid }) => tid))).toEqual(new Set([2]));
    expect(names).toEqual(new Array(5).fill(['Push', 'Churn']).flat());
    // The trace cuts a range to its frame, so a worker's clock that was off would lose time here.
    const tracedMs = ranges.reduce((sum, { dur }) => sum + dur, 0) / 1000;
    expect(tracedMs / (threads[1].busyMs * 5)).toBeGreaterThan(0.8);
  });

  it('gives each of several fused systems its own time, and not that of them all', async () => {
    const registry = new Registry({ compiler: simd });
    registry.createMany(200_000, Position, Velocity);
    registry.addSystem(system('Drag', [Velocity], (v) => (v.x *= 0.9)));
    registry.addSystem(Move);
    const pool = await startWorkers(registry, { workers: 1 });
    onTestFinished(() => pool.stop());
    const profiler = new Profiler(registry);
    await registry.updateAsync(0.1);
    const ranges = JSON.parse(profiler.trace()).traceEvents.filter(({ cat }) => cat === 'system');
    expect(ranges.slice(0, 4).map(({ name }) => name)).toEqual(['Drag', 'Move', 'Drag', 'Move']);
    for (const { ms, cpuMs } of profiler.report().systems) expect(ms).toBeCloseTo(cpuMs, 6);
  });

  it('counts an entity once however its system is split, and changes no result', async () => {
    const [watched, plain] = [await world(2), await world(0)];
    const profiler = new Profiler(watched);
    let frames = 0;
    for (; frames < 2000 && profiler.report().systems[1].threads < 2; frames++) watched.update(0.1);
    for (let frame = 0; frame < frames; frame++) plain.update(0.1);
    const { systems, threads } = profiler.report();
    expect(systems[1].threads).toBeGreaterThan(1);
    expect(systems[1].visits).toBe(20_000 * frames);
    expect(threads).toHaveLength(3);
    expect(checksum(watched)).toBe(checksum(plain));
  });
});
