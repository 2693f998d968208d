const COUNT = 100_000;
const MILLION = 1_000_000;

const ours = (workload, count) => async () => (await import('./silva.js'))[workload](count);
const bitecs = (workload) => async () => (await import('../peers/bitecs-snapshot.js'))[workload](COUNT);

const versusBitecs = (name, target, others = {}) => ({
  name,
  items: COUNT,
  contenders: { silva: ours(name, COUNT), ...others, bitecs: bitecs(name) },
  claims: [{ ours: 'silva', target }, ...Object.keys(others).map((label) => ({ ours: label }))],
});

const alone = (name, workload, items) => ({ name, items, contenders: { silva: ours(workload, items) }, claims: [] });

// `load` fills a new world each time. `reload` loads over the same entities, as rollback and replication do.
// Times are for one entity, so where time is linear the cases of a million match the others.
export const cases = [
  versusBitecs('save', 10),
  versusBitecs('load', 10),
  versusBitecs('reload', undefined, { 'silva loader': ours('reloadContinuously', COUNT) }),
  alone('patch', 'patch', COUNT),
  ...['save', 'load', 'patch'].map((workload) => alone(`${workload}_million`, workload, MILLION)),
];

export const readings = [{ name: 'sizes', take: async () => (await import('./silva.js')).patchSizes(COUNT) }];
