import { describe, expect, it } from 'vitest';
import { component, i32, Registry } from '../../src/index.js';

const Count = component('Count', { n: i32 });
const Marked = component('Marked');

describe('the iterator of a view', () => {
  it('has no value once it is done, and stays done while another loop uses its list', () => {
    const registry = new Registry();
    const ids = registry.createMany(2, Count);
    const first = registry.view(Count)[Symbol.iterator]();
    const steps = [first.next(), first.next(), first.next()];
    expect(steps.map(({ done, value }) => [done, value?.[0]])).toEqual([
      [false, ids[0]],
      [false, ids[1]],
      [true, undefined],
    ]);
    const second = registry.view(Count)[Symbol.iterator]();
    expect([first.next().done, first.return?.().done]).toEqual([true, true]);
    const marked = registry.createMany(2, Marked);
    expect(Array.from(registry.view(Marked), ([entity]) => entity)).toEqual(marked);
    expect(Array.from(second, ([entity]) => entity)).toEqual(ids);
    expect(registry.view(Count, Marked)[Symbol.iterator]().next().value).toBeUndefined();
  });

  it.each([100, 4096, 9000])('visits %d entities with gaps in order, around loops of its own', (count) => {
    const registry = new Registry();
    const ids = registry.createMany(count, Count);
    for (const n of [3, 70, count - 1]) registry.destroy(ids[n]);
    const view = registry.view(Count);
    const expected = view.entities();
    const visited: number[] = [];
    for (const [entity] of view) {
      if (visited.push(entity) % 2000 !== 1) continue;
      expect(Array.from(view, ([inner]) => inner)).toEqual(expected);
      expect(Array.from(registry.view(Marked))).toEqual([]);
    }
    expect(visited).toEqual(expected);
  });
});
