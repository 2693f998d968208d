import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { DenseMap } from 'silva-ecs/kit';
import { expect, it, onTestFinished, vi } from 'vitest';
import { failure } from '../support.ts';

it('lets a worker read a shared DenseMap, see its changes, and learn that it has moved', async () => {
  const map = new DenseMap(null, { shared: true, capacity: 1000 });
  const keys = Array.from({ length: 1000 }, (_, n) => n * 2 ** 24 + n);
  for (const [n, key] of keys.entries()) map.set(key, n / 2);
  const worker = new Worker(new URL('../fixtures/map-reader.js', import.meta.url), { workerData: map.buffer });
  onTestFinished(() => worker.terminate());
  const ask = async (buffer) => {
    worker.postMessage({ buffer, keys });
    return (await once(worker, 'message'))[0];
  };
  const here = () => ({ values: keys.map((key) => map.get(key)), entries: [...map], writable: false });

  expect((await ask()).values).toEqual(keys.map((_, n) => n / 2));
  map.set(keys[1], -1).delete(keys[2]);
  expect(await ask()).toEqual(here());
  map.reserve(10_000);
  expect(await ask()).toEqual({ code: 'MAP_MOVED' });
  expect(await ask(map.buffer)).toEqual(here());
});

it('names the missing headers where memory cannot be shared', () => {
  vi.stubGlobal('SharedArrayBuffer', undefined);
  onTestFinished(() => vi.unstubAllGlobals());
  expect(() => new DenseMap(null, { shared: true })).toThrow(failure('SHARING_UNAVAILABLE', 'Cross-Origin-Opener'));
  expect(new DenseMap().set(1, 2).get(1)).toBe(2);
});
