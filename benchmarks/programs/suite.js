// Whole programs, written as a user would write them, beside bitecs tuned by hand. To add one, put our side in
// NAME.js (see world.js), export NAME from peers/bitecs-programs.js, and list it here.

import { BODIES, BOIDS, BULLETS, CHASERS, NODES, STEERERS } from './workloads.js';

const [EXACT, SINGLE, PLAIN] = ['silva simd', 'silva simd f32, one worker', 'silva js'];

function program(name, items, targets, peer = 'bitecs-programs') {
  const ours = (options) => async () => (await import('./world.js')).world(await import(`./${name}.js`), options);
  return {
    name,
    items,
    contenders: {
      bitecs: async () => (await import(`../peers/${peer}.js`))[name](),
      [EXACT]: ours({}),
      [SINGLE]: Object.assign(ours({ precision: 'f32', workers: 1 }), { tolerance: 1e-6 }),
      [PLAIN]: ours({ compiled: false }),
    },
    claims: [EXACT, SINGLE, PLAIN].map((ours) => ({ ours, versus: 'bitecs', target: targets[ours] })),
  };
}

export const cases = [
  program('steer', STEERERS, { [EXACT]: 6, [SINGLE]: 15 }),
  program('chase', CHASERS, { [EXACT]: 1.5 }),
  program('bullets', BULLETS, { [EXACT]: 6 }),
  program('nbody', BODIES, { [EXACT]: 1.8, [SINGLE]: 5.5, [PLAIN]: 0.6 }, 'bitecs-others'),
  program('flock', BOIDS, { [EXACT]: 2, [SINGLE]: 6, [PLAIN]: 0.7 }, 'bitecs-others'),
  program('tree', NODES, { [EXACT]: 1, [SINGLE]: 1, [PLAIN]: 0.4 }, 'bitecs-others'),
];

export const readings = [
  { name: 'outer_values', take: async () => (await import('./outer.js')).outerValues() },
  { name: 'neighbour_scaling', take: async () => (await import('./scaling.js')).neighbourScaling() },
  { name: 'tree_scaling', take: async () => (await import('./scaling.js')).treeScaling() },
];
