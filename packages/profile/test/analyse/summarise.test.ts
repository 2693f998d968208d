import fc from 'fast-check';
import { component, f64, Registry, singleton, system } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';
import { Move, Position, run, stoppedClock, Velocity, world } from '../support.ts';

describe('a report', () => {
  it('has the throughput of each system', () => {
    const pass = stoppedClock();
    const registry = world([system('Slow', [Position, Velocity], () => pass(0.002))]);
    const profiler = new Profiler(registry);
    run(registry, 5);
    const { frames, systems, threads } = profiler.report();
    expect(frames).toBe(5);
    expect(systems).toMatchObject([
      {
        name: 'Slow',
        backend: 'js',
        runs: 5,
        entities: 1000,
        visits: 5000,
        nsPerEntity: expect.closeTo(2000),
        entitiesPerSecond: expect.closeTo(500_000),
        bytesPerSecond: expect.closeTo(16 * 500_000, 0),
        density: 1,
        threads: 1,
        ms: expect.closeTo(2),
      },
    ]);
    expect(threads).toEqual([{ name: 'main', busyMs: expect.closeTo(2), idleMs: 0 }]);
  });

  it('has the percentiles of the frames, without the time between them', () => {
    const pass = stoppedClock();
    const registry = new Registry();
    registry.addSystem('Vary', (_, { frame }) => pass(((frame * 37) % 200) + 1));
    const profiler = new Profiler(registry);
    for (let frame = 0; frame < 200; frame++) {
      registry.update();
      pass(999);
    }
    expect(profiler.report().frameMs).toEqual({ p50: 100, p99: 198, max: 200, mean: 100.5 });
  });

  it('counts the time of commands apart from that of the system that gave them', () => {
    const pass = stoppedClock();
    const registry = world([system('Kill', [Position], (_, ctx) => ctx.commands.destroy(ctx.entity))], 10);
    registry.onDestroy(Position).connect(() => pass(1));
    const profiler = new Profiler(registry);
    run(registry, 2);
    const { overheadMs, systems, advice } = profiler.report();
    expect(overheadMs).toEqual({ pack: 0, match: 0, index: 0, commands: 5, wait: 0 });
    expect(systems[0]).toMatchObject({ ms: 0, visits: 10 });
    expect(advice.map(({ kind }) => kind)).toContain('commands');
  });

  it('shows density rise when the registry is packed', () => {
    const registry = world([Move], 8000, { autoPack: false, compiler: simd });
    for (const [n, entity] of registry.entities().entries()) if (n % 4 !== 0) registry.remove(entity, Velocity);
    const profiler = new Profiler(registry);
    run(registry, 1);
    expect(profiler.report().systems[0]).toMatchObject({
      backend: 'simd',
      entities: 2000,
      density: expect.closeTo(0.25),
    });
    expect(profiler.report().advice).toMatchObject([{ kind: 'sparse', message: expect.stringContaining('25%') }]);
    registry.pack();
    profiler.reset();
    run(registry, 1);
    expect(profiler.report()).toMatchObject({ frames: 1, systems: [{ density: 1 }], advice: [] });
  });

  it('counts exactly the entities that a system visits, wherever the gaps are', () => {
    const gaps = fc.array(fc.tuple(fc.nat(8999), fc.integer({ min: 1, max: 200 })), { maxLength: 12 });
    const property = fc.property(gaps, (holes) => {
      let visits = 0;
      const registry = world([system('Count', [Position, Velocity], () => visits++)], 9000, { autoPack: false });
      const entities = registry.entities();
      for (const [start, length] of holes)
        for (const entity of entities.slice(start, start + length)) registry.remove(entity, Velocity);
      const profiler = new Profiler(registry);
      run(registry, 1);
      expect(profiler.report().systems[0].visits).toBe(visits);
    });
    fc.assert(property, { seed: 8, numRuns: 30 });
  });

  it('covers every kind of system, and survives JSON', () => {
    const Score = singleton('Score', { value: f64 });
    const registry = world([], 7, { fixedStep: 1 / 180 });
    registry.addSystem(Move, { phase: 'fixed' });
    registry.addSystem(system('Once', [Score], (score) => score.value++));
    registry.addSystem(system('Nobody', [component('Rare')], () => {}));
    registry.addSystem('Never', () => {}, { runIf: () => false });
    registry.addConstrainedSystem([Position], () => {}, { name: 'Each' });
    const profiler = new Profiler(registry);
    run(registry, 2);
    const report = profiler.report();
    expect(report.systems.map(({ name, runs, visits }) => [name, runs, visits])).toEqual([
      ['Move', 6, 42],
      ['Once', 2, 0],
      ['Nobody', 2, 0],
      ['Never', 0, 0],
      ['Each', 2, 14],
    ]);
    expect(report.memory).toEqual(registry.memory());
    expect(JSON.parse(JSON.stringify(report))).toEqual(report);
  });

  it('is empty, and not broken, before the first frame', () => {
    const profiler = new Profiler(world());
    expect(profiler.report()).toMatchObject({ frames: 0, frameMs: { p50: 0, max: 0 }, projection: [], advice: [] });
    expect(profiler.table()).toContain('No frames');
    expect(profiler.html()).toContain('No frames');
    expect(JSON.parse(profiler.trace()).traceEvents.filter(({ ph }) => ph === 'X')).toEqual([]);
  });

  it('keeps the figures of a system that was removed', () => {
    const registry = world();
    const profiler = new Profiler(registry);
    run(registry, 2);
    registry.removeSystem(Move);
    run(registry, 2);
    expect(profiler.report().systems).toMatchObject([{ name: 'Move', runs: 2, visits: 2000 }]);
  });

  it('leaves out the entities of a run that failed', () => {
    const Flaky = system('Flaky', [Position], (_, { frame }) => {
      if (frame === 0) throw new Error('first frame');
    });
    const registry = world([Flaky]);
    const profiler = new Profiler(registry);
    expect(() => registry.update()).toThrow('Flaky');
    registry.update();
    expect(profiler.report()).toMatchObject({ frames: 2, systems: [{ visits: 1000 }] });
  });

  it('can be made while an asynchronous update has the registry locked', async () => {
    const registry = world();
    const profiler = new Profiler(registry);
    run(registry, 1);
    const pending = registry.updateAsync();
    expect(profiler.report()).toMatchObject({ frames: 1, systems: [{ visits: 1000 }] });
    await pending;
    expect(profiler.report().frames).toBe(2);
  });
});
