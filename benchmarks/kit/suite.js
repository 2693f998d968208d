const ENTRIES = 100_000;
const VERSION = 2 ** 24;

/** Fresh entities are small integers. Those of a slot that has been reused often are doubles. */
const KEYS = {
  small: (n) => n,
  recycled: (n) => (200 + (n % 50)) * VERSION + n,
};

/** Keys in a fixed random order, so that neither map is helped by the prefetcher. */
function shuffled(keyOf, count) {
  const keys = Array.from({ length: count }, (_, n) => keyOf(n));
  for (let n = count - 1, seed = 1; n > 0; n--) {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    const other = Math.floor((seed / 2 ** 32) * (n + 1));
    [keys[n], keys[other]] = [keys[other], keys[n]];
  }
  return keys;
}

function filled(Kind, keyOf) {
  const map = new Kind();
  for (let n = 0; n < ENTRIES; n++) map.set(keyOf(n), n + 0.5);
  return map;
}

/** Each takes a map class and a key function, and gives a step that returns its checksum. */
const WORK = {
  insert(Kind, keyOf) {
    const keys = shuffled(keyOf, ENTRIES);
    return () => {
      const map = new Kind();
      for (let n = 0; n < ENTRIES; n++) map.set(keys[n], n + 0.5);
      return map.size + map.get(keyOf(7));
    };
  },
  // Half of the keys are absent.
  get(Kind, keyOf) {
    const map = filled(Kind, keyOf);
    const keys = shuffled(keyOf, ENTRIES * 2);
    return () => {
      let sum = 0;
      for (let n = 0; n < ENTRIES; n++) sum += map.get(keys[n]) ?? 1;
      return sum;
    };
  },
  delete_set(Kind, keyOf) {
    const map = filled(Kind, keyOf);
    const keys = shuffled(keyOf, ENTRIES);
    return () => {
      let deleted = 0;
      for (let n = 0; n < ENTRIES; n++) deleted += map.delete(keys[n]) ? 1 : 0;
      for (let n = 0; n < ENTRIES; n++) map.set(keys[n], n + 0.5);
      return deleted + map.get(keyOf(7));
    };
  },
};

function forOf(Kind, keyOf) {
  const map = filled(Kind, keyOf);
  return () => {
    let sum = 0;
    for (const [key, value] of map) sum += key + value;
    return sum;
  };
}

function forEach(Kind, keyOf) {
  const map = filled(Kind, keyOf);
  const sum = new Float64Array(1);
  const add = (value, key) => {
    sum[0] += key + value;
  };
  return () => {
    sum[0] = 0;
    map.forEach(add);
    return sum[0];
  };
}

function packed(Kind, keyOf) {
  const map = filled(Kind, keyOf);
  return () => {
    const keys = map.packedKeys();
    const values = map.packedValues();
    let sum = 0;
    for (let n = 0; n < keys.length; n++) sum += keys[n] + values[n];
    return sum;
  };
}

function contender(work, keyOf, dense) {
  return async () => {
    const run = work(dense ? (await import('silva-ecs/kit')).DenseMap : Map, keyOf);
    let result;
    return {
      step() {
        result = run();
      },
      checksum: () => result,
    };
  };
}

const versusMap = (name, keyOf, ours, theirs = ours) => ({
  name,
  items: ENTRIES,
  contenders: { 'silva DenseMap': contender(ours, keyOf, true), Map: contender(theirs, keyOf, false) },
  claims: [{ ours: 'silva DenseMap', versus: 'Map', target: 1 }],
});

export const cases = [
  ...Object.entries(WORK).flatMap(([name, work]) =>
    Object.entries(KEYS).map(([keys, keyOf]) => versusMap(`${name}_${keys}`, keyOf, work)),
  ),
  versusMap('iterate_for_of', KEYS.small, forOf),
  versusMap('iterate_for_each', KEYS.small, forEach),
  versusMap('iterate_packed', KEYS.small, packed, forOf),
];
