import { optional, Registry, read, without } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { Everything, expectError, Frozen, Gravity, numbered, PAGE, Position, sample, Velocity } from '../support.js';

describe('a view', () => {
  it('sorts a list of its matches without changing the order of its loops', () => {
    const registry = new Registry();
    const view = registry.view(Position);
    const ids = numbered(registry, 4);
    expect([view.sorted((a, b) => b - a), view.entities()]).toEqual([ids.toReversed(), ids]);
  });

  it.each(['each', 'chunks', 'sorted'])('refuses a %s without a function', (call) => {
    const view = new Registry().view(Position);
    for (const value of [undefined, 5]) expectError(() => view[call](value), 'INVALID_ARGUMENT', `${call}()`);
  });

  it('visits runs that start and end at and around the edges of words and pages', () => {
    const registry = new Registry();
    const ids = registry.createMany(PAGE + 200);
    const edges = [0, 1, 30, 31, 32, 33, 63, 64, 96, 127, PAGE - 32, PAGE - 1, PAGE, PAGE + 1, PAGE + 200];
    for (const start of edges) {
      for (const end of edges.filter((edge) => edge > start)) {
        const [run, visited] = [ids.slice(start, end), []];
        for (const e of run) registry.emplace(e, Frozen);
        registry.view(Frozen).each((e) => visited.push(e));
        expect(visited.join()).toBe(run.join());
        registry.clear(Frozen);
      }
    }
  });
});

describe('for…of', () => {
  it('hands out references that may be kept, and leaves nothing open after a break', () => {
    const registry = new Registry();
    const ids = numbered(registry, 3);
    const kept = [];
    for (const [, p] of registry.view(Position)) if (kept.push(p) === 2) break;
    registry.view(Position)[Symbol.iterator]().next();
    registry.sort(Position, (a, b) => b.x - a.x);
    expect([kept.map((p) => p.x), registry.entities()]).toEqual([[0, 1], ids.toReversed()]);
  });

  it('lists its matches at the start, and lets rows move meanwhile', () => {
    const registry = new Registry();
    const ids = numbered(registry, 3);
    const late = registry.createMany(2 * PAGE).at(-1);
    const seen = [];
    for (const [e, p] of registry.view(Position)) {
      registry.emplaceOrReplace(late, Position, { x: 9 });
      registry.sort(Position, (a, b) => b.x - a.x);
      seen.push([e, p.x, registry.view(Position).first()]);
    }
    expect(seen).toEqual(ids.map((e, x) => [e, x, late]));
  });
});

describe('chunks', () => {
  it('cover each run of matches, cut at pages and where an optional component comes or goes', () => {
    const registry = new Registry();
    const ids = numbered(registry, PAGE + 10);
    registry.emplace(ids[3], Frozen);
    for (const e of ids.slice(40, 70)) registry.emplace(e, Velocity, { x: e });
    const seen = [];
    registry.view(read(Position), optional(Velocity), without(Frozen)).chunks((p, v, { start, end, entities }) => {
      seen.push([entities[start], end - start, p.x[end - 1], v?.x[start]]);
    });
    expect(seen).toEqual([
      [0, 3, 2, undefined],
      [4, 36, 39, undefined],
      [40, 30, 69, 40],
      [70, PAGE - 70, PAGE - 1, undefined],
      [PAGE, 10, PAGE + 9, undefined],
    ]);
  });

  it('hand out a typed array for each field but strings and objects, and a reference for a singleton', () => {
    const registry = new Registry();
    registry.create();
    const handle = registry.spawn().emplace(Everything, sample(5));
    let types = null;
    registry.view(Everything, read(Gravity)).chunks((all, { g }, { start }) => {
      types = Object.fromEntries(Object.entries(all).map(([name, column]) => [name, column.constructor.name]));
      expect([all.bool[start], all.mode[start], all.i64[start], all.list[start * 2 + 1]]).toEqual([1, 1, -5n, -5]);
      all.f64[start] = g;
      all.mode[start] = 0;
    });
    expect(types).toEqual({
      ...{ f32: 'Float32Array', f64: 'Float64Array', i8: 'Int8Array', u8: 'Uint8Array', i16: 'Int16Array' },
      ...{ u16: 'Uint16Array', i32: 'Int32Array', u32: 'Uint32Array', i64: 'BigInt64Array', u64: 'BigUint64Array' },
      ...{ bool: 'Uint8Array', entity: 'Float64Array', mode: 'Uint8Array', list: 'Int16Array' },
    });
    expect(handle.get(Everything).toJSON()).toMatchObject({ f64: 9.8, mode: 'idle' });
  });
});

describe('each', () => {
  it('passes the entity to every form of function that can read it', () => {
    const registry = new Registry();
    registry.create();
    const [id] = numbered(registry, 1);
    const seen = [];
    const callbacks = [
      (_, e) => seen.push(e),
      (_, e = -1) => seen.push(e),
      ({ x }, e) => seen.push(e + x),
      (...args) => seen.push(args[1]),
      async (_, e) => seen.push(e),
      ((_first, _, e) => seen.push(e)).bind(null, 0),
      function withoutParameters() {
        // biome-ignore lint/complexity/noArguments: this is the form under test.
        seen.push(arguments[1]);
      },
    ];
    for (const callback of callbacks) registry.view(Position).each(callback);
    expect(seen).toEqual(callbacks.map(() => id));
  });
});
