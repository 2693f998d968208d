import { Signal } from 'silva-ecs/signal';
import { describe, expect, it } from 'vitest';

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
