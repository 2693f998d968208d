import { Signal } from 'silva-ecs/signal';
import { describe, expect, it } from 'vitest';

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
});
