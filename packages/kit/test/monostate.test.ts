import { Monostate } from 'silva-ecs/kit';
import { describe, expect, it, vi } from 'vitest';
import { failure } from './support.ts';

describe('Monostate', () => {
  it('is one store behind every instance', () => {
    new Monostate().set('volume', 0.5);
    expect(new Monostate().get('volume')).toBe(0.5);
    expect(new Monostate().unset('volume')).toBe(true);
    expect(new Monostate().unset('volume')).toBe(false);
  });

  it('tells an unset key from one set to undefined', () => {
    const settings = new Monostate();
    expect(() => settings.get('constructor')).toThrow(failure('SETTING_MISSING', 'constructor'));
    expect(settings.tryGet('constructor')).toBeUndefined();
    settings.set('__proto__', undefined);
    expect([settings.has('__proto__'), settings.getOrSet('__proto__', 1)]).toEqual([true, undefined]);
  });

  it('makes a value once', () => {
    const make = vi.fn(() => 3);
    expect([new Monostate().getOrSet('lives', make), new Monostate().getOrSet('lives', make)]).toEqual([3, 3]);
    expect(make).toHaveBeenCalledOnce();
  });

  it('refuses a key that is not a string', () => {
    expect(() => new Monostate().set(1, 1)).toThrow(failure('INVALID_ARGUMENT'));
  });
});
