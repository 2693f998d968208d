import { availableParallelism } from 'node:os';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import fc from 'fast-check';
import { bundle } from './bundle.js';

const USAGE = `Usage: npm run soak -- [options]

Runs random schedules under churn on two registries, one with workers and one without, and fails if they ever differ.

  --frames N    in all (default 100000)
  --workers N   default: twice the cores, and one more
  --seed N      of the first program; each takes the next (default 1)`;

const FRAMES_A_PROGRAM = 2000;
const FRAMES_A_SCHEDULE = 125;
const FRAMES_A_CHECK = 25;

const { values } = parseArgs({
  options: {
    frames: { type: 'string', default: '100000' },
    workers: { type: 'string', default: String(availableParallelism() * 2 + 1) },
    seed: { type: 'string', default: '1' },
    help: { type: 'boolean' },
  },
});
const [frames, workers, firstSeed] = [values.frames, values.workers, values.seed].map(Number);
if (values.help || ![frames, workers, firstSeed].every((value) => Number.isInteger(value) && value > 0)) {
  console.log(USAGE);
  process.exit(values.help ? 0 : 2);
}

await bundle();
const { programs, World } = await import('../packages/parallel/test/fixtures/generated-world.js');

/** Returns how many calls of systems each thread made. */
async function soak(seed, count) {
  const [program] = fc.sample(programs(fc.constant(seed % 10 === 0 ? 4500 : 400)), { seed, numRuns: 1 });
  const worlds = [await World.start(program), await World.start(program, { workers, compiled: seed % 2 === 1 })];
  for (let frame = 0; frame < count; frame++) {
    const schedule = program.schedules[(frame / FRAMES_A_SCHEDULE) % program.schedules.length];
    if (schedule) for (const world of worlds) world.install(schedule);
    worlds[0].step(false);
    await worlds[1].step(frame % 7 < 2);
    if ((frame + 1) % FRAMES_A_CHECK !== 0 && frame + 1 < count) continue;
    const [alone, shared] = worlds.map((world) => world.outcome);
    if (isDeepStrictEqual(alone, shared)) continue;
    console.error(`The runs differ. Try again with --seed ${seed} --workers ${workers}.`, { alone, shared });
    process.exit(1);
  }
  await worlds[1].pool.stop();
  return worlds[1].calls;
}

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
let onWorkers = 0;
for (let done = 0, seed = firstSeed; done < frames; seed++) {
  const count = Math.min(FRAMES_A_PROGRAM, frames - done);
  const calls = await soak(seed, count);
  const share = sum(calls.subarray(1));
  done += count;
  onWorkers += share;
  console.log(`${done} frames agree; seed ${seed}: workers made ${share} of ${sum(calls)} calls`);
}
if (onWorkers === 0) {
  console.error('No worker ran anything, so this proves nothing.');
  process.exitCode = 1;
}
