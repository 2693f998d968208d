import { measure } from 'mitata';

const CHECKED_STEPS = 3;
const WARM_UP_MS = 500;
const WARM_UP_STEPS = 120;
const LONGEST_WARM_UP_MS = 2500;
const MEASURE_NS = 500e6;

/** Times one contender. The result is in nanoseconds a step. */
export async function time(setUp) {
  const { step, checksum, dispose } = await setUp();
  for (let n = 0; n < CHECKED_STEPS; n++) await step();
  const sum = await checksum();

  // mitata warms up for only a few calls, which is too few for the optimising compilers.
  const start = performance.now();
  for (let steps = 0, ms = 0; ms < WARM_UP_MS || (steps < WARM_UP_STEPS && ms < LONGEST_WARM_UP_MS); steps++) {
    const pending = step();
    if (pending instanceof Promise) await pending;
    ms = performance.now() - start;
  }
  // mitata drops the slowest samples of a run that has more than `samples_threshold`, which would hide the worst frame.
  const { p50, p99, max } = await measure(step, { min_cpu_time: MEASURE_NS, samples_threshold: Infinity });
  await dispose?.();
  return { checksum: sum, p50, p99, max };
}
