import { Signal } from 'silva-ecs/signal';
import { describe, expect, it, vi } from 'vitest';
import { setUp } from './support.ts';

describe('Signal', () => {
  it('passes its arguments, with the owner as this', () => {
    const signal = new Signal<[number, string]>();
    const [listener, owner] = [vi.fn(), {}];
    signal.sink.connect(listener, owner);
    signal.publish(1, 'a');
    expect(listener.mock.calls).toEqual([[1, 'a']]);
    expect(listener.mock.contexts[0]).toBe(owner);
  });

  it('holds a listener connected during a publish for the next, and passes over one disconnected', () => {
    const { sink, says, heard } = setUp();
    const [a, b, c] = ['a', 'b', 'c'].map(says);
    sink.once(() => {
      sink.connect(c);
      sink.disconnect(a);
    });
    sink.connect(a);
    sink.connect(b);
    expect([heard(), heard()]).toEqual(['b', 'bc']);
  });

  it.each([new Error('first'), undefined])('runs every listener, then rethrows the first error: %s', (first) => {
    const { signal, sink, says, log, heard } = setUp();
    for (const error of [first, new Error('second')]) {
      sink.once(() => {
        throw error;
      });
    }
    sink.connect(says('a'));
    const caught: unknown[] = [];
    try {
      signal.publish();
    } catch (error) {
      caught.push(error);
    }
    expect([caught, log.splice(0), heard()]).toEqual([[first], ['a'], 'a']);
  });

  it('collects results until the collector returns true', () => {
    const signal = new Signal<[number], number>();
    const last = vi.fn(() => 0);
    for (const listener of [(n: number) => n + 1, (n: number) => n * 2, last]) signal.sink.connect(listener);
    const results: number[] = [];
    signal.collect((result) => results.push(result) === 2, 5);
    expect(last).not.toHaveBeenCalled();
    signal.collect((result) => results.push(result), 1);
    expect(results).toEqual([6, 10, 2, 2, 0]);
  });

  it('reports each change of size, and nothing else', () => {
    const sizes: number[] = [];
    const signal = new Signal((size) => sizes.push(size));
    const [a, b] = [() => {}, () => {}];
    signal.sink.connect(a);
    signal.sink.connect(a);
    signal.sink.disconnect(b);
    signal.sink.once(b);
    signal.publish();
    signal.sink.before().connect(b);
    signal.sink.clear();
    signal.sink.clear();
    expect(sizes).toEqual([1, 2, 1, 2, 0]);
  });
});
