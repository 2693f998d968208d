import { garbagePerStep } from '../harness/garbage.js';
import { spreadThreads } from '../harness/threads.js';

async function world({ entities, rounds = 0, workers, compiled = false }) {
  const { Registry } = await import('silva-ecs');
  const { startWorkers } = await import('silva-ecs/parallel');
  const { simd } = await import('silva-ecs/simd');
  const { Body, Drift, Effort, Heavy } = await import('./systems.js');
  const registry = new Registry({ compiler: compiled ? simd : undefined });
  const ids = Array.from({ length: entities }, () => registry.spawn().emplace(Body).id);
  registry.singleton(Effort).rounds = rounds;
  registry.addSystem(rounds > 0 ? Heavy : Drift);
  const pool = await startWorkers(registry, { module: new URL('./systems.js', import.meta.url), workers });
  const step = () => registry.update(1 / 60);
  if (workers > 0 && rounds > 0) await spreadThreads(step);
  for (const [n, id] of ids.entries()) registry.replace(id, Body, { x: n % 9, y: n % 4 });
  return {
    step,
    checksum: () => ids.reduce((sum, id) => sum + registry.get(id, Body).x, 0),
    dispose: () => pool.stop(),
  };
}

const withAndWithout = (name, options, target) => ({
  name,
  items: options.entities,
  contenders: {
    'silva, no pool': () => world({ ...options, workers: 0 }),
    'silva, one worker': () => world({ ...options, workers: 1 }),
  },
  claims: [{ ours: 'silva, one worker', versus: 'silva, no pool', target }],
});

const SYSTEMS = 100;

/** Systems over one entity each, so that the time is all overhead. */
async function manySystems(compiled) {
  const { component, f64, Registry, system } = await import('silva-ecs');
  const { simd } = await import('silva-ecs/simd');
  const registry = new Registry({ compiler: compiled ? simd : undefined });
  const counters = Array.from({ length: SYSTEMS }, (_, n) => {
    const Counter = component(`Counter${n}`, { [`value${n}`]: f64 });
    registry.addSystem(system(`Count${n}`, [Counter], new Function('counter', `counter.value${n} += 1;`)));
    return registry.spawn().getOrEmplace(Counter);
  });
  return {
    step: () => registry.update(),
    checksum: () => counters.reduce((sum, each, n) => sum + each[`value${n}`], 0),
  };
}

export const cases = [
  withAndWithout('heavy_200k', { entities: 200_000, rounds: 8 }, 1.8),
  withAndWithout('very_heavy_2k', { entities: 2000, rounds: 800 }, 1.8),
  withAndWithout('tiny_100', { entities: 100 }, 0.91),
  {
    name: 'overhead_a_system',
    items: SYSTEMS,
    contenders: { 'silva js': () => manySystems(false), 'silva simd': () => manySystems(true) },
  },
];

export const readings = [
  {
    name: 'garbage',
    async take() {
      const figures = {};
      for (const workers of [0, 1]) {
        for (const compiled of [false, true]) {
          const { step, dispose } = await world({ entities: 400_000, workers, compiled });
          figures[`bytes a frame, ${compiled ? 'simd' : 'js'}, ${workers} workers`] = garbagePerStep(step);
          await dispose();
        }
      }
      return figures;
    },
  },
];
