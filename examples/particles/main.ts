// A million particles, simulated three ways. The checksums agree bit for bit; only the time differs.
// The build uses silva-ecs/plugin, which lets the compiler see the constants, settings and helpers in systems.ts.
import { type Compiler, Registry } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { checksum } from 'silva-ecs/snapshot';
import { StateMachine } from 'silva-ecs/state';
import { Loading, PARTICLES, Running } from './states.js';
import { Attract, Bounce, Cool, Move, settings } from './systems.js';

const DT = 1 / 60;
const STAR_MASS = settings.stars.mass;

/** A bar on a terminal; elsewhere, a line as each state ends. */
function progress(state: string, done: number, total: number): void {
  const line = `  ${state.padEnd(8)} ${'#'.repeat(Math.round((30 * done) / total)).padEnd(30, '.')} ${done}/${total}`;
  if (process.stderr.isTTY) process.stderr.write(`\r${line}\x1b[K`);
  else if (done === total) process.stderr.write(`${line}\n`);
}

/** Runs the whole simulation in a registry of its own. Without `workers`, there is one for each spare core. */
async function simulate(title: string, options: { compiler?: Compiler; workers?: number; brief: boolean }) {
  const { compiler, workers, brief } = options;
  const registry = new Registry({ compiler });
  const machine = new StateMachine();
  const runIf = (): boolean => machine.isIn(Running);
  for (const system of [Attract, Move, Bounce, Cool]) registry.addSystem(system, { runIf });
  const pool = await startWorkers(registry, { workers });
  console.log(`\n${title}, ${pool.size + 1} ${pool.size === 0 ? 'thread' : 'threads'}`);

  const profiler = new Profiler(registry);
  machine.push(new Loading({ registry, progress, resumed: () => profiler.reset() }));
  while (machine.update(DT)) {
    // The stars grow heavier, as if someone were dragging a slider.
    settings.stars.mass = STAR_MASS + registry.frame / 4;
    registry.update(DT);
  }

  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  const uncompiled = compiler ? registry.explain().filter(({ backend }) => backend !== 'simd') : [];
  const result = { title, frameMs: profiler.report().frameMs.p50, checksum: checksum(registry), uncompiled };
  console.log(`${profiler.table({ brief })}\n\nchecksum ${result.checksum}`);
  await pool.stop();
  return result;
}

console.log(`${PARTICLES.toLocaleString('en')} particles, four systems`);
const results = [
  await simulate('Plain JavaScript', { workers: 0, brief: true }),
  await simulate('SIMD', { compiler: simd, workers: 0, brief: true }),
  await simulate('SIMD with workers', { compiler: simd, brief: false }),
];

console.log();
for (const { title, frameMs } of results) {
  const speedup = results[0].frameMs / frameMs;
  console.log(`${title.padEnd(18)} ${frameMs.toFixed(1).padStart(6)} ms a frame  ${speedup.toFixed(1).padStart(5)}x`);
}
const uncompiled = results.flatMap((result) => result.uncompiled);
console.log();
for (const { name, reason } of uncompiled) console.log(`${name} did not compile. ${reason}`);
if (uncompiled.length === 0) console.log('All four systems compiled, with their constants, settings and helpers.');
const agree = results.every((result) => result.checksum === results[0].checksum);
console.log(agree ? 'All three checksums agree.' : 'The checksums differ.');
process.exitCode = agree && uncompiled.length === 0 ? 0 : 1;
