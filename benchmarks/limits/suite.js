import { garbagePerStep } from '../harness/garbage.js';

const SIZES = [1e3, 1e4, 1e5, 1e6, 1e7];
const label = (count) => `silva ${count.toLocaleString('en-US')}`;

const atEverySize = (name, workload, options) => ({
  name,
  contenders: Object.fromEntries(
    SIZES.map((count) => [
      label(count),
      Object.assign(async () => (await import('./scale.js'))[workload](count, options), { items: count }),
    ]),
  ),
  claims: [{ ours: label(1e7), versus: label(1e6), target: 1 / 1.5 }],
});

export const cases = [
  atEverySize('scale_simd', 'move', { compiled: true }),
  atEverySize('scale_js', 'move', { compiled: false }),
  atEverySize('scale_cycle', 'cycle'),
];

const GARBAGE_COUNT = 100_000;
const FRAMES = {
  'move, simd': (silva) => silva.move({ count: GARBAGE_COUNT, by: 'simd' }),
  'move, js system': (silva) => silva.move({ count: GARBAGE_COUNT, by: 'system' }),
  'move, inline each': (silva) => silva.move({ count: GARBAGE_COUNT, by: 'each' }),
  'move, for-of': (silva) => silva.move({ count: GARBAGE_COUNT, by: 'for-of' }),
  entity_cycle: (silva) => silva.entity_cycle(),
  add_remove: (silva) => silva.add_remove(),
  game_frame: (silva) => silva.game_frame(),
};

async function garbage() {
  const silva = await import('../ecs/silva.js');
  silva.bystanders();
  const figures = {};
  for (const [name, setUp] of Object.entries(FRAMES)) {
    figures[`bytes a frame, ${name}`] = garbagePerStep((await setUp(silva)).step);
  }
  return figures;
}

export const readings = [
  { name: 'bytes_an_entity_1M', take: async () => (await import('./memory.js')).bytesAnEntity(1e6) },
  { name: 'bytes_an_entity_10M', take: async () => (await import('./memory.js')).bytesAnEntity(1e7) },
  { name: 'rare_components', take: async () => (await import('./memory.js')).rareComponents() },
  { name: 'churn', take: async () => (await import('./churn.js')).heapGrowth() },
  { name: 'garbage', take: garbage },
  { name: 'hooks', take: async () => (await import('./hooks.js')).hookCosts() },
  { name: 'bundle', take: async () => (await import('./bundle.js')).bundleSizes() },
];
