import { f32, read, singleton, system } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';
import { internalsOf } from '../../../core/src/internal.js';
import { advise } from '../../src/analyse/advice.js';
import { game, Position, run, stoppedClock, Velocity, world } from '../support.ts';

const Counter = singleton('Counter', { value: f32 });

/** The advice of one kind, as if the frame had been recorded beside `idle` threads that found no work. */
function adviceBeside(idle, kind, addSystems) {
  const pass = stoppedClock();
  // The fields in use are read from a function's text, so each case needs a text of its own.
  const taking = (ms, body) => new Function('pass', `return (p) => { ${body}; pass(${ms / 10}); }`)(pass);
  const registry = world([], 10);
  addSystems(registry, taking);
  const profiler = new Profiler(registry);
  run(registry, 1);
  const report = profiler.report();
  const workers = new Array(idle).fill({ name: 'worker', busyMs: 0, idleMs: report.frameMs.mean });
  const all = advise(
    { ...report, threads: [...report.threads, ...workers] },
    internalsOf(registry).scheduler.systems,
    false,
  );
  return all.filter((advice) => advice.kind === kind);
}

const savedBy = (...args) => adviceBeside(...args).map(({ ms }) => Math.round(ms * 10) / 10);

/** An 8 ms system that stays on one thread, and then a 12 ms one that is split. */
const pair =
  (first, second, { firstTerms = [Position, Counter], secondTerms = [Position], options = {} } = {}) =>
  (registry, taking) => {
    registry.addSystem(system('First', firstTerms, taking(8, first)));
    registry.addSystem(system('Second', secondTerms, taking(12, second)), options);
  };

describe('the time at stake', () => {
  it('orders the advice, and is a JavaScript system’s whole time', () => {
    const { advice } = game().report();
    const times = advice.map(({ ms }) => ms);
    expect(times).toEqual(times.toSorted((a, b) => b - a));
    expect(advice[0]).toMatchObject({ kind: 'javascript', systems: ['Heavy'], ms: expect.closeTo(16) });
  });

  it('in splitting a system is what other threads would take over', () => {
    expect(savedBy(3, 'one-thread', pair('p.x++', 'p.x++'))).toEqual([6]);
    expect(savedBy(0, 'one-thread', pair('p.x++', 'p.x++'))).toEqual([0]);
  });

  it('in a conflict over different fields is the time that threads stand idle', () => {
    expect(adviceBeside(3, 'conflict', pair('p.x++', 'const { y } = p'))).toMatchObject([
      { ms: expect.closeTo(3), message: expect.stringContaining('splitting Position') },
    ]);
  });

  it.each([
    ['on one thread', 0, pair('p.x++', 'p.y++')],
    ['where one needs what the other writes', 3, pair('p.x++', 'p.y += p.x')],
    ['where the text does not show the fields', 3, pair('p.x++', 'Object.is(p)')],
    ['where both are split', 3, pair('p.x++', 'p.y++', { firstTerms: [Position] })],
    ['where the order was asked for', 3, pair('p.x++', 'p.y++', { options: { after: 'First' } })],
  ])('in a conflict is nothing %s', (_, idle, addSystems) => {
    expect(savedBy(idle, 'conflict', addSystems)).toEqual([0]);
  });

  it('in an unused write is that of the conflict that read() would end', () => {
    const onPosition = (addSystems) =>
      adviceBeside(3, 'unused-write', addSystems).find(({ message }) => message.includes('read(Position)')).ms;
    expect(onPosition(pair('p.x', 'p.x', { secondTerms: [read(Position)] }))).toBeCloseTo(3);
    expect(onPosition(pair('p.x', 'p.x++'))).toBe(0);
  });

  it('in packing leaves out the work of a heavy function', () => {
    const pass = stoppedClock();
    const Heavy = system('Heavy', [read(Position), read(Velocity)], () => pass(0.01));
    const registry = world([Heavy], 4000, { autoPack: false, compiler: simd });
    for (const [n, entity] of registry.entities().entries()) if (n % 4 !== 0) registry.remove(entity, Velocity);
    const profiler = new Profiler(registry);
    run(registry, 1);
    expect(profiler.report().advice).toMatchObject([
      { kind: 'javascript', ms: expect.closeTo(10) },
      { kind: 'sparse', ms: expect.closeTo(0.1) },
    ]);
  });
});
