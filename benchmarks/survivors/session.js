import { startWorkers } from 'silva-ecs/parallel';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { checksum, restore, snapshot } from 'silva-ecs/snapshot';
import { spreadThreads } from '../harness/threads.js';
import { loadGame } from './load.js';

const OPENING_STEPS = 600;
const PROFILED_STEPS = 600;

/** The game, played by its autopilot until the horde has closed in. */
export async function session({ compiled, workers = 0 }) {
  const game = await loadGame({ plugin: compiled });
  const registry = game.createWorld({ seed: 1, compiler: compiled ? simd : undefined });
  const pool = workers > 0 ? await startWorkers(registry, { workers }) : undefined;
  if (pool?.size === 0) throw new Error(`No worker started: ${pool.reason}`);
  const step = () => {
    game.steerAutomatically(registry);
    registry.update(game.STEP);
  };
  game.startRun(registry);
  for (let n = 0; n < OPENING_STEPS; n++) step();
  return {
    registry,
    step,
    checksum: () => checksum(registry),
    // Spreading takes any number of steps, so the game is then put back, and all contenders time the same ones.
    async settle() {
      const saved = snapshot(registry);
      if (pool) await spreadThreads(step);
      restore(registry, saved, game);
    },
    async dispose() {
      await pool?.stop();
      if (registry.count(game.Player) === 0) throw new Error('The player died, so part of the time was not of a game.');
    },
  };
}

export async function compiledShare() {
  const { registry, step, dispose } = await session({ compiled: true });
  const profiler = new Profiler(registry);
  for (let n = 0; n < PROFILED_STEPS; n++) step();
  const { systems, frameMs } = profiler.report();
  await dispose();
  const compiled = systems.filter(({ backend }) => backend === 'simd');
  const msOf = (some) => some.reduce((sum, { cpuMs }) => sum + cpuMs, 0);
  const share = (100 * msOf(compiled)) / msOf(systems);
  return {
    systems: systems.length,
    'compiled systems': compiled.length,
    "% of the systems' time that is compiled": share,
    "% of the systems' time that is not": { value: 100 - share, atMost: 5 },
    '% of an update that is in compiled systems': (100 * msOf(compiled)) / frameMs.mean,
  };
}
