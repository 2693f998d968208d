import { setFlagsFromString } from 'node:v8';
import { afterAll, describe, expect, it } from 'vitest';
import { randomBody } from './support/grammar.js';
import { Arena, difference, fromBody, Twins } from './support/twins.js';

// For a long run, set SILVA_SIMD_FUNCTIONS to the functions that each test tries, and SILVA_SIMD_SEED to the first seed.
const FUNCTIONS = Number(process.env.SILVA_SIMD_FUNCTIONS ?? 150);
const FIRST_SEED = Number(process.env.SILVA_SIMD_SEED ?? 0);

afterAll(() => setFlagsFromString('--liftoff'));

// A kernel that is called once would never reach the engine's optimising compiler.
describe.each([
  ['baseline', '--liftoff', FIRST_SEED],
  ['optimising', '--no-liftoff', FIRST_SEED + 1e8],
])('random functions in the %s tier', { timeout: 60_000 + FUNCTIONS * 100 }, (_, flag, first) => {
  const seeds = (offset: number): number[] => {
    setFlagsFromString(flag);
    return Array.from({ length: FUNCTIONS }, (_, n) => first + offset + n);
  };

  it('compile, and match JavaScript in every value, change and event', () => {
    const twins = new Twins();
    for (const seed of seeds(0)) {
      const body = randomBody(seed);
      const { backend, reason, difference } = twins.compare(fromBody(body), seed);
      expect({ backend, difference }, `seed ${seed}: ${reason}\n${body}\n`).toEqual({ backend: 'simd' });
    }
  });

  it("keep integer and f64 fields exact under precision 'f32'", () => {
    const twins = new Twins();
    for (const seed of seeds(2e7)) {
      const body = randomBody(seed, false);
      const { backend, reason, difference } = twins.compare(fromBody(body), seed, 'f32');
      expect({ backend, difference }, `seed ${seed}: ${reason}\n${body}\n`).toEqual({ backend: 'simd' });
    }
  });

  it("give a row the same result under precision 'f32' whichever of its neighbours match", () => {
    const [dense, scattered] = [new Arena(true), new Arena(true)];
    for (const seed of seeds(4e7)) {
      const body = randomBody(seed);
      const run = fromBody(body);
      const all = dense.run(run, 'f32', seed);
      const some = scattered.run(run, 'f32', seed, seed + 1);
      const result = { backend: some.backend, difference: difference(some, all, some.matched) };
      expect(result, `seed ${seed}: ${some.reason}\n${body}\n`).toEqual({ backend: 'simd' });
    }
  });
});
