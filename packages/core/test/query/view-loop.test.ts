import { optional, Registry, system, without } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { Everything, Frozen, Gravity, growHeap, loops, numbered, PAGE, Position, Velocity } from '../support.js';

/** Entities with a gap after each, so that a chunk is one entity too. Those from the 64th on are in a second page. */
function spaced(count = 100) {
  const registry = new Registry();
  const ids = registry.createMany(count * 64).filter((e) => e % 64 === 0);
  for (const e of ids) registry.emplace(e, Position, { x: e });
  return { registry, ids, view: registry.view(Position, without(Frozen)) };
}

describe.each(Object.entries(loops))('a loop by %s', (_, loop) => {
  /** Who is visited when `act` runs at the first entity. */
  function visitedAfter(view, act) {
    const visited = [];
    loop(view, (e) => visited.push(e) === 1 && act());
    return visited;
  }

  it.each([
    ['is destroyed', (registry, e) => registry.destroy(e)],
    ['loses a component', (registry, e) => registry.remove(e, Position)],
    ['gains an excluded one', (registry, e) => registry.emplace(e, Frozen)],
    ['gives its row to a newborn', (registry, e) => [registry.destroy(e), registry.spawn().emplace(Position)]],
  ])('skips an entity that %s before its turn', (_, end) => {
    const { registry, ids, view } = spaced();
    const gone = [ids[1], ids[5], ids[70]];
    const visited = visitedAfter(view, () => gone.map((e) => end(registry, e)));
    expect(visited).toEqual(ids.filter((e) => !gone.includes(e)));
  });

  it('visits none of the entities created meanwhile, and all of them next time', () => {
    const { registry, ids, view } = spaced();
    registry.destroyMany(registry.orphans());
    expect(visitedAfter(view, () => registry.createMany(3 * PAGE, Position))).toEqual(ids);
    expect(visitedAfter(view, () => {})).toHaveLength(ids.length + 3 * PAGE);
  });

  it('visits once an entity whose component is removed and added again', () => {
    const { registry, ids, view } = spaced();
    const visited = [];
    loop(view, (e) => {
      visited.push(e);
      for (const each of [ids[0], e, ids[80]]) {
        registry.remove(each, Position);
        registry.emplace(each, Position);
      }
    });
    expect(visited).toEqual(ids);
  });

  it('ends when the registry is cleared and refilled', () => {
    const { registry, ids, view } = spaced();
    expect(visitedAfter(view, () => [registry.clear(), numbered(registry, 2 * PAGE)])).toEqual([ids[0]]);
    expect([view.count(), registry.capacity(Position) <= 3 * PAGE]).toEqual([2 * PAGE, true]);
  });

  it('can destroy each entity at its turn, and the empty pages are freed by its end', () => {
    const { registry, ids, view } = spaced();
    const visited = [];
    loop(view, (e) => [visited.push(e), registry.destroy(e)]);
    expect([visited, registry.capacity(Position)]).toEqual([ids, 0]);
  });

  it.each(Object.entries(loops))('holds one by %s over the same view', (_, inner) => {
    const { registry, ids, view } = spaced(4);
    const pairs = [];
    loop(view, (a) =>
      inner(view, (b) => {
        pairs.push([a, b]);
        if (a === ids[0] && b === ids[1]) registry.destroy(ids[2]);
      }),
    );
    const rest = [ids[0], ids[1], ids[3]];
    expect(pairs).toEqual(rest.flatMap((a) => rest.map((b) => [a, b])));
  });

  it.each([
    ['pack', (registry) => registry.pack()],
    ['shrinkToFit', (registry) => registry.shrinkToFit()],
    ['sort', (registry) => registry.sort(Position, (a, b) => b.x - a.x)],
    ['a new group', (registry) => registry.group(Position)],
    ['update', (registry) => [registry.addSystem(system('Idle', [Position], () => {})), registry.update()]],
  ])('visits everyone once in spite of %s', (_, move) => {
    const { registry, ids, view } = spaced();
    expect(visitedAfter(view, () => move(registry))).toEqual(ids);
    expect(ids.map((e) => registry.get(e, Position).x)).toEqual(ids);
  });

  it('leaves nothing open when its body throws', () => {
    const { registry, ids, view } = spaced();
    const fail = () => {
      registry.pack();
      throw new Error('body');
    };
    expect(() => visitedAfter(view, fail)).toThrow('body');
    expect([registry.capacity(Position), visitedAfter(view, () => {})]).toEqual([PAGE, ids]);
  });
});

