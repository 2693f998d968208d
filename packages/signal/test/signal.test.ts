import { Delegate, Signal } from 'silva-ecs/signal';
import { describe, expect, it, vi } from 'vitest';

const invalid = expect.objectContaining({ name: 'SilvaError', code: 'INVALID_ARGUMENT' });

function setUp() {
  const signal = new Signal();
  const log: string[] = [];
  return {
    signal,
    sink: signal.sink,
    log,
    says: (word: string) => () => void log.push(word),
    heard() {
      signal.publish();
      return log.splice(0).join('');
    },
  };
}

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

describe('Sink', () => {
  it('holds each pair once, and disconnects by pair or by owner', () => {
    const { signal, sink } = setUp();
    const [a, b, owner] = [() => {}, () => {}, {}];
    sink.connect(a);
    sink.connect(a, owner);
    sink.connect(a, owner);
    sink.connect(b, owner);
    expect(signal.size).toBe(3);
    sink.disconnect(a);
    expect([signal.size, sink.empty]).toEqual([2, false]);
    sink.disconnectOwner(owner);
    expect(sink.empty).toBe(true);
  });

  it('ignores a stale connection to a pair that was connected anew', () => {
    const { sink, says, heard } = setUp();
    const a = says('a');
    const stale = sink.connect(a);
    stale.release();
    const fresh = sink.connect(a);
    stale.release();
    expect(heard()).toBe('a');
    fresh[Symbol.dispose]();
    expect(heard()).toBe('');
  });

  it('connects ahead of a function, an owner or all, and last when the mark is absent', () => {
    const { sink, says, heard } = setUp();
    const [a, owner] = [says('a'), {}];
    sink.connect(a);
    sink.connect(says('b'), owner);
    sink.before(owner).connect(says('c'));
    sink.before(a).connect(says('d'));
    sink.before().connect(says('e'));
    sink.before({}).connect(says('f'));
    expect(heard()).toBe('edacbf');
  });

  it('calls a once listener once, even if it publishes', () => {
    const { signal, sink } = setUp();
    const listener = vi.fn(() => signal.publish());
    sink.once(listener);
    signal.publish();
    expect(listener).toHaveBeenCalledOnce();
  });

  it('keeps a pair that both connect and once hold', () => {
    const { sink, says, heard } = setUp();
    const [a, b] = ['a', 'b'].map(says);
    sink.once(a);
    sink.connect(a);
    sink.connect(b);
    sink.once(b);
    expect([heard(), heard()]).toEqual(['ab', 'ab']);
  });

  it('refuses arguments of the wrong type, and changes nothing', () => {
    const { signal, sink, says, heard } = setUp();
    sink.connect(says('a'));
    expect(() => sink.connect(undefined as never)).toThrow(invalid);
    expect(() => sink.connect(says('b'), 1 as never)).toThrow(invalid);
    expect(() => sink.disconnect(null as never)).toThrow(invalid);
    expect(() => sink.disconnectOwner(undefined as never)).toThrow(invalid);
    expect(() => sink.before('a' as never)).toThrow(invalid);
    expect(() => signal.collect(1 as never)).toThrow(invalid);
    expect(() => new Signal(1 as never)).toThrow(invalid);
    expect(heard()).toBe('a');
  });
});

describe('Delegate', () => {
  function times(this: { factor: number }, n: number) {
    return this.factor * n;
  }

  it('calls what it was last bound to', () => {
    const delegate = new Delegate<[number], number>(times, { factor: 2 });
    expect(delegate.call(4)).toBe(8);
    delegate.connect(times, { factor: 3 });
    expect(delegate.call(4)).toBe(12);
  });

  it('equals a delegate with the same function and owner', () => {
    const owner = { factor: 2 };
    const delegate = new Delegate(times, owner);
    const others = [new Delegate(times, owner), new Delegate(times, { factor: 2 }), new Delegate<[number], number>()];
    expect(others.map((other) => delegate.equals(other))).toEqual([true, false, false]);
  });

  it('refuses a call while empty, and arguments of the wrong type', () => {
    const delegate = new Delegate(() => {}, {});
    delegate.reset();
    expect([delegate.empty, delegate.equals(new Delegate())]).toEqual([true, true]);
    expect(() => delegate.call()).toThrow(expect.objectContaining({ code: 'DELEGATE_EMPTY' }));
    expect(() => new Delegate(undefined, {})).toThrow(invalid);
    expect(() => delegate.equals({} as never)).toThrow(invalid);
  });
});
