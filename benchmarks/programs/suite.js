// Whole programs, written as a user would write them, beside bitecs tuned by hand. To add one, put our side in
// NAME.js (see world.js), export NAME from peers/bitecs-programs.js, and list it here.

import { BULLETS, CHASERS, STEERERS } from './workloads.js';

const [EXACT, SINGLE, PLAIN] = ['silva simd', 'silva simd f32, one worker', 'silva js'];

function program(name, items, targets) {
  const ours = (options) => async () => (await import('./world.js')).world(await import(`./${name}.js`), options);
  return {
    name,
    items,
    contenders: {
      bitecs: async () => (await import('../peers/bitecs-programs.js'))[name](),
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
];

export const readings = [{ name: 'outer_values', take: async () => (await import('./outer.js')).outerValues() }];
