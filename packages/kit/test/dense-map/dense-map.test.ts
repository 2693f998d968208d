import fc from 'fast-check';
import { Registry } from 'silva-ecs';
import { DenseMap } from 'silva-ecs/kit';
import { describe, expect, it } from 'vitest';
import { failure } from '../support.ts';

const range = (count, keyOf = (n) => n) => Array.from({ length: count }, (_, n) => [keyOf(n), n]);
const bucketSizes = (map) => Array.from({ length: map.bucketCount }, (_, bucket) => map.bucketSize(bucket));
const odd = fc.constantFrom(Number.NaN, -0, 0, Infinity, -Infinity, 0.5, 2 ** 31, 2 ** 32, 2 ** 53 - 1, 5e-324);
const keys = fc.oneof(fc.integer({ min: -4, max: 30 }), odd, fc.double());

describe('DenseMap against Map', () => {
  const calls = fc.constantFrom(...'set set set tryInsert delete delete clear reserve rehash maxLoad'.split(' '));

  it.each([
    ['by default', {}],
    ['in shared memory', { shared: true }],
    ['with a poor hash', { hash: (key) => key % 3 }],
    ['with a hash that tells 0 from -0', { hash: (key) => 1 / key }],
  ])('agrees after every call, %s', (_, options) => {
    const run = (steps) => {
      const map = new DenseMap(null, options);
      const model = new Map();
      for (const [call, key, value, n] of steps) {
        if (call === 'set') expect(map.set(key, value).size).toBe(model.set(key, value).size);
        else if (call === 'delete') expect(map.delete(key)).toBe(model.delete(key));
        else if (call === 'maxLoad') map.maxLoadFactor = (n + 1) / 20;
        else if (call === 'reserve' || call === 'rehash') map[call](n);
        else if (call === 'tryInsert') {
          expect(map.tryInsert(key, value)).toBe(!model.has(key));
          if (!model.has(key)) model.set(key, value);
        } else if (n < 10) for (const each of [map, model]) each.clear();
        expect([map.size, map.has(key), map.get(key)]).toEqual([model.size, model.has(key), model.get(key)]);
        expect(map.loadFactor).toBeLessThanOrEqual(map.maxLoadFactor);
      }
      expect(new Map(map)).toEqual(model);
      expect([...model.keys()].map((key) => map.at(key))).toEqual([...model.values()]);
      expect(bucketSizes(map).reduce((a, b) => a + b)).toBe(model.size);
    };
    const steps = fc.array(fc.tuple(calls, keys, fc.double(), fc.nat(60)), { maxLength: 150, size: 'max' });
    fc.assert(fc.property(steps, run), { seed: 7 });
  });

  it('visits every entry once, as Map does, whatever happens during the loop', () => {
    const edits = fc.array(fc.tuple(fc.constantFrom('set', 'delete', 'delete', 'rehash'), fc.nat(24)), {
      maxLength: 5,
    });
    const run = (turns, clearAt, byCallback) => {
      const map = new DenseMap(range(14));
      const unvisited = new Set(map.keys());
      let turn = 0;
      const visit = (_, key) => {
        expect(unvisited.delete(key)).toBe(true);
        if (turn === clearAt) for (const each of [map, unvisited]) each.clear();
        for (const [call, other] of turns[turn++] ?? []) {
          if (call === 'set' && !map.has(other)) unvisited.add(other);
          if (call === 'delete') unvisited.delete(other);
          map[call](other, 0);
        }
      };
      if (byCallback) map.forEach(visit);
      else for (const key of map.keys()) visit(0, key);
      expect(unvisited.size).toBe(0);
    };
    fc.assert(fc.property(fc.array(edits, { minLength: 8 }), fc.nat(40), fc.boolean(), run), {
      seed: 7,
      numRuns: 2000,
    });
  });

  it('has every member of Map, and its ways of iterating', () => {
    const entries = range(20, (n) => 100 - n * 3);
    const [map, model] = [new DenseMap(entries), new Map(entries)];
    expect(Reflect.ownKeys(Map.prototype).filter((name) => !(name in map))).toEqual([]);
    for (const part of ['keys', 'values', 'entries']) expect([...map[part]()]).toEqual([...model[part]()]);
    const seen = [];
    map.forEach(function (value, key, self) {
      if (self === map) this.push([key, value]);
    }, seen);
    expect(seen).toEqual(entries);
    expect(new DenseMap().entries().next()).toEqual({ done: true, value: undefined });
    expect([...new DenseMap().set(-0, -0)]).toEqual([[0, -0]]);
  });

  it("gives its iterators the engine's helpers, and hides none", () => {
    const iterator = new DenseMap().keys();
    const shared = Object.getPrototypeOf(Object.getPrototypeOf(new Map().keys()));
    // Node 20 has no helpers, so their names are listed.
    for (const name of 'map filter take drop flatMap reduce toArray forEach some every find'.split(' ')) {
      expect(iterator[name]).toBe(shared[name]);
    }
    expect(iterator[Symbol.iterator]).toBe(shared[Symbol.iterator]);
  });

  it('keeps a finished iterator finished', () => {
    const map = new DenseMap();
    const iterator = map.keys();
    iterator.next();
    map.set(1, 1);
    expect(iterator.next().done).toBe(true);
  });
});

