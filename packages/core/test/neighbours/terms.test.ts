import {
  added,
  anyOf,
  array,
  bool,
  chunkSystem,
  component,
  enumOf,
  f32,
  i64,
  lookup,
  NULL_ENTITY,
  nearby,
  object,
  others,
  Registry,
  read,
  relation,
  singleton,
  string,
  system,
  u8,
} from 'silva-ecs';
import { describe, expect, it } from 'vitest';

const Position = component('Position', { x: f32, y: f32 });

function line(xs) {
  const registry = new Registry();
  const ids = xs.map((x) => registry.spawn().emplace(Position, { x }).id);
  return { registry, ids, xs: () => ids.map((id) => registry.get(id, Position).x) };
}

describe('others', () => {
  it('shows values as they were when the system began, and what earlier systems wrote', () => {
    const { registry, xs } = line([1, 2, 4]);
    const sum = (p, all) => {
      p.x = 0;
      for (const [, q] of all) p.x += q.x;
    };
    for (const name of ['First', 'Second']) registry.addSystem(system(name, [Position, others(Position)], sum));
    registry.update();
    expect(xs()).toEqual([8, 9, 11]);
    expect(registry.explain().map(({ placement }) => placement)).toEqual(['split', 'split']);
  });

  it('sees writes by the main thread, by listeners and by exclusive systems', () => {
    const { registry, ids } = line([1]);
    const seen = [];
    const look = (name) => system(name, [others(Position)], (all) => seen.push([...all].length && all.count));
    const watch = (name) =>
      system(name, [others(Position)], (all) => {
        for (const [, q] of all) seen.push(q.x);
      });
    registry.addSystem(watch('Before'));
    registry.addSystem('Write', () => registry.get(ids[0], Position).x++);
    registry.addSystem(watch('After'));
    registry.addSystem(look('Count'));
    registry.update();
    registry.get(ids[0], Position).x = 10;
    registry.update();
    expect(seen).toEqual([1, 2, 1, 10, 11, 1]);
  });

  it('passes every type of field', () => {
    const Likes = relation('Likes');
    const schema = {
      flag: bool,
      big: i64,
      mood: enumOf('a', 'b'),
      text: string(5),
      bytes: array(u8, 3),
      mesh: object(),
    };
    const Rich = component('Rich', schema);
    const { registry, ids } = line([0, 1]);
    const values = { flag: true, big: -5n, mood: 'b', text: 'héj', bytes: Uint8Array.of(1, 2, 3), mesh: {} };
    registry.emplace(ids[1], Rich, values);
    registry.emplace(ids[1], Likes, { target: ids[0] });
    const seen = [];
    const look = (_, all) => {
      for (const [, { flag, big, mood, text, bytes, mesh }, likes] of all)
        seen.push({ flag, big, mood, text, bytes: bytes.slice(), mesh }, likes.target);
    };
    registry.addSystem(system('Look', [read(Position), others(Rich, read(Likes), anyOf(Position))], look));
    registry.update();
    expect(seen).toEqual([values, ids[0]]);
    expect(seen[0].mesh).toBe(values.mesh);
    expect(registry.explain()[0].reason).toContain('Rich has an object field');
  });

  it('goes in an order that packing and sorting leave alone', () => {
    const { registry, ids } = line([3, 1, 2]);
    const orders = [];
    registry.addSystem(system('List', [others(Position)], (all) => orders.push(Array.from(all, ([id]) => id))));
    registry.update();
    registry.sort(Position, (a, b) => a.x - b.x);
    registry.update();
    expect(orders).toEqual([ids, ids]);
  });

  it('is read-only, and blanks a reference after its loop', () => {
    const { registry } = line([1, 2]);
    const kept = [];
    const run = (all) => {
      const [[, first]] = all;
      kept.push(first.x);
      for (const [, q] of all) q.x = 5;
    };
    registry.addSystem(system('Write', [others(Position)], run));
    expect(() => registry.update()).toThrow('Position.x is read-only');
    expect(kept).toEqual([Number.NaN]);
  });

  it('gives back the memory of an index with its last system', () => {
    const { registry } = line(Array.from({ length: 3000 }, (_, n) => n));
    const before = registry.memory().total;
    for (const name of ['A', 'B']) registry.addSystem(system(name, [others(Position)], () => {}));
    registry.update();
    registry.removeSystem('A');
    expect(registry.memory().total).toBeGreaterThan(before + 3000 * 16);
    registry.removeSystem('B');
    expect(registry.memory().total).toBe(before);
  });
});

