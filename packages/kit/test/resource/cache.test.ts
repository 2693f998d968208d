import fc from 'fast-check';
import { ResourceCache } from 'silva-ecs/kit';
import { describe, expect, it, vi } from 'vitest';
import { deferred, failure, settled } from '../support.ts';

function syncCache() {
  const freed = [];
  let loads = 0;
  const cache = new ResourceCache((id, suffix = '') => `${id}${++loads}${suffix}`, {
    free: (each) => freed.push(each),
  });
  return { cache, freed };
}

function asyncCache() {
  const freed = [];
  const loads = [];
  const loader = () => loads[loads.push(deferred()) - 1].promise;
  return { cache: new ResourceCache(loader, { free: (each) => freed.push(each) }), freed, loads };
}

describe('a cache with a synchronous loader', () => {
  it('loads once, with arguments, and lists what it holds', () => {
    const { cache } = syncCache();
    expect([cache.load('a', '!').value, cache.load('a', '?').value, cache.load(7).id]).toEqual(['a1!', 'a1!', 7]);
    expect(Object.fromEntries(cache)).toEqual({ a: 'a1!', 7: '72' });
    expect([cache.size, cache.contains('a'), cache.contains('b'), cache.tryGet('b')]).toEqual([
      2,
      true,
      false,
      undefined,
    ]);
    expect(() => cache.get('b')).toThrow(failure('RESOURCE_MISSING', '"b"'));
  });

  it('frees a resource when the last handle goes after the cache', () => {
    const { cache, freed } = syncCache();
    const first = cache.load('a');
    const second = first.clone();
    expect([first.useCount, cache.discard('a'), cache.discard('a')]).toEqual([2, true, false]);
    first.release();
    first.release();
    expect([freed, second.useCount, second.value, first.released]).toEqual([[], 1, 'a1', true]);
    expect(() => first.value).toThrow(failure('RESOURCE_RELEASED'));
    expect(() => first.clone()).toThrow(failure('RESOURCE_RELEASED'));
    second[Symbol.dispose]();
    expect(freed).toEqual(['a1']);
  });

  it('frees a resource when the cache goes after the last handle, by default through its dispose', () => {
    const dispose = vi.fn();
    const cache = new ResourceCache(() => ({ [Symbol.dispose]: dispose }));
    cache.load('a').release();
    expect(dispose).not.toHaveBeenCalled();
    cache.clear();
    expect(dispose).toHaveBeenCalledOnce();
  });

  it('leaves old handles the old resource after a reload', () => {
    const { cache, freed } = syncCache();
    const old = cache.load('a');
    expect([cache.reload('a').value, cache.get('a').value, old.value, freed.length]).toEqual(['a2', 'a2', 'a1', 0]);
    old.release();
    expect(freed).toEqual(['a1']);
  });

  it('does not cache a failure', () => {
    const cache = new ResourceCache((_, text) => JSON.parse(text));
    expect(() => cache.load('a', '{')).toThrow(failure('RESOURCE_FAILED', 'Loading "a"'));
    expect([cache.contains('a'), cache.load('a', '1').value]).toEqual([false, 1]);
  });

  it('lets a loader load others, and spells out a cycle', () => {
    const needs = { a: 'b', b: 'a', c: 'd' };
    const cache = new ResourceCache((id) => (needs[id] ? cache.load(needs[id]).value : id));
    expect(cache.load('c').value).toBe('d');
    expect(() => cache.load('a')).toThrow('"a" -> "b" -> "a"');
  });

  it('frees the rest, and leaks no handle, when free throws', () => {
    const free = vi.fn(() => JSON.parse('{'));
    const cache = new ResourceCache((id) => id, { free });
    for (const id of 'ab') cache.load(id).release();
    expect(() => cache.reload('a')).toThrow(failure('RESOURCE_FAILED', 'Freeing "a"'));
    expect(() => cache.clear()).toThrow(failure('RESOURCE_FAILED'));
    expect([free.mock.calls.length, cache.size]).toEqual([3, 0]);
  });

  it('refuses bad arguments', () => {
    const calls = [
      () => new ResourceCache(),
      () => new ResourceCache(String, { free: 1 }),
      () => syncCache().cache.load(),
    ];
    for (const call of calls) expect(call).toThrow(failure('INVALID_ARGUMENT'));
  });
});

