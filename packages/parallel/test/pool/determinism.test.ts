import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { programs, World } from '../fixtures/generated-world.js';

const FRAMES_A_SCHEDULE = 3;
const RUNS = Number(process.env.SILVA_RUNS ?? 5);

// The generated systems have no declared scope, so every pool warns of them.
vi.spyOn(console, 'warn').mockImplementation(() => {});

async function play(program, { awaited = false, ...options }) {
  const world = await World.start(program, options);
  const outcomes = [];
  try {
    for (const schedule of program.schedules) {
      world.install(schedule);
      for (let frame = 0; frame < FRAMES_A_SCHEDULE; frame++) {
        await world.step(awaited);
        outcomes.push(world.outcome);
      }
    }
  } finally {
    await world.pool.stop();
  }
  return { outcomes, calls: [...world.calls] };
}

it.each([
  [0, 'updateAsync'],
  [1, 'update'],
  [1, 'updateAsync'],
  [2, 'update'],
  [2, 'updateAsync'],
  [7, 'update'],
  [7, 'updateAsync'],
])(
  'gives the state, ids and event order of one thread with %i workers by %s',
  { timeout: RUNS * 30_000 },
  async (workers, method) => {
    const awaited = method === 'updateAsync';
    const callsByThread = new Array(workers + 1).fill(0);
    const property = fc.asyncProperty(programs(fc.constantFrom(700, 4500)), fc.boolean(), async (program, compiled) => {
      const expected = await play(program, {});
      const { outcomes, calls } = await play(program, { workers, awaited, compiled, yields: workers > 0 });
      expect(outcomes).toEqual(expected.outcomes);
      expect(calls.reduce((sum, count) => sum + count)).toBe(expected.calls[0]);
      for (const [thread, count] of calls.entries()) callsByThread[thread] += count;
    });
    // A race does not come back on demand, so shrinking would only take time.
    await fc.assert(property, { numRuns: RUNS, seed: workers * 2 + +awaited, endOnFailure: true });

    const [onMain, ...onWorkers] = callsByThread;
    expect(onMain).toBeGreaterThan(0);
    expect(onWorkers.filter((count) => count > 0).length).toBeGreaterThanOrEqual(Math.min(workers, 2));
  },
);