describe('DenseMap', () => {
  it('keeps keys and values packed in typed arrays', () => {
    const map = new DenseMap(range(4, (n) => n + 10));
    map.delete(11);
    expect([map.packedKeys(), map.packedValues()]).toEqual([Float64Array.of(10, 13, 12), Float64Array.of(0, 3, 2)]);
    map.packedValues()[1] = 9;
    expect(map.get(13)).toBe(9);
  });

  it('tells an entity from the next in its slot', () => {
    const registry = new Registry();
    const map = new DenseMap();
    for (let n = 0; n < 600; n++) {
      const entity = registry.create();
      map.set(entity, n);
      registry.destroy(entity);
    }
    expect([...map.keys()].map((entity) => map.at(entity))).toEqual(range(600).map(([n]) => n));
  });

  it.each([
    ['consecutive', (n) => n],
    ['strided', (n) => n * 4096],
    ['one slot in every version', (n) => n * 2 ** 24 + 5],
    ['high bits only', (n) => n * 2 ** 36],
    ['fractions', (n) => n / 8192],
  ])('spreads keys that are %s', (_, keyOf) => {
    expect(Math.max(...bucketSizes(new DenseMap(range(10_000, keyOf))))).toBeLessThan(10);
  });

  it('throws from at, and inserts on demand', () => {
    const map = new DenseMap();
    expect(() => map.at(3)).toThrow(failure('KEY_MISSING', '3'));
    expect([map.getOrInsert(3, 0), map.getOrInsert(3, 1), map.getOrInsertComputed(3, () => 2)]).toEqual([0, 0, 0]);
    expect([map.getOrInsertComputed(4, (key) => key * 2), map.at(4)]).toEqual([8, 8]);
  });

  it('reserves, rehashes and shrinks', () => {
    const map = new DenseMap();
    map.reserve(1000);
    const { buffer } = map;
    for (let n = 0; n < 1000; n++) map.set(n, n);
    expect(map.buffer).toBe(buffer);
    map.rehash(5000);
    expect([map.bucketCount, map.loadFactor]).toEqual([8192, 1000 / 8192]);
    map.maxLoadFactor = 4;
    map.rehash(0);
    expect(map.bucketCount).toBe(256);
  });

  it('uses the given hash', () => {
    expect(bucketSizes(new DenseMap(range(50), { hash: () => 1 })).filter(Boolean)).toEqual([50]);
  });

  it('is unchanged by a call that is refused, or whose hash throws', () => {
    let poisoned = -1;
    const map = new DenseMap(range(7), { hash: (key) => (key === poisoned ? undefined : key) });
    poisoned = 6;
    const calls = [
      ...['1', 1n, undefined, {}].flatMap((bad) => [() => map.set(bad, 1), () => map.set(1, bad), () => map.get(bad)]),
      ...[-1, 1.5, Number.NaN].flatMap((n) => [() => map.reserve(n), () => map.rehash(n), () => map.bucketSize(n)]),
      ...[0, 65, Number.NaN, '1'].map((maxLoadFactor) => () => Object.assign(map, { maxLoadFactor })),
      () => map.bucketSize(8),
      () => map.delete(0),
      () => map.set(7, 7),
      () => new DenseMap({ shared: true }),
      () => new DenseMap([1]),
    ];
    for (const call of calls) expect(call).toThrow(failure('INVALID_ARGUMENT'));
    expect(() => map.reserve(2 ** 40)).toThrow(failure('OUT_OF_MEMORY'));
    poisoned = -1;
    expect([[...map], map.maxLoadFactor, map.get(0)]).toEqual([range(7), 0.875, 0]);
  });

  it('refuses a view of another buffer, or with another hash', () => {
    const { buffer } = new DenseMap(range(50), { hash: (key) => key * 7 });
    const calls = [
      ...[undefined, new ArrayBuffer(3), new ArrayBuffer(64), buffer.slice(0, 64)].map(
        (bad) => () => DenseMap.view(bad),
      ),
      () => DenseMap.view(buffer),
      () => DenseMap.view(buffer, { hash: (key) => key }),
    ];
    for (const call of calls) expect(call).toThrow(failure('INVALID_ARGUMENT'));
    expect(DenseMap.view(buffer, { hash: (key) => key * 7 }).at(49)).toBe(49);
  });
});
