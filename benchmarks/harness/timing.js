import { measure } from 'mitata';
import { CAN_GENERATE_CODE } from './platform.js';

const CHECKED_STEPS = 3;
const WARM_UP_MS = 500;
const WARM_UP_STEPS = 120;
const LONGEST_WARM_UP_MS = 2500;
const MEASURE_NS = 500e6;
const FEWEST_SAMPLES = 12;
// A case with a fixed number of frames is cut short for a contender that would take minutes over them.
const LONGEST_FRAMES_NS = 6e9;
// A browser's clock ticks every 5 us, so quick steps are timed in batches of about a millisecond.
const BATCH_BELOW_NS = 250e3;
const BATCH_NS = 1e6;
const MITATA_UNROLLING = 4;

/** Steps for as long as `goesOn(steps, ms)`, and returns the mean time of a step in nanoseconds. */
async function repeat(step, goesOn) {
  const start = performance.now();
  let [steps, ms] = [0, 0];
  for (; goesOn(steps, ms); steps++) {
    const pending = step();
    if (pending instanceof Promise) await pending;
    ms = performance.now() - start;
  }
  return (ms * 1e6) / steps;
}

/** mitata generates its loop, so this stands in for it where that is forbidden. */
async function measurePlainly(step, options) {
  const batch = options.batch_threshold > 0 ? options.batch_samples : 1;
  const samples = [];
  globalThis.gc?.();
  for (let ns = 0; samples.length < options.min_samples || ns < options.min_cpu_time; ns += samples.at(-1) * batch) {
    samples.push(await repeat(step, (steps) => steps < batch));
  }
  samples.sort((a, b) => a - b);
  const at = (share) => samples[Math.floor(share * (samples.length - 1))];
  return { p50: at(0.5), p99: at(0.99), max: at(1) };
}

async function warmUp(step, frames) {
  if (frames) {
    const ns = await repeat(step, (steps, ms) => steps < frames.warmUp && ms * 1e6 < LONGEST_FRAMES_NS / 2);
    const affordable = Math.max(FEWEST_SAMPLES, Math.floor(LONGEST_FRAMES_NS / ns));
    return { min_samples: Math.min(frames.timed, affordable), min_cpu_time: 0, batch_threshold: -1 };
  }
  // mitata warms up for only a few calls, which is too few for the optimising compilers.
  const ns = await repeat(step, (steps, ms) => ms < WARM_UP_MS || (steps < WARM_UP_STEPS && ms < LONGEST_WARM_UP_MS));
  return {
    min_samples: FEWEST_SAMPLES,
    min_cpu_time: MEASURE_NS,
    batch_threshold: ns < BATCH_BELOW_NS ? Infinity : -1,
    warmup_threshold: Infinity,
    batch_samples: MITATA_UNROLLING * Math.ceil(BATCH_NS / ns / MITATA_UNROLLING),
  };
}

/** Runs one contender of a case. Times are in nanoseconds a step; with `check` there are none. */
export async function time({ contenders, frames }, name, check) {
  if (contenders[name].noCodeGeneration && CAN_GENERATE_CODE) throw new Error('code generation was not switched off');
  const { step, checksum, settle, dispose, unsupported } = await contenders[name]();
  if (unsupported) return { absent: 'unsupported', reason: unsupported };
  for (let n = 0; n < CHECKED_STEPS; n++) await step();
  const result = { checksum: await checksum() };
  if (!check) {
    await settle?.();
    // mitata drops the slowest samples of a run that has more than `samples_threshold`, which would hide the worst frame.
    const options = { ...(await warmUp(step, frames)), samples_threshold: Infinity };
    const { p50, p99, max } = await (CAN_GENERATE_CODE ? measure : measurePlainly)(step, options);
    Object.assign(result, { p50, p99, max }, frames && { frames: options.min_samples });
  }
  await dispose?.();
  return result;
}
