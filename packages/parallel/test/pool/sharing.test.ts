import { component, read, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  Arrived,
  Body,
  Copy,
  Count,
  Counter,
  Cube,
  Echo,
  Flags,
  Hold,
  meeting,
  Notice,
  PARCEL,
  Parcel,
  Send,
} from '../fixtures/systems.js';
import { counters, excuseWorkers, ignoreScopeWarnings, METHODS, pause, poolFor, ROWS, valuesOf } from '../support.ts';

ignoreScopeWarnings();

describe.each(METHODS)('by %s', (_, frame) => {
  it('runs two unsplit systems at the same time', async () => {
    const registry = counters(meeting);
    await poolFor(registry, { workers: 2, timeoutMs: 50_000 });
    await frame(registry);
    expect(registry.explain()).toMatchObject([
      { stage: 0, placement: 'single' },
      { stage: 0, placement: 'single' },
    ]);
    expect([...registry.singleton(Flags).raised]).toEqual([0, 1, 1, 0]);
  });

  it('runs a main-thread system while a worker runs another', async () => {
    const registry = counters([meeting[0]]);
    registry.addSystem(meeting[1], { mainThread: true });
    await poolFor(registry, { timeoutMs: 50_000 });
    await frame(registry);
    expect([...registry.singleton(Flags).raised]).toEqual([0, 1, 1, 0]);
  });

  it('follows a world that grows and gains components and systems', async () => {
    const registry = counters([Count]);
    const first = registry.get(registry.entities()[0], Counter);
    await poolFor(registry, { workers: 2 });
    await frame(registry);
    registry.addSystem(Copy);
    for (const count of [5000, 150_000]) {
      const last = registry.createMany(count, Counter).at(-1);
      const echoes = registry.instantiateMany(count, registry.spawn().emplace(Echo, { of: last }));
      registry.singleton(Flags).raised[0] = 0;
      await frame(registry);
      expect(echoes.filter((id) => registry.get(id, Echo).n === 1)).toHaveLength(count);
      expect(valuesOf(registry, 'thread').at(-1)).toBeGreaterThan(0);
    }
    expect([first.n, valuesOf(registry, 'n')]).toEqual([3, [1, 2, 3]]);
  });

  it('asks a runIf that reads the registry only after the systems before it', async () => {
    const registry = counters([Count]);
    const counter = registry.get(registry.entities()[0], Counter);
    excuseWorkers(registry);
    registry.addSystem(Send, { runIf: () => counter.n % 2 === 1 });
    await poolFor(registry);
    const sent = [];
    for (let n = 0; n < 4; n++) {
      await frame(registry);
      sent.push(registry.count(Parcel) / ROWS);
    }
    expect(sent).toEqual([1, 1, 2, 2]);
  });
});

it('shares the rows of update between the main thread and a worker', async () => {
  const registry = counters([Count]);
  await poolFor(registry);
  registry.update();
  expect(valuesOf(registry, 'n')).toEqual([1]);
  expect(valuesOf(registry, 'thread').at(-1)).toBeGreaterThan(0);
});

describe('updateAsync', () => {
  it('leaves all the rows to the workers', async () => {
    const registry = counters([Count]);
    await poolFor(registry);
    for (let n = 0; n < 40; n++) {
      await registry.updateAsync();
      expect(valuesOf(registry, 'thread')).not.toContain(0);
    }
    expect(valuesOf(registry, 'n')).toEqual([40]);
  });

  it.each([true, false])(
    'leaves the event loop free and the registry locked (Atomics.waitAsync: %s)',
    async (present) => {
      const { waitAsync } = Atomics;
      onTestFinished(() => void Object.assign(Atomics, { waitAsync }));
      if (!present) Atomics.waitAsync = undefined;
      const registry = counters([Hold]);
      const { raised } = registry.singleton(Flags);
      await poolFor(registry);
      const frame = registry.updateAsync();
      await pause(50);
      expect(() => registry.create()).toThrow(/updateAsync/);
      Atomics.store(raised, 3, 1);
      Atomics.notify(raised, 3);
      await frame;
      expect(registry.frame).toBe(1);
    },
  );
});

