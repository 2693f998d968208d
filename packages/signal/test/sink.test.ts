import { Signal } from 'silva-ecs/signal';
import { describe, expect, it, vi } from 'vitest';
import { invalid, setUp } from './support.ts';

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

describe('before, with a function and an owner', () => {
  it('connects ahead of that pair, or last while there is none', () => {
    const signal = new Signal();
    const log: string[] = [];
    function say(this: { name: string }): void {
      log.push(this.name);
    }
    const [a, b, absent] = ['a', 'b', 'absent'].map((name) => ({ name }));
    signal.sink.connect(() => log.push('also b'), b);
    signal.sink.connect(say, a);
    signal.sink.connect(say, b);
    signal.sink.before(say, absent).connect(() => log.push('last'));
    signal.sink.before(say, b).connect(() => log.push('between'));
    signal.publish();
    expect(log).toEqual(['also b', 'a', 'between', 'b', 'last']);
  });

  it('takes an undefined owner for the pair that has none, as disconnect does', () => {
    const signal = new Signal();
    const log: string[] = [];
    function say(this: { name: string } | undefined): void {
      log.push(this?.name ?? 'none');
    }
    signal.sink.connect(say, { name: 'owned' });
    signal.sink.connect(say);
    signal.sink.before(say, undefined).connect(() => log.push('between'));
    signal.sink.before(say).connect(() => log.push('first'));
    signal.publish();
    expect(log).toEqual(['first', 'owned', 'between', 'none']);
  });
});

describe('clear', () => {
  it('refuses one of its listeners, and ignores what else a caller passes', () => {
    const signal = new Signal();
    const [listener, owner] = [() => {}, {}];
    signal.sink.connect(listener, owner);
    expect(() => signal.sink.clear(listener)).toThrow('use disconnect()');
    expect(signal.size).toBe(1);
    signal.sink.clear(owner);
    expect(signal.size).toBe(0);
  });
});
