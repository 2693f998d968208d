import { garbagePerStep } from '../harness/garbage.js';

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function world({ pick, entities, workers = 0, compiled = false, churn = false }) {
  const { Registry } = await import('silva-ecs');
  const { startWorkers } = await import('silva-ecs/parallel');
  const { Profiler } = await import('silva-ecs/profile');
  const { simd } = await import('silva-ecs/simd');
  const systems = await import('./systems.js');
  const registry = new Registry({ compiler: compiled ? simd : undefined });
  const [first] = registry.createMany(entities, systems.Body, systems.Speed);
  for (const system of pick(systems)) registry.addSystem(system);
  const hire = () => startWorkers(registry, { module: new URL('./systems.js', import.meta.url), workers: 1 });
  if (workers > 0) await hire();
  const step = () => {
    // A change of membership makes the system find its matches again, and the profiler count them.
    if (churn && !registry.remove(first, systems.Speed)) registry.emplace(first, systems.Speed);
    registry.update(1 / 60);
  };
  return { step, hire, attach: () => new Profiler(registry) };
}

function medianMs(step, frames) {
  return median(
    Array.from({ length: frames }, () => {
      const start = performance.now();
      step();
      return performance.now() - start;
    }),
  );
}

/** A few percent is less than two processes differ by, so one registry takes turns with and without a profiler. */
const cost = (name, scene) => ({
  name: `cost_${name}`,
  async take() {
    const { step, attach } = await world(scene);
    const turns = Array.from({ length: 50 }, () => {
      const before = medianMs(step, 15);
      const profiler = attach();
      const attached = medianMs(step, 30);
      profiler.stop();
      const detached = (before + medianMs(step, 15)) / 2;
      return { detached, ratio: attached / detached };
    }).slice(10);
    return {
      'detached, µs a frame': median(turns.map(({ detached }) => detached)) * 1000,
      'attached, % more (target: under 3)': (median(turns.map(({ ratio }) => ratio)) - 1) * 100,
    };
  },
});

/** Projects two threads from a recording of one, then measures two. */
const projection = (name, scene) => ({
  name: `projection_${name}`,
  async take() {
    const { step, hire, attach } = await world(scene);
    const record = () => {
      medianMs(step, 100);
      const profiler = attach();
      medianMs(step, 100);
      profiler.stop();
      return profiler.report();
    };
    const alone = record();
    await hire();
    const [projected, measured] = [alone.projection[0].frameMs, record().frameMs.p50];
    return {
      'one thread, µs': alone.frameMs.p50 * 1000,
      'two projected, µs': projected * 1000,
      'two measured, µs': measured * 1000,
      'error, %': (projected / measured - 1) * 100,
    };
  },
});

const some = (count) => (systems) => systems.drifts.slice(0, count);

// The scenes of the costs are sized for frames of about a millisecond.
export const readings = [
  cost('10_systems', { pick: some(10), entities: 120_000 }),
  cost('50_systems', { pick: some(50), entities: 24_000 }),
  cost('one_worker', { pick: some(10), entities: 120_000, workers: 1 }),
  cost('churn', { pick: ({ Move }) => [Move], entities: 1_000_000, compiled: true, churn: true }),
  projection('compute', { pick: ({ Orbit }) => [Orbit], entities: 100_000 }),
  projection('part_serial', { pick: ({ Orbit, Gather }) => [Orbit, Gather], entities: 200_000, compiled: true }),
  projection('many_stages', { pick: some(50), entities: 50_000 }),
  projection('streaming', { pick: ({ Move }) => [Move], entities: 2_000_000, compiled: true }),
  {
    name: 'garbage',
    async take() {
      const { step, attach } = await world({ pick: some(10), entities: 1000 });
      const detached = garbagePerStep(step);
      attach();
      return { 'bytes a frame, detached': detached, 'bytes a frame, attached': garbagePerStep(step) };
    },
  },
];
