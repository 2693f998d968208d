import { component, has, nearby, others, read, system } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';
import { Move, Position, run, Velocity, world } from '../support.ts';

const Absent = component('Absent');

const seeker = (name, cell = 4, ...terms) =>
  system(name, [Velocity, read(Position), nearby(Position, { cell }), ...terms], (v, p, crowd) => {
    v.x = crowd.nearest(p, 1);
  });

function profile(registry, frames = 1) {
  const profiler = new Profiler(registry);
  run(registry, frames);
  return profiler;
}

const buildsIn = (profiler) =>
  JSON.parse(profiler.trace()).traceEvents.filter(({ name }) => name === 'building indexes');

describe('the time to build an index', () => {
  it('is in the report, the table, the page and the trace, and belongs to no system', () => {
    const profiler = profile(world([seeker('Seek')]));
    const { overheadMs, systems, frameMs } = profiler.report();
    const [build] = buildsIn(profiler);
    expect(overheadMs.index).toBeGreaterThan(0);
    expect(build.dur / 1000).toBeCloseTo(overheadMs.index, 2);
    expect(systems[0].ms + overheadMs.index).toBeLessThanOrEqual(frameMs.mean);
    expect(profiler.table()).toMatch(/^Overhead .*building indexes [\d.]*[1-9]/m);
    expect(profiler.html()).toContain('building indexes');
  });

  const Drag = system('Drag', [Velocity], (v) => (v.x *= 0.9));
  const Idle = system('Idle', [Position, has(Absent)], (p) => p.x++);
  const Jostle = system('Jostle', [Position, nearby(Position, { cell: 4 })], (p) => p.x++);
  const counter = (name) => system(name, [Velocity, others(Position)], (v, all) => (v.x = all.count));

  it.each([
    ['once for systems that ask for the same', [seeker('A'), seeker('B'), seeker('C')], 1],
    ['once for systems with the same others()', [counter('A'), counter('B')], 1],
    ['once around a system that writes something else', [seeker('A'), Drag, seeker('B')], 1],
    ['once around a writer with no matches', [seeker('A'), Idle, seeker('B')], 1],
    ['again after a system that writes its component', [seeker('A'), Move, seeker('B'), seeker('C')], 2],
    ['again after a system that writes what it searches', [seeker('A'), Jostle, seeker('B')], 2],
    ['for each size of cell', [seeker('A'), seeker('B', 8)], 2],
    ['never by a system with no matches', [seeker('A', 4, has(Absent))], 0],
  ])('is spent %s', (_, systems, builds) => {
    for (const compiler of [undefined, simd]) {
      expect(buildsIn(profile(world(systems, 50, { compiler }), 3))).toHaveLength(builds * 3);
    }
  });

  it('is spent again after an exclusive system, which may have written anything', () => {
    const registry = world([seeker('A')], 50);
    registry.addSystem('Between', () => {});
    registry.addSystem(seeker('B'));
    expect(buildsIn(profile(registry))).toHaveLength(2);
  });
});
