import { mountOverlay, Profiler } from 'silva-ecs/profile';
import { describe, expect, it } from 'vitest';
import { internalsOf } from '../../core/src/internal.js';
import { Move, run, world } from './support.ts';

describe('a profiler', () => {
  it('records beside another, and the last to stop leaves nothing attached', () => {
    const registry = world();
    const [first, second] = [new Profiler(registry), new Profiler(registry)];
    run(registry, 2);
    first.stop();
    first.stop();
    run(registry, 3);
    second.stop();
    run(registry, 1);
    expect([first.report().frames, second.report().frames]).toEqual([2, 5]);
    second.reset();
    expect(internalsOf(registry).scheduler.frame.probe).toBeUndefined();
  });

  it('records only whole frames when a system starts and stops it', () => {
    const registry = world([]);
    const profilers = [];
    registry.addSystem('Switch', (_, { frame }) => {
      if (frame === 0) profilers.push(new Profiler(registry));
      if (frame === 3) profilers[0].stop();
    });
    registry.addSystem(Move);
    run(registry, 5);
    expect(profilers[0].report()).toMatchObject({ frames: 2, systems: [{ runs: 2 }, { runs: 2 }] });
  });

  it('keeps totals of a long run, and detail of only its end', () => {
    const registry = world([Move], 1);
    const profiler = new Profiler(registry);
    run(registry, 40_000);
    const numbers = JSON.parse(profiler.trace()).traceEvents.flatMap(({ cat, args }) =>
      cat === 'frame' ? args.frame : [],
    );
    expect(profiler.report()).toMatchObject({ frames: 40_000, systems: [{ visits: 40_000 }] });
    expect(numbers.length).toBeLessThan(20_000);
    expect(numbers).toEqual(numbers.map((_, n) => 40_000 - numbers.length + n));
  });

  it('forgets the oldest of an endless series of systems', () => {
    const registry = world();
    const profiler = new Profiler(registry);
    for (let n = 0; n < 1000; n++) {
      registry.addSystem(`Passing ${n}`, () => {});
      registry.update();
      registry.removeSystem(`Passing ${n}`);
    }
    const { systems } = profiler.report();
    expect(systems.length).toBeLessThan(300);
    expect([systems[0].runs, systems.at(-1).name]).toEqual([1000, 'Passing 999']);
  });

  it('refuses arguments of the wrong kind', () => {
    const profiler = new Profiler(world());
    const calls = [
      () => new Profiler({}),
      () => profiler.table(null),
      () => profiler.table({ brief: 1 }),
      () => profiler.table({ allAdvice: 'yes' }),
      () => profiler.html({ title: 1 }),
      () => mountOverlay({}, {}),
      () => mountOverlay(profiler, null),
    ];
    for (const call of calls) expect(call).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
  });
});
