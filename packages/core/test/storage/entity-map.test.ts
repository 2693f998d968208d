import { expect, it } from 'vitest';
import { type Entity, INDEX_SPAN } from '../../src/schema/entity.js';
import { EntityMap } from '../../src/storage/entity-map.js';

it.each([4, 60, 3000])('agrees with a Map, order included, over %i slots of many versions', (slots) => {
  let state = slots;
  const random = (bound: number): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  const [map, model] = [new EntityMap(), new Map<Entity, boolean>()];
  for (let round = 0; round < 120; round++) {
    const adding = random(10);
    const [got, expected]: unknown[][] = [[], []];
    for (let steps = random(2) ? random(8) : random(1500); steps > 0; steps--) {
      const id = ([0, 1, 200, 2 ** 29 - 1][random(4)] * INDEX_SPAN + random(slots)) as Entity;
      got.push(map.get(id), map.has(id));
      expected.push(model.get(id), model.has(id));
      if (random(9) < adding) for (const each of [map, model]) each.set(id, steps % 2 === 0);
      else {
        got.push(map.delete(id));
        expected.push(model.delete(id));
      }
    }
    expect([got, map.size, map.keys()]).toEqual([expected, model.size, [...model.keys()]]);
    if (random(6) === 0) for (const each of [map, model]) each.clear();
  }
});
