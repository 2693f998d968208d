import { array, changed, component, Registry, u8 } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { Everything, fieldsOf, PAGE, Position, sample } from '../support.js';

describe('a heap of more than 2 GiB', () => {
  it('reads, writes, tracks and moves every field type at addresses past 2 ** 31', () => {
    const registry = new Registry();
    // Memory that is reserved and never touched costs nothing.
    registry.reserve(9 * PAGE, component('Ballast', { bytes: array(u8, 65536) }));
    expect(registry.memory().total).toBeGreaterThan(2 ** 31);
    const ids = [1, 2, 3].map((n) => registry.spawn().emplace(Everything, sample(n)).emplace(Position, { x: n }).id);
    const changes = registry.view(changed(Everything));
    changes.entities();

    Object.assign(registry.get(ids[0], Everything), sample(4));
    registry.view(Everything, Position).each((all, p) => p.x === 2 && Object.assign(all, sample(5)));
    registry.view(Position).chunks((p, { start, end }) => p.y.fill(7, start, end));
    registry.sort(Position, (a, b) => b.x - a.x);

    expect(changes.entities()).toEqual([ids[1], ids[0]]);
    const seen = [];
    registry.view(Everything, Position).each((all, p, e) => seen.push([e, fieldsOf(Everything, all), p.y]));
    expect(seen).toEqual([3, 5, 4].map((n, row) => [ids[2 - row], sample(n), 7]));
    expect(fieldsOf(Everything, registry.get(ids[1], Everything))).toEqual(sample(5));
  });
});
