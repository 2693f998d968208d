import fc from 'fast-check';
import { Registry } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { Health, numbered, PAGE, Position, randomSource } from '../support.js';

/** A registry of `size` entities, less those that `dies` picks by their row. */
function withGaps(size, dies) {
  const registry = new Registry();
  registry.destroyMany(registry.createMany(size, Position).filter((_, row) => dies(row)));
  return registry;
}

const positionOfNew = (registry) => {
  const created = registry.create();
  return registry.entities().indexOf(created);
};

describe('the row of a new entity', () => {
  it('is after the last while gaps are few, and the lowest gap while they are many', () => {
    expect(positionOfNew(withGaps(170, (row) => row < 10))).toBe(160);
    const crowded = withGaps(170, (row) => row < 11);
    expect([positionOfNew(crowded), positionOfNew(crowded)]).toEqual([0, 160]);
  });

  it('is a gap and not a new page', () => {
    const registry = withGaps(PAGE - 1, (row) => row === 5);
    expect([positionOfNew(registry), positionOfNew(registry)]).toEqual([PAGE - 2, 5]);
    expect(registry.capacity()).toBe(PAGE);
  });

  it('is in a new page for a spawner, if gaps would be few with all of that page counted', () => {
    const grows = (pages, create) => {
      const registry = withGaps(pages * PAGE, (row) => row === 5);
      create(registry);
      return registry.capacity() > pages * PAGE;
    };
    const spawn = (registry) => registry.spawner(Position)();
    const create = (registry) => registry.create(Position);
    const spawnInLoop = (registry) => registry.view(Position).each((_, e) => e === 0 && spawn(registry));
    expect([grows(17, spawn), grows(16, spawn), grows(17, create), grows(17, spawnInLoop)]).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });

  it('does not count the free rows after the last as gaps', () => {
    const registry = withGaps(3 * PAGE + 7, (row) => row === 5 || row >= 100);
    expect(positionOfNew(registry)).toBe(99);
    expect(registry.capacity()).toBe(PAGE);
  });

  it('stays within what was reserved, however long entities are replaced', () => {
    const registry = new Registry();
    registry.reserve(2 * PAGE - 50, Position);
    const ids = numbered(registry, 2 * PAGE - 50);
    const { total } = registry.memory();
    const random = randomSource(1);
    for (let turn = 0; turn < 5000; turn++) {
      const slot = Math.floor(random() * ids.length);
      registry.destroy(ids[slot]);
      ids[slot] = registry.spawn().emplace(Position).id;
    }
    expect(registry.memory().total).toBe(total);
  });

  it('is the same in bulk as one by one, and takes the same pages', () => {
    const sizes = fc.constantFrom(40, 900, PAGE - 3, PAGE, PAGE + 9, 2 * PAGE + 700);
    const share = fc.double({ min: 0, max: 1, noNaN: true });
    const odds = fc.constantFrom(0, 0.01, 0.07);
    const counts = fc.constantFrom(1, 7, 60, 500, PAGE + 1);
    const property = fc.property(sizes, share, fc.nat(600), odds, counts, (size, from, length, chance, count) => {
      const [bulk, single] = [0, 1].map(() => {
        const random = randomSource(size);
        return withGaps(size, (row) => random() < chance || (row >= from * size && row < from * size + length));
      });
      const ids = bulk.createMany(count, Health);
      expect(ids).toEqual(ids.map(() => single.spawn().emplace(Health).id));
      expect(bulk.entities()).toEqual(single.entities());
      expect(ids.every((e) => bulk.get(e, Health).hp === 10)).toBe(true);
      expect([bulk.capacity(), bulk.capacity(Health)]).toEqual([single.capacity(), single.capacity(Health)]);
    });
    fc.assert(property, { seed: Number(process.env.MODEL_SEED ?? 1), numRuns: 60 * (process.env.MODEL_SCALE ?? 1) });
  });
});
