import { Emitter } from 'silva-ecs/signal';
import { expect, it, vi } from 'vitest';

class Loader extends Emitter<{ progress: [percent: number]; done: [] }> {}

it('routes by name, with the owner as this', () => {
  const [loader, progress, done, owner] = [new Loader(), vi.fn(), vi.fn(), {}];
  loader.on('progress', progress, owner);
  loader.on('done', done);
  loader.publish('progress', 50);
  expect([progress.mock.calls, done.mock.calls]).toEqual([[[50]], []]);
  expect(progress.mock.contexts[0]).toBe(owner);
});

it('lets a once listener sign up again from its own call', () => {
  const loader = new Loader();
  const seen: number[] = [];
  const listener = (percent: number) => {
    if (seen.push(percent) < 2) loader.once('progress', listener);
  };
  loader.once('progress', listener);
  for (const percent of [1, 2, 3]) loader.publish('progress', percent);
  expect(seen).toEqual([1, 2]);
});

it('disconnects a pair, a name or everything', () => {
  const [loader, a, b, c] = [new Loader(), vi.fn(), vi.fn(), vi.fn()];
  loader.once('progress', a);
  loader.on('progress', b);
  loader.on('done', c);
  for (const off of [() => loader.off('progress', a), () => loader.off('progress'), () => loader.off()]) {
    off();
    loader.publish('progress', 1);
    loader.publish('done');
  }
  expect([a, b, c].map((listener) => listener.mock.calls.length)).toEqual([0, 1, 2]);
});

it('keeps a new listener when an old connection is released again', () => {
  const [loader, listener] = [new Loader(), vi.fn()];
  const old = loader.on('done', listener);
  old.release();
  loader.on('done', listener);
  old.release();
  loader.publish('done');
  expect(listener).toHaveBeenCalledOnce();
});

it('refuses an undefined name or listener, and disconnects nobody', () => {
  const [loader, listener] = [new Loader(), vi.fn()];
  const invalid = expect.objectContaining({ code: 'INVALID_ARGUMENT' });
  loader.on('done', listener);
  expect(() => loader.off(undefined as never)).toThrow(invalid);
  expect(() => loader.off('done', undefined as never)).toThrow(invalid);
  expect(() => loader.on('done', undefined as never)).toThrow(invalid);
  expect(() => loader.publish(undefined as unknown as 'done')).toThrow(invalid);
  loader.publish('done');
  expect(listener).toHaveBeenCalledOnce();
});
