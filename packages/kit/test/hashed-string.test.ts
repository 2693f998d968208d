import fc from 'fast-check';
import { component, f32, Registry } from 'silva-ecs';
import { hashedString } from 'silva-ecs/kit';
import { describe, expect, it } from 'vitest';
import { COLLIDING, failure } from './support.ts';

describe('hashedString', () => {
  it('gives the published FNV-1a values, unsigned', () => {
    expect(['', 'a', 'foobar'].map(hashedString)).toEqual([0x811c9dc5, 0xe40c292c, 0xbf9cf968]);
  });

  it('hashes the UTF-8 bytes of any text', () => {
    const reference = (text) =>
      Number(
        [...Buffer.from(text)].reduce((hash, byte) => ((hash ^ BigInt(byte)) * 16777619n) % 2n ** 32n, 2166136261n),
      );
    const texts = fc.tuple(fc.string(), fc.string({ unit: 'binary' })).map((parts) => parts.join(''));
    fc.assert(
      fc.property(texts, (text) => hashedString(text) === reference(text)),
      { seed: 1, examples: [['é'], ['a🌲'], ['a\ud800'], ['\0']] },
    );
  });

  it('refuses what is not a string', () => {
    expect(() => hashedString(7)).toThrow(failure('INVALID_ARGUMENT'));
  });

  it("is a component's id", () => {
    expect(component('foobar', { x: f32 }).id).toBe(0xbf9cf968);
  });

  it('has its collisions detected by a registry, which is left as it was', () => {
    const [First, Second] = COLLIDING.map((name) => component(name, { x: f32 }));
    expect(First.id).toBe(Second.id);
    const registry = new Registry();
    const collision = failure('ID_COLLISION', '"costarring" and "liquid"');
    expect(() => registry.register(First, Second)).toThrow(collision);
    expect(registry.components()).toEqual([]);
    const entity = registry.spawn().emplace(First, { x: 1 });
    expect(() => entity.emplace(Second, { x: 2 })).toThrow(collision);
    expect(() => entity.get(Second)).toThrow(collision);
    expect(entity.get(First).x).toBe(1);
    expect(new Registry().spawn().emplace(Second, { x: 2 }).get(Second).x).toBe(2);
  });
});
