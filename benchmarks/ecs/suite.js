import * as game from './game.js';
import * as work from './workloads.js';

const PEERS = ['bitecs'];

const contender = (library, name, options) => async () => {
  const module = await import(library === 'silva' ? './silva.js' : `../peers/${library}.js`);
  await module.bystanders();
  return module[name](options);
};

/** `ours` maps each of our contenders to its options and its target over the fastest peer. */
function versusPeers(name, items, ours, { workload = name, options, tolerance } = {}) {
  const entries = Object.entries(ours);
  return {
    name,
    items,
    tolerance,
    contenders: Object.fromEntries([
      ...entries.map(([label, [own]]) => [label, contender('silva', workload, { ...options, ...own })]),
      ...PEERS.map((peer) => [peer, contender(peer, workload, options)]),
    ]),
    claims: entries.map(([label, [, target]]) => ({ ours: label, target })),
  };
}

export const cases = [
  versusPeers(
    'move',
    work.MOVE_COUNT,
    {
      'silva f32': [{ by: 'f32' }, 4],
      'silva f32, one worker': [{ by: 'f32', workers: 1 }, 6],
      silva: [{ by: 'simd' }, 2],
      'silva js system': [{ by: 'system' }, 1],
      'silva js each': [{ by: 'each' }, 1],
      'silva js for-of': [{ by: 'for-of' }],
    },
    { tolerance: 1e-7 },
  ),
  versusPeers(
    'scattered',
    work.SCATTERED_COUNT / 4,
    { 'silva f32': [{ by: 'f32' }, 5], silva: [{ by: 'simd' }] },
    { tolerance: 1e-7 },
  ),
  versusPeers('packed_5', work.SMALL * 5, { silva: [{}, 5] }),
  versusPeers('simple_iter', work.SMALL * 6, { silva: [{}, 4] }),
  versusPeers('frag_iter', (work.KINDS + 1) * work.PER_KIND, { silva: [{}, 4] }),
  versusPeers('entity_cycle', work.SMALL, { silva: [{}, 1.5] }),
  versusPeers('add_remove', work.SMALL, { silva: [{}, 2] }),
  versusPeers(
    'add_remove_queries',
    work.SMALL,
    { silva: [{}, 2] },
    { workload: 'add_remove', options: { queries: work.OTHER_QUERIES } },
  ),
  versusPeers('random_read', work.READ_COUNT, { silva: [{}, 1] }),
  versusPeers(
    'game_frame',
    game.GAME_COUNT,
    { silva: [{}, 3], 'silva f32': [{ precision: 'f32' }] },
    { tolerance: 1e-6 },
  ),
];
