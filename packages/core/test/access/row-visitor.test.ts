import { changed, component, f64, optional, Registry, read, without } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { Frozen, Gravity, growHeap, Health, numbered, PAGE, Position, Velocity } from '../support.js';

/** A loop is compiled again once it has passed 16,384 words: in the 64th pass over two full pages. */
const PASSES = 70;

function twoPages() {
  const registry = new Registry();
  return [registry, numbered(registry, 2 * PAGE)];
}

const valuesOf = (registry, ids, field) => new Set(ids.map((e) => registry.get(e, Position)[field]));

describe('a loop that becomes hot', () => {
  it('passes the same arguments before, across and after the switch', () => {
    const [registry, ids] = twoPages();
    for (const e of ids) if (e % 3 === 0) registry.emplace(e, Health, { hp: e });
    for (const e of ids) if (e % 50 === 7) registry.emplace(e, Frozen);
    const view = registry.view(Position, optional(read(Health)), read(Gravity), without(Frozen));
    let wrong = 0;
    for (let pass = 0; pass < PASSES; pass++) {
      view.each((p, health, { g }, e) => {
        if (p.x !== e || health?.hp !== (e % 3 === 0 ? e : undefined) || g !== 9.8) wrong++;
        p.y += 1;
      });
    }
    expect(wrong).toBe(0);
    expect(ids.filter((e) => registry.get(e, Position).y !== (e % 50 === 7 ? 0 : PASSES))).toEqual([]);
  });

  it('calls the closure that it is given, not an earlier one of the same text, in its own registry', () => {
    const worlds = [twoPages(), twoPages()];
    const add = (registry, step) =>
      registry.view(Position).each((p) => {
        p.y += step;
      });
    for (let pass = 1; pass <= PASSES; pass++) for (const n of [0, 1]) add(worlds[n][0], n === 0 ? pass : -1);
    expect(worlds.map((world) => [...valuesOf(...world, 'y')])).toEqual([[(PASSES * (PASSES + 1)) / 2], [-PASSES]]);
  });

  /** Runs one callback until it is hot, and then once more with `act` at the tenth entity. Returns who was visited. */
  function hotPass(registry, act) {
    let visited = [];
    for (let pass = 0; pass <= PASSES; pass++) {
      visited = [];
      registry.view(Position, optional(Velocity)).each((p, v, e) => {
        if (pass === PASSES && visited.length === 9) act();
        visited.push(e);
        p.y += 1;
        if (v) v.x += 1;
      });
    }
    return visited;
  }

  it('skips the destroyed and the newborn', () => {
    const [registry, ids] = twoPages();
    const visited = hotPass(registry, () => {
      registry.destroyMany([ids[10], ids[PAGE + 1]]);
      registry.createMany(5, Position);
    });
    expect(visited).toEqual(ids.filter((e) => e !== ids[10] && e !== ids[PAGE + 1]));
  });

  it('reaches memory that the heap gains meanwhile', () => {
    const [registry, ids] = twoPages();
    const visited = hotPass(registry, () => {
      growHeap(registry);
      for (const e of [ids[10], ids[PAGE]]) registry.emplace(e, Velocity, { x: 5 });
    });
    expect(visited).toEqual(ids);
    expect([...valuesOf(registry, ids, 'y')]).toEqual([PASSES + 1]);
    expect([ids[10], ids[PAGE]].map((e) => registry.get(e, Velocity).x)).toEqual([6, 6]);
  });

  it('records its writes from the moment that tracking begins', () => {
    const [registry, ids] = twoPages();
    let changes = null;
    hotPass(registry, () => {
      changes = registry.view(changed(Position));
      changes.entities();
    });
    expect(changes.entities()).toEqual(ids.slice(9));
  });
});

describe('a loop with many arguments', () => {
  it('tracks each of 40 writable components apart from the others', () => {
    const registry = new Registry();
    const all = Array.from({ length: 40 }, (_, n) => component(`C${n}`, { v: f64 }));
    const ids = registry.createMany(40, ...all);
    const changes = [0, 31, 32, 39].map((n) => registry.view(changed(all[n])));
    for (const view of changes) view.entities();
    registry.view(...all).each((...args) => {
      args[args[40]].v = 1;
    });
    expect(changes.map((view) => view.entities())).toEqual([0, 31, 32, 39].map((n) => [ids[n]]));
  });

  it('tracks a late argument whose tracking begins after that of another late one', () => {
    const registry = new Registry();
    const all = Array.from({ length: 40 }, (_, n) => component(`C${n}`, { v: f64 }));
    const ids = registry.createMany(2, ...all);
    for (const n of [33, 36]) {
      const changes = registry.view(changed(all[n]));
      changes.entities();
      registry.view(...all).each((...args) => {
        args[n].v = 1;
      });
      expect(changes.entities()).toEqual(ids);
    }
  });
});
