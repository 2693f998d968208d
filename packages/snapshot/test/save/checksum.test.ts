import { array, component, entityIndex, f32, Registry, u8 } from 'silva-ecs';
import { checksum } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import { codecs, Player, Position, Rules, Sprite, sampleWorld, Unit, Velocity } from '../support.ts';

describe('checksum', () => {
  it('ignores the order of rows and the clock', () => {
    const registry = sampleWorld();
    const [before, order] = [checksum(registry), registry.entities().map(entityIndex)];
    registry.sort(Position, (a, b) => b.x - a.x);
    registry.update(1);
    registry.register(Velocity);
    expect(registry.entities().map(entityIndex)).not.toEqual(order);
    expect(checksum(registry)).toBe(before);
  });

  it("is format 1's for a world of several pages with gaps", () => {
    const Wide = component('Wide', { x: f32, flags: array(u8, 3) });
    const registry = new Registry();
    const entities = Array.from({ length: 10_000 }, () => registry.create());
    entities.forEach((entity, n) => {
      if (n % 7 > 0) registry.emplace(entity, Wide, { x: n / 3, flags: [n % 256, 1, n % 5] });
      if (n % 101 === 0) registry.destroy(entity);
    });
    expect(checksum(registry)).toBe('8e240f99dbb47fd5');
  });

  it('changes with every kind of content', () => {
    const registry = sampleWorld();
    const [hero, , foe] = registry.entities();
    const changes = [
      () => {},
      () => registry.create(),
      () => registry.emplace(foe, Player),
      () => registry.get(hero, Unit).path[2]++,
      () => registry.patch(hero, Unit, { name: 'Zoe' }),
      () => registry.patch(foe, Position, { y: 0 }),
      () => registry.patch(foe, Sprite, { image: new URL('file:///foe.png') }),
      () => registry.singleton(Rules).gravity++,
    ];
    const sums = changes.map((change) => {
      change();
      return checksum(registry, { codecs });
    });
    expect(new Set(sums).size).toBe(changes.length);
  });
});
