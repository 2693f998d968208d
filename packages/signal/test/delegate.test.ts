import { Delegate } from 'silva-ecs/signal';
import { describe, expect, it } from 'vitest';
import { invalid } from './support.ts';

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
