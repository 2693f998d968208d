import { entityIndex, SilvaError } from 'silva-ecs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Audit, Count, Counter, Fault, Misbehave, Veto } from '../fixtures/systems.js';
import {
  counters,
  excuseWorkers,
  ignoreScopeWarnings,
  METHODS,
  pause,
  poolFor,
  ROWS,
  trackedWorkers,
  valuesOf,
} from '../support.ts';

ignoreScopeWarnings();

const TIMEOUT_MS = 1500;

/** Checks that workers run a whole frame, and that nothing of a failed one turns up in it. */
async function expectRecovery(registry) {
  registry.singleton(Fault).kind = 'none';
  for (const id of registry.entities()) registry.replace(id, Counter);
  registry.addSystem(Count);
  excuseWorkers(registry);
  registry.update();
  await registry.updateAsync();
  expect([valuesOf(registry, 'n'), registry.alive]).toEqual([[2], ROWS]);
  expect(valuesOf(registry, 'thread')).not.toContain(0);
}

describe.each(METHODS)('by %s', (_, frame) => {
  async function fail(kind, options = {}) {
    const registry = counters([Misbehave]);
    const pool = await poolFor(registry, options);
    registry.singleton(Fault).kind = kind;
    const error = await frame(registry).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SilvaError);
    return { registry, pool, error };
  }

  it("reports a worker's error with its class, properties, cause and stack", async () => {
    const { registry, error } = await fail('throw');
    expect(error).toMatchObject({
      code: 'SYSTEM_FAILED',
      message: expect.stringMatching(/Misbehave failed on entity \d+v\d+: out of luck/),
    });
    expect(error.cause).toBeInstanceOf(RangeError);
    expect(error.cause).toMatchObject({
      luck: -1,
      cause: { message: 'deeper' },
      stack: expect.stringContaining('fixtures/systems.js'),
    });
    await expectRecovery(registry);
  });

  it.each([
    ['throwValue', { luck: -1 }],
    ['throwLoop', { message: 'knotted' }],
    ['misuse', { name: 'SilvaError', code: 'UNKNOWN_FIELD' }],
  ])('carries back what it can of %s', async (kind, cause) => {
    expect((await fail(kind)).error).toMatchObject({ code: 'SYSTEM_FAILED', cause });
  });

  it('reports the failure that one thread would have met first', async () => {
    // Veto is in the first stage and Audit in the second, though Audit runs earlier in order.
    const registry = counters([Count, Audit, Veto]);
    const ids = registry.entities();
    for (const row of [700, 701, 1900]) registry.get(ids[row], Counter).n = -row;
    await poolFor(registry, { workers: 2 });
    await expect(frame(registry)).rejects.toThrow(new RegExp(`Audit failed on entity ${entityIndex(ids[700])}v.*-699`));
  });

  it('replaces the workers when one exits in a range', async () => {
    const { living, createWorker } = trackedWorkers();
    const { registry, pool, error } = await fail('exit', { createWorker, workers: 2, timeoutMs: TIMEOUT_MS });
    expect(error).toMatchObject({ code: 'WORKER_LOST', message: expect.stringContaining('Misbehave') });
    await expectRecovery(registry);
    expect([pool.size, living.size]).toEqual([2, 2]);
  });

  it('ends a worker that spins, so that it writes no more', async () => {
    const { registry, error } = await fail('spin', { timeoutMs: TIMEOUT_MS });
    expect(error).toMatchObject({ code: 'WORKER_LOST', message: expect.stringMatching(/1500 ms.*Misbehave/) });
    const counts = valuesOf(registry, 'n');
    expect(counts).toHaveLength(2);
    await pause(100);
    expect(valuesOf(registry, 'n')).toEqual(counts);
    await expectRecovery(registry);
  });

  it('refuses update from a system, and the next frame works', async () => {
    const registry = counters([Misbehave]);
    registry.addSystem('Again', () => registry.update());
    await poolFor(registry);
    await expect(frame(registry)).rejects.toMatchObject({ code: 'SYSTEM_FAILED', cause: { code: 'REGISTRY_BUSY' } });
    registry.removeSystem('Again');
    await expectRecovery(registry);
  });
});

it('replaces a worker that died between frames, with no error', async () => {
  const { living, createWorker } = trackedWorkers();
  const registry = counters([]);
  await poolFor(registry, { createWorker });
  await [...living][0].terminate();
  await expectRecovery(registry);
});

it('goes on without workers, and says why, when they cannot be replaced', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const state = { broken: false };
  const { living, createWorker } = trackedWorkers(state);
  const registry = counters([Count]);
  const pool = await poolFor(registry, { createWorker });
  warn.mockClear();
  state.broken = true;
  excuseWorkers(registry);
  await [...living][0].terminate();
  await registry.updateAsync();
  registry.update();
  expect([valuesOf(registry, 'n'), pool.size, warn.mock.calls.length]).toEqual([[2], 0, 1]);
  expect(pool.reason).toContain('broken on purpose');
  expect(registry.explain()[0].placement).toBe('main');
});
