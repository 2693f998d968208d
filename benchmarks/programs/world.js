import { Registry } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { simd } from 'silva-ecs/simd';
import { expectCompiled } from '../harness/compiled.js';
import { spreadThreads } from '../harness/threads.js';

/**
 * Our side of a program. Its module exports `systems(options)`, and `populate(registry)`, which returns the `step` and
 * the `checksum`.
 */
export async function world({ systems, populate }, { compiled = true, precision, workers = 0 }) {
  const registry = new Registry({ compiler: compiled ? simd : undefined });
  for (const system of systems({ precision })) registry.addSystem(system);
  const module = new URL('./worker-systems.js', import.meta.url);
  const pool = workers > 0 ? await startWorkers(registry, { module, workers }) : undefined;
  const { step, checksum } = populate(registry);
  return {
    step,
    checksum,
    settle: pool && (() => spreadThreads(step)),
    // A system may go back to JavaScript at any frame, so this is asked after the last.
    async dispose() {
      if (compiled) expectCompiled(registry, workers > 0);
      await pool?.stop();
    },
  };
}
