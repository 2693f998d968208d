import * as game from './game.js';
import * as work from './workloads.js';

// The paths are spelt out so that the bundler for Chromium can follow them.
const PEERS = {
  bitecs: () => import('../peers/bitecs.js'),
  koota: () => import('../peers/koota.js'),
  piecs: () => import('../peers/piecs.js'),
  'wolf-ecs': () => import('../peers/wolf-ecs.js'),
  oecs: () => import('../peers/oecs.js'),
  miniplex: () => import('../peers/miniplex.js'),
  becsy: () => import('../peers/becsy.js'),
};
const silva = () => import('./silva.js');

const contender = (load, workload, options) => async () => {
  const library = await load();
  await library.bystanders();
  return library[workload](options);
};

/** `ours` maps each of our contenders to its options and its target over the fastest peer. */
function versusPeers(name, items, ours, { workload = name, options, contenders, claims = [], ...settings } = {}) {
  const entries = Object.entries(ours);
  const ourContender = ({ noCodeGeneration, ...own }) =>
    Object.assign(contender(silva, workload, { ...options, ...own }), { noCodeGeneration });
  return {
    name,
    items,
    ...settings,
    contenders: {
      ...Object.fromEntries(entries.map(([label, [own]]) => [label, ourContender(own)])),
      ...Object.fromEntries(Object.entries(PEERS).map(([peer, load]) => [peer, contender(load, workload, options)])),
      ...contenders,
    },
    claims: [...entries.map(([label, [, target]]) => ({ ours: label, target })), ...claims],
  };
}

function addRemove(name, queries) {
  const batch = Object.assign(contender(PEERS.oecs, 'add_remove', { queries, batch: true }), {
    aside: 'one call for a whole archetype',
  });
  const settings = { workload: 'add_remove', options: { queries }, contenders: { 'oecs batch': batch } };
  return versusPeers(name, work.SMALL, { silva: [{}, 1] }, settings);
}

function gameFrame(name, count) {
  // Churn scatters a world as it ages, so its age is counted in frames and not in seconds.
  const settings = { workload: 'game_frame', options: { count }, tolerance: 1e-6, frames: { warmUp: 200, timed: 400 } };
  const ours = { silva: [{}, 3], 'silva f32': [{ precision: 'f32' }], 'silva emplace': [{ bySpawner: false }] };
  return versusPeers(name, count, ours, settings);
}

export const cases = [
  versusPeers(
    'move',
    work.MOVE_COUNT,
    {
      'silva f32': [{ by: 'f32' }, 4],
      'silva f32, one worker': [{ by: 'f32', workers: 1 }, 6],
      silva: [{ by: 'simd' }, 2],
      'silva js system': [{ by: 'system' }, 0.9],
      'silva js each': [{ by: 'each' }, 0.9],
      'silva js for-of': [{ by: 'for-of' }],
      'silva no-eval system': [{ by: 'system', noCodeGeneration: true }],
      'silva no-eval each': [{ by: 'each', noCodeGeneration: true }],
    },
    {
      tolerance: 1e-7,
      chromium: true,
      contenders: { 'bare wasm': async () => (await import('./bare-wasm.js')).move() },
      claims: [{ ours: 'silva f32', versus: 'bare wasm', target: 1 / 1.2 }],
    },
  ),
  versusPeers(
    'scattered',
    work.SCATTERED_COUNT / 4,
    { 'silva f32': [{ by: 'f32' }, 5], silva: [{ by: 'simd' }] },
    { tolerance: 1e-7, chromium: true },
  ),
  versusPeers('packed_5', work.SMALL * 5, { silva: [{}, 5] }, { chromium: true }),
  versusPeers('simple_iter', work.SMALL * 6, { silva: [{}, 4] }, { chromium: true }),
  versusPeers('frag_iter', (work.KINDS + 1) * work.PER_KIND, { silva: [{}, 4] }, { chromium: true }),
  versusPeers(
    'entity_cycle',
    work.SMALL,
    { silva: [{}], 'silva spawner': [{ by: 'spawner' }, 1], 'silva bulk': [{ by: 'bulk' }] },
    { contenders: { 'bare checked': async () => (await import('./bare-cycle.js')).entity_cycle() } },
  ),
  addRemove('add_remove', 0),
  addRemove('add_remove_queries', work.OTHER_QUERIES),
  versusPeers('random_read', work.READ_COUNT, { silva: [{}, 1], 'silva get': [{ by: 'get' }] }),
  gameFrame('game_frame', game.GAME_COUNT),
  gameFrame('game_frame_full_pages', game.FULL_PAGES_COUNT),
  gameFrame('game_frame_large', game.LARGE_COUNT),
];
