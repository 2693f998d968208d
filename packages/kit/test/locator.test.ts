import { Locator, typedKey } from 'silva-ecs/kit';
import { describe, expect, it } from 'vitest';
import { failure } from './support.ts';

describe('Locator', () => {
  class Audio {}
  class Silence extends Audio {}

  it('finds a service by class, and lets another implementation replace it', () => {
    const services = new Locator();
    services.set(Audio, new Audio());
    const silence = services.set(Audio, new Silence());
    expect(services.get(Audio)).toBe(silence);
    expect(services.has(Silence)).toBe(false);
    expect(new Locator().has(Audio)).toBe(false);
  });

  it('keeps typed keys of one name apart, and names the one that is unset', () => {
    const [first, second] = [typedKey('port'), typedKey('port')];
    const services = new Locator();
    services.set(first, 0);
    expect(services.get(first)).toBe(0);
    expect(services.tryGet(second)).toBeUndefined();
    expect(() => services.get(second)).toThrow(failure('SERVICE_MISSING', 'port'));
  });

  it('makes a service once, and stores nothing if making it throws', () => {
    const services = new Locator();
    expect(() => services.getOrSet(Audio, () => JSON.parse('{'))).toThrow(SyntaxError);
    expect(services.has(Audio)).toBe(false);
    const made = services.getOrSet(Audio, () => new Audio());
    expect(services.getOrSet(Audio, () => new Audio())).toBe(made);
  });

  it('resets some services or all, and none if a key is bad', () => {
    const services = new Locator();
    for (const key of [Audio, Silence]) services.set(key, new Silence());
    expect(() => services.reset(Audio, 'Silence')).toThrow(failure('INVALID_ARGUMENT'));
    expect(services.has(Audio)).toBe(true);
    services.reset(Audio);
    expect([services.has(Audio), services.has(Silence)]).toEqual([false, true]);
    services.reset();
    expect(services.unset(Silence)).toBe(false);
  });
});
