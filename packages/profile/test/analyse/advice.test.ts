import { f32, read, singleton, system } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';
import { adviceOn, Move, Position, run, stoppedClock, Velocity, world } from '../support.ts';

describe('advice', () => {
  it('names the variable that kept a system in JavaScript', () => {
    const GRAVITY = 9.8;
    const Fall = system('Fall', [Velocity], (v) => (v.y -= GRAVITY));
    expect(adviceOn([Fall, Move], 'javascript')).toEqual([
      expect.stringMatching(/^Fall stayed JavaScript because it captures `GRAVITY`.*silva-ecs\/plugin/),
    ]);
  });

  it('gives the cure of the first obstacle, and counts the others', () => {
    const Shake = system('Shake', [Velocity], (v) => {
      v.x = Math.random();
      v.y = Math.random();
    });
    expect(adviceOn([Shake], 'javascript')).toEqual([
      expect.stringMatching(/Math\.random.* Use `ctx\.random\(\)`\. explain\(\) lists 1 more/),
    ]);
  });

  it('says once that there is no compiler', () => {
    const Rise = system('Rise', [Velocity], (v) => v.y++);
    expect(adviceOn([Rise, Move], 'javascript', {})).toEqual([expect.stringContaining('no compiler')]);
  });

  it('says why two systems cannot share a stage, and nothing of those that can', () => {
    const Wrap = system('Wrap', [Position], (p) => (p.x %= 9));
    const Drag = system('Drag', [Velocity], (v) => (v.x *= 0.9));
    expect(adviceOn([Wrap, Drag], 'conflict')).toEqual([]);
    expect(adviceOn([Move, Wrap, Drag], 'conflict')).toEqual([
      'Move and Wrap cannot share a stage because both write Position.',
      'Move and Drag cannot share a stage because Move reads Velocity, which Drag writes.',
    ]);
    expect(adviceOn([Drag, Move], 'conflict')).toEqual([
      'Drag and Move cannot share a stage because Drag writes Velocity, which Move reads.',
    ]);
  });

  it('does not say that a sum stays on one thread when its kernel is split', () => {
    const Total = singleton('Total', { x: f32 });
    const Add = system('Add', [read(Position), Total], (p, total) => {
      total.x += p.x;
    });
    const registry = world([Add], 100, { compiler: simd });
    const pass = stoppedClock();
    const { now } = performance;
    // A kernel cannot move the clock, so each reading does.
    performance.now = () => {
      pass(1);
      return now();
    };
    const profiler = new Profiler(registry);
    run(registry, 1);
    const { systems, advice, projection } = profiler.report();
    expect(systems).toMatchObject([{ placement: 'split', ms: 1 }]);
    expect(advice).toEqual([]);
    expect(projection[0].speedup).toBeGreaterThan(1);
  });

  it('points at heavy work that cannot be split, the heaviest first', () => {
    const pass = stoppedClock();
    const serial = (name, ms) => system(name, [read(Position), singleton(name, { x: f32 })], () => pass(ms));
    expect(adviceOn([serial('Light', 0.1), serial('Heavy', 3), serial('Heavier', 5)], 'one-thread')).toEqual([
      expect.stringMatching(/^Heavier takes 62% of the frame .* writes the singleton Heavier/),
      expect.stringMatching(/^Heavy takes 37%/),
    ]);
  });
});