describe('the heap growing inside a loop', () => {
  const bodies = {
    each: (view, body) => view.each((p, v, gravity, e) => body(e, p, v, gravity)),
    'for…of': (view, body) => {
      for (const args of view) body(...args);
    },
    chunks: (view, body) =>
      view.chunks((p, v, gravity, { start, entities }) => {
        const row = (columns) => ({
          get y() {
            return columns.y[start];
          },
          set y(value) {
            columns.y[start] = value;
          },
        });
        body(entities[start], row(p), v && row(v), gravity);
      }),
  };

  it.each(Object.entries(bodies))('loses no visit and no write of %s, also in the new memory', (_, loop) => {
    const { registry, ids } = spaced();
    const late = [ids[3], ids[63], ids[64], ids[99]];
    const visited = [];
    loop(registry.view(Position, optional(Velocity), Gravity), (e, p, v, gravity) => {
      if ([ids[2], ids[63], ids[70]].includes(e)) growHeap(registry);
      if (e === ids[2]) for (const each of late) registry.emplace(each, Velocity, { y: 5 });
      visited.push(e);
      p.y += 1;
      gravity.g = visited.length;
      if (v) v.y += 1;
    });
    expect([visited, registry.singleton(Gravity).g]).toEqual([ids, 100]);
    expect(ids.filter((e) => registry.get(e, Position).y !== 1)).toEqual([]);
    expect(late.map((e) => registry.get(e, Velocity).y)).toEqual([6, 6, 6, 6]);
  });

  it('resumes each within a word of rows, and reaches new memory from there', () => {
    const registry = new Registry();
    const ids = numbered(registry, 100);
    const seen = [];
    registry.view(Position, optional(Velocity)).each((p, v) => {
      if (p.x === 40) {
        // A block of the old memory would do for a cursor that had not been renewed.
        registry.reserve(40 * PAGE, Position);
        registry.emplace(ids[41], Velocity, { x: 7 });
      }
      seen.push(v ? v.x : p.x);
    });
    expect(seen).toEqual(ids.map((e) => (e === 41 ? 7 : e)));
  });
});

describe('each and chunks', () => {
  it.each(['each', 'chunks'])('make pack and sort wait for the outermost %s to end', (kind) => {
    const { registry, ids, view } = spaced();
    const orders = [];
    loops[kind](view, (e) => {
      if (e !== ids[0]) return;
      loops[kind](view, (inner) => inner === e && [registry.pack(), registry.sort(Position, (a, b) => b.x - a.x)]);
      orders.push([registry.capacity(Position), view.first()]);
    });
    expect([...orders, [registry.capacity(Position), view.first()]]).toEqual([
      [2 * PAGE, ids[0]],
      [PAGE, ids[99]],
    ]);
  });

  it('never let the reference of a destroyed entity write to its successor', () => {
    const registry = new Registry();
    registry.createMany(3, Position, Everything);
    registry.view(Position, Everything).each((p, all, e) => {
      registry.destroy(e);
      registry.spawn().emplace(Position).emplace(Everything);
      p.x = 1;
      Object.assign(all, { thing: 'stale', text: 'stale' });
    });
    const values = [...registry.view(Position, Everything)].map(([, p, all]) => [p.x, all.thing, all.text]);
    expect(values).toEqual(Array.from({ length: 3 }, () => [0, undefined, '']));
  });

  it("keep a chunk's rows from new entities until it ends", () => {
    const registry = new Registry();
    const ids = numbered(registry, 50);
    registry.view(Position).chunks((p, { start, end }) => {
      registry.destroyMany(ids);
      registry.createMany(50, Position);
      p.y.fill(1, start, end);
    });
    expect([...registry.view(Position)].map(([, p]) => p.y)).toEqual(ids.map(() => 0));
  });

  it('keep the references of an outer call while the same callback runs inside it', () => {
    const registry = new Registry();
    numbered(registry, 3);
    const seen = [];
    const walk = (depth) =>
      registry.view(Position).each((p) => {
        if (depth < 2) walk(depth + 1);
        if (depth === 0) seen.push(p.x);
      });
    walk(0);
    expect(seen).toEqual([0, 1, 2]);
  });
});

describe('a component that one system removes and adds again', () => {
  it('matches once', () => {
    const registry = new Registry();
    const ids = numbered(registry, 3);
    const visited = [];
    registry.addSystem(
      system('Renew', [Position], (_, { commands, entity }) => {
        commands.remove(entity, Position);
        commands.emplace(entity, Position, { y: 1 });
      }),
    );
    registry.addConstrainedSystem([Position], (_, handle) => {
      visited.push([handle.id, handle.get(Position).y]);
      handle.remove(Position);
      handle.emplace(Position);
    });
    registry.update();
    expect([visited, registry.view(Position).entities()]).toEqual([ids.map((e) => [e, 1]), ids]);
  });
});