describe('a cache with an asynchronous loader', () => {
  it('loads once however many wait, and gives each a handle of its own', async () => {
    const { cache, loads } = asyncCache();
    const waiting = [cache.load('a'), cache.load('a'), cache.load('a')];
    expect([loads.length, cache.contains('a'), cache.isLoading('a')]).toEqual([1, false, true]);
    expect(() => cache.get('a')).toThrow(failure('RESOURCE_MISSING', 'still loading'));
    loads[0].resolve('A');
    const handles = await Promise.all(waiting);
    expect([new Set(handles).size, handles[0].useCount, cache.isLoading('a')]).toEqual([3, 3, false]);
    await expect(cache.load('a')).resolves.toMatchObject({ value: 'A' });
    expect(loads).toHaveLength(1);
  });

  it('rejects every waiter, and tries again for the next', async () => {
    const { cache, loads } = asyncCache();
    const waiting = Promise.allSettled([cache.load('a'), cache.load('a')]);
    loads[0].reject('offline');
    expect((await waiting).map(({ reason }) => `${reason.code} ${reason.cause}`)).toEqual(
      Array(2).fill('RESOURCE_FAILED offline'),
    );
    const retry = cache.load('a');
    loads[1].resolve('A');
    expect((await retry).value).toBe('A');
  });

  it('serves the old resource during a reload, and keeps it if that fails', async () => {
    const { cache, loads } = asyncCache();
    cache.load('a');
    loads[0].resolve('old');
    await settled();
    const reloading = cache.reload('a');
    expect((await cache.load('a')).value).toBe('old');
    loads[1].reject('offline');
    await expect(reloading).rejects.toEqual(failure('RESOURCE_FAILED'));
    expect(cache.get('a').value).toBe('old');
  });

  it('caches the newest load, whichever arrives last', async () => {
    const { cache, loads } = asyncCache();
    const [older] = [cache.load('a'), cache.reload('a')];
    loads[1].resolve('new');
    loads[0].resolve('old');
    expect([(await older).value, cache.get('a').value]).toEqual(['old', 'new']);
  });

  it('serves, but does not cache, a load discarded in flight', async () => {
    const { cache, loads, freed } = asyncCache();
    const hasty = cache.load('a').then((handle) => handle.release());
    const patient = cache.load('a');
    expect(cache.discard('a')).toBe(true);
    loads[0].resolve('A');
    await hasty;
    expect([freed.length, cache.contains('a')]).toEqual([0, false]);
    (await patient).release();
    expect(freed).toEqual(['A']);
  });

  it('frees each resource once, and never under a holder, in any order of events', async () => {
    const actions = fc.constantFrom('load', 'reload', 'discard', 'resolve', 'resolve', 'reject', 'release');
    const run = async (steps) => {
      const { cache, loads, freed } = asyncCache();
      const [handles, made] = [[], []];
      const take = (list, n) => list.splice(n % list.length, 1)[0];
      const request = (promise) => promise.then((handle) => handles.push(handle), String);
      const act = {
        load: (n) => request(cache.load(n % 2)),
        reload: (n) => request(cache.reload(n % 2)),
        discard: (n) => cache.discard(n % 2),
        resolve: (n) => take(loads, n)?.resolve(made[made.push(made.length) - 1]),
        reject: (n) => take(loads, n)?.reject('no'),
        release: (n) => take(handles, n)?.release(),
      };
      for (const [action, n] of steps) {
        act[action](n);
        await settled();
        const held = new Set([...handles.map((handle) => handle.value), ...new Map(cache).values()]);
        expect([...freed, ...held].sort((a, b) => a - b)).toEqual(made);
      }
    };
    await fc.assert(fc.asyncProperty(fc.array(fc.tuple(actions, fc.nat(9)), { minLength: 30 }), run), { seed: 1 });
  });
});