describe('registry.nearby', () => {
  const found = (index, x, radius) => Array.from(index.within({ x, y: 0 }, radius), ([id, p]) => [id, p.x]).sort();

  it('shows the world as it was until it is refreshed', () => {
    const { registry, ids } = line([0, 3, 9]);
    const index = registry.nearby(Position, { cell: 4 });
    registry.destroy(ids[0]);
    registry.get(ids[2], Position).x = 2;
    expect(found(index, 0, 3)).toEqual([
      [0, 0],
      [1, 3],
    ]);
    index.refresh();
    expect(found(index, 0, 3)).toEqual([
      [1, 3],
      [2, 2],
    ]);
    expect([index.nearest({ x: -50, y: 0 }), index.nearest({ x: -50, y: 0 }, 51)]).toEqual([ids[2], NULL_ENTITY]);
  });

  it('lets a loop finish over the old entities when it is refreshed inside it', () => {
    const { registry } = line([0, 1, 2]);
    const index = registry.nearby(Position, { cell: 100 });
    const seen = [];
    for (const [id, p] of index.within({ x: 0, y: 0 }, 5)) {
      registry.destroy(id);
      index.refresh();
      seen.push(p.x);
    }
    expect([seen, found(index, 0, 5)]).toEqual([[0, 1, 2], []]);
  });

  it('finds nothing twice in the largest box that the grid searches', () => {
    const Point = component('Point', { x: f32, y: f32, z: f32 });
    for (const axes of [
      ['x', 'y'],
      ['x', 'y', 'z'],
    ]) {
      const registry = new Registry();
      for (let n = 0; n < 10 ** axes.length; n++)
        registry.emplace(registry.create(), Point, {
          x: (n % 10) + 0.5,
          y: (Math.floor(n / 10) % 10) + 0.5,
          z: Math.floor(n / 100) + 0.5,
        });
      const ids = Array.from(
        registry.nearby(Point, { cell: 1, axes }).within({ x: 5, y: 5, z: 5 }, 4.99),
        ([id]) => id,
      );
      expect(new Set(ids).size).toBe(ids.length);
      expect(ids).toHaveLength(axes.length === 2 ? 80 : 552);
    }
  });
});

describe('bad input', () => {
  const Line = component('Line', { x: f32, lit: bool });
  const index = () => new Registry().nearby(Position, { cell: 1 });

  it.each([
    [() => others(), 'needs a term'],
    [() => others(Position, added(Position)), 'but got added(…)'],
    [() => others(lookup(Position)), 'but got lookup(…)'],
    [() => others(singleton('Input', {})), 'the singleton Input'],
    [() => nearby(Position, Line), 'options such as { cell: 16 }'],
    [() => nearby(Position), 'The options of nearby() must be an object'],
    [() => nearby(Position, { cell: 0 }), 'cell must be a number above 0'],
    [() => nearby(Position, { cell: 1, axis: [] }), 'axis'],
    [() => nearby(Line, { cell: 1 }), 'number fields of Line (it has x). Name them'],
    [() => nearby(Position, { cell: 1, axes: ['x', 'y', 'z'] }), 'axes is ["x","y","z"]'],
    [() => nearby(Position, { cell: 1, axes: ['x', 'x'] }), 'different number fields'],
    [() => chunkSystem('C', [Position, others(Position)], () => {}), 'chunks cannot have it'],
    [() => new Registry().view(nearby(Position, { cell: 1 })), 'use registry.nearby()'],
    [() => index().within({ x: 1 }, 1), 'y is undefined'],
    [() => index().within({ x: 1, y: 1 }), 'the radius is undefined'],
    [() => index().nearest(null), 'nearest() takes a point with the numbers x, y'],
  ])('%s is refused', (call, message) => {
    expect(call).toThrow(message);
  });
});
