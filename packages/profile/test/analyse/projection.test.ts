import { f32, read, singleton, system } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { describe, expect, it } from 'vitest';
import { Position, run, stoppedClock, Velocity, world } from '../support.ts';

const ENTITIES = 24_576;

/** The projected milliseconds on 2, 4, 8 and 16 cores. `costing(ms)` is a system's function that takes so long in all. */
function projected(addSystems, entities = ENTITIES) {
  const pass = stoppedClock();
  const registry = world([], entities, { fixedStep: 1 / 120 });
  addSystems(registry, (ms) => () => pass(ms / entities), pass);
  const profiler = new Profiler(registry);
  run(registry, 2);
  const { projection } = profiler.report();
  expect(projection.map(({ cores }) => cores)).toEqual([2, 4, 8, 16]);
  return projection.map(({ frameMs }) => Math.round(frameMs));
}

const counter = (name) => singleton(name, { value: f32 });

describe('the projection', () => {
  it('divides work that can be split, and not exclusive work', () => {
    const times = projected((registry, costing, pass) => {
      registry.addSystem(system('Split', [Position], costing(64)));
      registry.addSystem('Draw', () => pass(10));
    });
    expect(times).toEqual([42, 26, 18, 14]);
  });

  it('overlaps unsplit systems of one stage, even when another stage ran between them', () => {
    const times = projected((registry, costing) => {
      registry.addSystem(system('A', [read(Position), counter('A')], costing(20)));
      registry.addSystem(system('After A', [read(Position), counter('A')], costing(5)));
      registry.addSystem(system('B', [read(Position), counter('B')], costing(20)));
    });
    expect(times).toEqual([25, 25, 25, 25]);
  });

  it('keeps main-thread systems on one thread, with split work around them', () => {
    const times = projected((registry, costing) => {
      registry.addSystem(system('A', [read(Position)], costing(8)), { mainThread: true });
      registry.addSystem(system('B', [read(Position)], costing(8)), { mainThread: true });
      registry.addSystem(system('Split', [Velocity], costing(16)));
    });
    expect(times).toEqual([16, 16, 16, 16]);
  });

  it('does not overlap fixed steps or phases', () => {
    const times = projected((registry, costing) => {
      registry.addSystem(system('Fixed', [read(Position), counter('A')], costing(10)), { phase: 'fixed' });
      registry.addSystem(system('Late', [read(Position), counter('B')], costing(7)), { phase: 'late' });
    });
    expect(times).toEqual([27, 27, 27, 27]);
  });

  it('cuts no finer than 32 rows', () => {
    const times = projected((registry, costing) => registry.addSystem(system('Few', [Position], costing(40))), 128);
    expect(times).toEqual([20, 10, 10, 10]);
  });
});
