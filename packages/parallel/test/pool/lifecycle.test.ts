import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { component, f64, Registry, system } from 'silva-ecs';
import { serve, startWorkers } from 'silva-ecs/parallel';
import { describe, expect, it } from 'vitest';
import { Copy, Count, Flags, Hold } from '../fixtures/systems.js';
import {
  counters,
  excuseWorkers,
  fixture,
  ignoreScopeWarnings,
  pause,
  poolFor,
  trackedWorkers,
  valuesOf,
} from '../support.ts';

ignoreScopeWarnings();

function expectWorksAlone(registry) {
  const [before] = valuesOf(registry, 'n');
  excuseWorkers(registry);
  registry.update();
  expect([valuesOf(registry, 'n'), valuesOf(registry, 'thread')]).toEqual([[before + 1], [0]]);
}

describe('starting', () => {
  const script = (text) => ({ createWorker: () => new Worker(text, { eval: true }), timeoutMs: 1 });

  it.each([
    ['is missing', { module: fixture('absent.js') }, /absent\.js/],
    ['throws on import', { module: 'data:text/javascript,throw new Error("bad " + "start")' }, /bad start/],
    ['exits on import', { module: 'data:text/javascript,process.exit(4)' }, /code 4/],
    ['starts workers itself', { module: fixture('starts-itself.js') }, /module of their own/],
    ['is a worker file that throws', { createWorker: trackedWorkers({ broken: true }).createWorker }, /on purpose/],
    ['is a worker file that never serves', script('setInterval(() => {}, 1000)'), /did not answer.*serve\(systems\)/],
    ['is no worker at all', { createWorker: () => undefined }, /returned undefined/],
  ])('fails when the module %s, and leaves the registry working', async (_, options, message) => {
    const registry = counters([Count]);
    await expect(poolFor(registry, options)).rejects.toMatchObject({
      code: 'WORKER_START_FAILED',
      message: expect.stringMatching(message),
    });
    expectWorksAlone(registry);
  });

  it('refuses a system that the workers export with another schema, added before or after', async () => {
    const Impostor = system('Copy', [component('Other', { n: f64 }), Copy.terms[1]], () => {});
    const mismatch = { code: 'SYSTEM_MISMATCH', message: expect.stringContaining('Copy') };
    const { living, createWorker } = trackedWorkers();
    const registry = counters([Count, Impostor]);
    await expect(poolFor(registry, { createWorker })).rejects.toMatchObject(mismatch);
    expect(living.size).toBe(0);
    expectWorksAlone(registry);

    const Widened = system('Copy', [component('Echo', { ...Copy.terms[0].schema, n: f64 }), Copy.terms[1]], () => {});
    registry.removeSystem(Impostor);
    await poolFor(registry);
    expect(() => registry.addSystem(Widened)).toThrow(expect.objectContaining(mismatch));
    registry.addSystem(Copy);
    expect(registry.explain().map(({ placement }) => placement)).toEqual(['split', 'split']);
  });

  const module = fixture('systems.js');

  it.each([
    [null],
    ['./systems.js'],
    [new URL('./systems.js', import.meta.url)],
    [{ modul: module }],
    [{ createWorker: {} }],
    [{ module: 3 }],
    [{ module, createWorker: () => {} }],
    [{ module, workers: -1 }],
    [{ module, workers: 1.5 }],
    [{ module, timeoutMs: 0 }],
    [{ module, worker: 2 }],
  ])('refuses bad options (%#)', async (options) => {
    await expect(startWorkers(new Registry(), options)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });

  it('refuses serve on the main thread', () => {
    expect(() => serve([Count])).toThrow(/main thread/);
  });

  it('takes a path as the module, and gives an empty pool when asked for none', async () => {
    const registry = counters([Count]);
    expect(await poolFor(registry, { workers: 0 })).toMatchObject({ size: 0, reason: expect.any(String) });
    expect(await poolFor(registry, { module: fileURLToPath(module) })).toMatchObject({ size: 1, reason: undefined });
  });
});

describe('stopping', () => {
  it('may be done twice, ends every thread, and leaves the registry working', async () => {
    const { living, createWorker } = trackedWorkers();
    const registry = counters([Count]);
    const pool = await poolFor(registry, { createWorker, workers: 2 });
    registry.update();
    await Promise.all([pool.stop(), pool.stop()]);
    await pool.stop();
    expect([living.size, pool.size, pool.reason]).toEqual([0, 0, 'the pool was stopped']);
    expectWorksAlone(registry);
  });

  it('during updateAsync lets the frame finish', async () => {
    const registry = counters([Hold]);
    const { raised } = registry.singleton(Flags);
    registry.addSystem(Count, { phase: 'late' });
    excuseWorkers(registry);
    const pool = await poolFor(registry);
    const frame = registry.updateAsync();
    const stopped = pool.stop();
    // Longer than stop() gives an idle worker to leave.
    await pause(400);
    Atomics.store(raised, 3, 1);
    Atomics.notify(raised, 3);
    await Promise.all([frame, stopped]);
    expect(valuesOf(registry, 'n')).toEqual([1]);
    expectWorksAlone(registry);
  });

  it('from a system lets the frame finish', async () => {
    const registry = counters([Count]);
    const pool = await poolFor(registry);
    registry.addSystem(system('Quit', [], () => void pool.stop()));
    await registry.updateAsync();
    expect([valuesOf(registry, 'n'), pool.size]).toEqual([[1], 0]);
  });

  it('leaks no thread when a pool is started, stopped and started at once', async () => {
    const { living, createWorker } = trackedWorkers();
    const registry = counters([Count]);
    const first = poolFor(registry, { createWorker, workers: 2 }).then((pool) => pool.stop());
    const [second] = await Promise.all([poolFor(registry, { createWorker }), first]);
    await registry.updateAsync();
    expect(valuesOf(registry, 'thread')).toEqual([...living].map((worker) => worker.threadId));
    await second.stop();
    expect(living.size).toBe(0);
  });
});

it('uses no processor time while idle, and does not keep Node alive', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, [fileURLToPath(fixture('idle.js'))], {
    timeout: 50_000,
  });
  const { count, idleMs } = JSON.parse(stdout);
  expect(count).toBe(2);
  expect(idleMs).toBeLessThan(60);
});
