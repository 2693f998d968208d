import { COUNT } from './structural-work.js';

const contender = (load, workload, options) => async () => {
  const library = await load();
  await library.bystanders();
  return library[workload](options);
};
const silva = () => import('./structural-silva.js');
const bitecs = () => import('../peers/bitecs-structural.js');

function cycle(feature) {
  const ours = { silva: contender(silva, 'cycle', { feature }) };
  if (feature !== 'prototype') ours['silva spawner'] = contender(silva, 'cycle', { feature, bySpawner: true });
  return {
    name: `cycle_${feature}`,
    items: COUNT,
    contenders: { ...ours, bitecs: contender(bitecs, 'cycle', { feature }) },
    claims: Object.keys(ours).map((name) => ({ ours: name, versus: 'bitecs', target: 2 })),
  };
}

export const cases = [
  ...['plain', 'object', 'relation', 'listeners', 'observer', 'tracking', 'prototype'].map(cycle),
  {
    name: 'patch',
    items: COUNT,
    contenders: { silva: contender(silva, 'patch'), bitecs: contender(bitecs, 'patch') },
    claims: [{ ours: 'silva', versus: 'bitecs' }],
  },
];