describe('from a worker', () => {
  const asStored = { ...PARCEL, list: Float64Array.from(PARCEL.list), bigs: BigInt64Array.from(PARCEL.bigs) };

  it('commands and events carry every kind of field, however many there are', async () => {
    const registry = counters([Send]);
    registry.createMany(20_000, Counter);
    const heard = [];
    registry.events.sink(Arrived).connect((value) => heard.push(value));
    await poolFor(registry, { workers: 2 });
    await registry.updateAsync();
    const ids = registry.entities().slice(ROWS + 20_000);
    const last = registry.get(ids.at(-1), Parcel);
    expect(ids).toHaveLength(ROWS + 20_000);
    expect(heard.map(({ who }) => who)).toEqual(ids);
    expect(heard.at(-1)).toEqual({ ...asStored, who: ids.at(-1) });
    expect(Object.fromEntries(Parcel.fields.map(({ name }) => [name, last[name]]))).toEqual(heard.at(-1));
  });

  it('a command registers the very component that this thread defined', async () => {
    const registry = counters([Send]);
    await poolFor(registry);
    await registry.updateAsync();
    expect(registry.components().at(-1)).toBe(Parcel);
  });

  it('a command registers its own copy, defaults included, where this thread has defined another', async () => {
    const registry = counters([Send]);
    const other = component('Parcel', Parcel.schema);
    await poolFor(registry);
    await registry.updateAsync();
    expect(registry.components().at(-1)).toEqual(Parcel);
    expect(registry.components().at(-1)).not.toEqual(other);
  });

  it('writes count as changes', async () => {
    const registry = counters([Notice]);
    const body = registry.spawn().emplace(Counter).getOrEmplace(Body);
    await poolFor(registry);
    const noticed = async () => {
      body.x = 0;
      await registry.updateAsync();
      return body.x === -1;
    };
    expect([await noticed(), await noticed()]).toEqual([true, false]);
    registry.addSystem(Count, { before: Notice });
    expect(await noticed()).toBe(true);
  });

  it('a kernel runs as on the main thread', async () => {
    const cubes = async (compiler, workers) => {
      const registry = counters([Cube], { compiler });
      for (const [n, id] of registry.entities().entries()) registry.emplace(id, Body, { x: n / 7 });
      await poolFor(registry, { workers });
      await registry.updateAsync();
      return [...registry.view(read(Body))].map(([, { x }]) => x);
    };
    const onWorker = await cubes(simd, 1);
    expect(onWorker).toEqual(await cubes(simd, 0));
    // Only the kernel rounds to single precision, which shows that the worker did not run the JavaScript.
    expect(onWorker).not.toEqual(await cubes(undefined, 0));
  });
});

describe('code that the workers lack', () => {
  it('runs on the main thread, and explain says so', async () => {
    let calls = 0;
    const registry = counters([Count, system('Local', [read(Counter)], () => void calls++)]);
    await poolFor(registry);
    await registry.updateAsync();
    expect(calls).toBe(ROWS);
    expect(registry.explain()).toMatchObject([
      { placement: 'split' },
      { placement: 'main', reason: expect.stringContaining('do not export') },
    ]);
  });

  it('includes a replacement, until a pool starts that has it', async () => {
    const registry = counters([system('Count', Count.terms, () => {})]);
    const first = await poolFor(registry);
    registry.replaceSystem(Count);
    expect(registry.explain()[0].placement).toBe('main');
    await first.stop();
    await poolFor(registry);
    await registry.updateAsync();
    expect(valuesOf(registry, 'n')).toEqual([1]);
    expect(valuesOf(registry, 'thread')).not.toContain(0);
  });

  it('includes a replacement, until the exported version is put back', async () => {
    const registry = counters([Count]);
    await poolFor(registry);
    registry.replaceSystem(
      system('Count', Count.terms, (counter) => {
        counter.n += 10;
      }),
    );
    await registry.updateAsync();
    expect(registry.explain()).toMatchObject([{ placement: 'main', reason: expect.stringContaining('restart') }]);
    registry.replaceSystem(Count);
    await registry.updateAsync();
    expect([valuesOf(registry, 'n'), registry.explain()[0].placement]).toEqual([[11], 'split']);
  });
});
