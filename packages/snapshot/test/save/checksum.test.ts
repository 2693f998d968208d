import { entityIndex } from 'silva-ecs';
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
