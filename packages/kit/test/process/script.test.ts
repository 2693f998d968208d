import { Process, ProcessScheduler, waitFor } from 'silva-ecs/kit';
import { describe, expect, it, vi } from 'vitest';
import { deferred, failure, settled, thrownBy } from '../support.ts';

function start(body, hooks) {
  const scheduler = new ProcessScheduler();
  const process = scheduler.attach(body, hooks);
  const statusAfter = (dt = 0) => {
    scheduler.update(dt);
    return process.status;
  };
  return { scheduler, process, statusAfter };
}

describe('a generator process', () => {
  it('takes one step an update, receives dt, and succeeds by returning', () => {
    const seen = [];
    function* steps() {
      seen.push(yield, yield);
    }
    for (const body of [steps, steps()]) {
      expect([1, 2, 3].map(start(body).statusAfter)).toEqual(['running', 'running', 'succeeded']);
    }
    expect(seen).toEqual([2, 3, 2, 3]);
  });

  it('waits for a time, without an extra update for rounding, and not while paused', () => {
    const { process, statusAfter } = start(function* () {
      yield 1;
    });
    statusAfter(5);
    process.pause();
    statusAfter(5);
    process.resume();
    expect(Array(10).fill(0.1).map(statusAfter).indexOf('succeeded')).toBe(9);
  });

  it('waits for a condition', () => {
    let open = false;
    const { statusAfter } = start(function* () {
      yield () => open;
    });
    expect([statusAfter(), statusAfter()]).toEqual(['running', 'running']);
    open = true;
    expect(statusAfter()).toBe('succeeded');
  });

  it('waits for a promise, and resumes with its value only in an update', async () => {
    const { promise, resolve } = deferred();
    let value = 0;
    const { statusAfter } = start(function* () {
      value = yield* waitFor(promise);
    });
    expect([statusAfter(), statusAfter()]).toEqual(['running', 'running']);
    resolve(42);
    await settled();
    expect(value).toBe(0);
    expect([statusAfter(), value]).toEqual(['succeeded', 42]);
  });

  it('has a rejection thrown at its yield', async () => {
    const { process, statusAfter } = start(function* (_, self) {
      try {
        yield Promise.reject('offline');
      } catch (error) {
        self.fail(error);
      }
    });
    process.failed = vi.fn();
    statusAfter();
    await settled();
    expect(statusAfter()).toBe('failed');
    expect(process.failed).toHaveBeenCalledExactlyOnceWith('offline');
  });

  it.each(['outside', 'inside'])('runs finally blocks before the hook when aborted from %s', async (from) => {
    const log = [];
    const { promise, reject } = deferred();
    const { process, statusAfter } = start(
      function* (_, self) {
        try {
          if (from === 'inside') self.abort();
          yield promise;
          log.push('resumed');
        } finally {
          log.push('finally');
        }
      },
      { aborted: () => log.push('aborted') },
    );
    statusAfter();
    process.abort();
    reject(new Error('too late to matter'));
    await settled();
    expect([statusAfter(), log]).toEqual(['aborted', ['finally', 'aborted']]);
  });

  it.each([['soon'], [-1], [Number.NaN], [null]])('fails when it yields %s', (wait) => {
    const { process, statusAfter } = start(function* () {
      yield wait;
    });
    expect(thrownBy(statusAfter).cause).toEqual(failure('INVALID_ARGUMENT'));
    expect(process.status).toBe('failed');
  });

  it('fails as the update method of a class, which could never resume it', () => {
    class Walk extends Process {
      *update() {}
    }
    expect(start(new Walk()).statusAfter).toThrow(failure('PROCESS_FAILED', 'a plain update method'));
  });

  it('fails when it is async', () => {
    expect(start(async function* () {}).statusAfter).toThrow(failure('PROCESS_FAILED', 'not an async one'));
  });
});

it('calls an async function once, and ends with its promise', async () => {
  const body = vi.fn(async () => {});
  const { statusAfter } = start(body);
  expect([statusAfter(), statusAfter()]).toEqual(['running', 'running']);
  await settled();
  expect(statusAfter()).toBe('succeeded');
  expect(body).toHaveBeenCalledOnce();
});
