import { component, f32, f64, object, Registry } from 'silva-ecs';
import { checksum, restore, snapshot } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import {
  ALL,
  codecs,
  contentsOf,
  expectError,
  hex,
  Player,
  Position,
  Rules,
  Sprite,
  sampleWorld,
  Unit,
  Velocity,
} from '../support.ts';

describe('snapshot', () => {
  it('returns an unshared array that fills its buffer', () => {
    const bytes = snapshot(sampleWorld(), { codecs });
    expect(bytes.buffer).toBeInstanceOf(ArrayBuffer);
    expect(bytes.length).toBe(bytes.buffer.byteLength);
  });

  it('gives equal bytes whatever dead rows held, and whichever components were registered', () => {
    const build = (secret, ...registered) => {
      const registry = new Registry();
      registry.register(...registered);
      const [first, second, third] = registry.createMany(3, Position, Unit);
      for (const id of [first, second, third])
        registry.replace(id, Unit, { name: secret, path: [secret.length, 1, 1] });
      registry.replace(first, Unit, { name: 'a' });
      registry.destroy(second);
      registry.remove(third, Unit);
      return hex(snapshot(registry));
    };
    expect(build('hunter2', Velocity, Unit, Position)).toBe(build('xyzzy plugh', Position));
  });

  it('gives one spelling to every NaN and to every true', () => {
    const Odd = component('Odd', { single: f32, double: f64 });
    const build = (payload) => {
      const registry = new Registry();
      registry.createMany(100, Odd, Unit);
      registry.view(Odd, Unit).chunks(({ single, double }, { awake }) => {
        new Uint32Array(single.buffer, single.byteOffset).fill(0xffc00000 + payload, 13, 99);
        new Uint32Array(double.buffer, double.byteOffset).set([payload, 0xfff00000]);
        awake[0] = payload;
      });
      return registry;
    };
    expect(hex(snapshot(build(1)))).toBe(hex(snapshot(build(9))));
    expect(checksum(build(1))).toBe(checksum(build(9)));
  });

  it('saves only what the options choose', () => {
    const source = sampleWorld();
    const [hero, , foe] = source.entities();
    const registry = new Registry();
    restore(
      registry,
      snapshot(source, { only: [Position, Player, Rules], except: [Player], entities: [foe, hero] }),
      ALL,
    );
    expect(contentsOf(registry)).toEqual([
      [hero, { Position: [Math.fround(0.1), -2.5] }],
      [foe, { Position: [Infinity, -0] }],
    ]);
    expect(registry.singleton(Rules).title).toBe('Glade');
  });

  it('asks for a codec, unless the component is left out or nobody has it', () => {
    const registry = sampleWorld();
    expectError(() => snapshot(registry), 'CODEC_MISSING', /Sprite\.image.*except/);
    const without = snapshot(registry, { except: [Sprite] });
    registry.clear(Sprite);
    expect(snapshot(registry).length).toBeLessThanOrEqual(without.length);
  });

  it.each([
    ['throws', () => JSON.parse('{'), /Box\.it failed to encode/],
    ['returns what JSON would lose', () => ({ size: new Map() }), /instance of a class/],
    ['returns what has a toJSON of its own', () => ({ when: new Date(0) }), /instance of a class/],
    ['changes the registry', (registry) => registry.create(), /changed the registry/],
  ])('names a codec that %s', (_, encode, message) => {
    const registry = new Registry();
    registry.spawn().emplace(component('Box', { it: object() }), { it: registry });
    expectError(
      () => snapshot(registry, { codecs: { Box: { it: { encode, decode: Object } } } }),
      'CODEC_FAILED',
      message,
    );
  });

  it('refuses a value that could not be loaded again', () => {
    const registry = new Registry();
    registry.createMany(1, Unit);
    registry.view(Unit).chunks(({ mood }) => mood.fill(3));
    expectError(() => snapshot(registry), 'INVALID_VALUE', /Unit\.mood holds 3/);
  });

  it('refuses wrong arguments', () => {
    const registry = new Registry();
    expectError(() => snapshot({}), 'INVALID_ARGUMENT', /Registry/);
    expectError(() => snapshot(registry, { exclude: [] }), 'INVALID_ARGUMENT', /"exclude"/);
    expectError(() => snapshot(registry, { only: ['Position'] }), 'INVALID_ARGUMENT', /"Position"/);
    expectError(() => snapshot(registry, { entities: [5] }), 'ENTITY_DEAD');
  });
});
