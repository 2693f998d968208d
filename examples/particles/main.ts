// A million particles, simulated three ways. The checksums agree bit for bit; only the time differs.
import { type Compiler, Registry } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { checksum } from 'silva-ecs/snapshot';
import { StateMachine } from 'silva-ecs/state';
import { Loading, PARTICLES, Running } from './states.js';
import { Attract, Bounce, Cool, Move } from './systems.js';

const DT = 1 / 60;

/** A bar on a terminal; elsewhere, a line as each state ends. */
function progress(state: string, done: number, total: number): void {
  const line = `  ${state.padEnd(8)} ${'#'.repeat(Math.round((30 * done) / total)).padEnd(30, '.')} ${done}/${total}`;
  if (process.stderr.isTTY) process.stderr.write(`\r${line}\x1b[K`);
  else if (done === total) process.stderr.write(`${line}\n`);
}

async function simulate(title: string, compiler: Compiler | undefined, workers: number | undefined): Promise<string> {
  const registry = new Registry({ compiler });
  const machine = new StateMachine();
  const runIf = (): boolean => machine.isIn(Running);
  for (const system of [Attract, Move, Bounce, Cool]) registry.addSystem(system, { runIf });
  const pool = await startWorkers(registry, { module: new URL('./systems.js', import.meta.url), workers });
  console.log(`\n${title}, ${pool.size + 1} ${pool.size === 0 ? 'thread' : 'threads'}`);

  let profiler: Profiler | undefined;
  machine.push(new Loading({ registry, progress, resumed: () => (profiler = new Profiler(registry)) }));
  while (machine.update(DT)) registry.update(DT);

  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  const sum = String(checksum(registry));
  console.log(profiler?.table());
  console.log(`checksum ${sum}`);
  await pool.stop();
  return sum;
}

console.log(`${PARTICLES.toLocaleString('en')} particles, four systems`);
const checksums = new Set([
  await simulate('Plain JavaScript', undefined, 0),
  await simulate('SIMD', simd, 0),
  await simulate('SIMD with workers', simd, undefined),
]);
console.log(checksums.size === 1 ? '\nAll three checksums agree.' : '\nThe checksums differ.');
process.exitCode = checksums.size === 1 ? 0 : 1;
