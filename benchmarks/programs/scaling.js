// How the cost of `nearby` and `parent` grows with the size and the shape of a world. Each figure is a whole frame, the
// index included, on one thread with the compiler.

import { component, entity, f32, i32, nearby, parent, Registry, read, relation, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { expectCompiled } from '../harness/compiled.js';
import { garbagePerStep } from '../harness/garbage.js';
import { numbers } from '../harness/numbers.js';
import { Position, total } from './motion.js';

const ROUNDS = 5;
const WARM_MS = 700;
const CELL = 16;
/** The area for each entity at which one has 16 others within a cell's length. */
const AREA = (Math.PI * CELL * CELL) / 16;

const Seen = component('Seen', { count: i32, nearest: entity });
const Prey = component('Prey');

const counting = (radius) =>
  system(
    'Count',
    [Seen, read(Position), nearby(Position, { cell: CELL })],
    (seen, p, crowd) => {
      seen.count = 0;
      for (const [, q] of crowd.within(p, radius)) if (q.x > -Infinity) seen.count++;
    },
    { uses: () => [radius] },
  );

const Hunt = system('Hunt', [Seen, read(Position), nearby(Position, { cell: CELL }, Prey)], (seen, p, crowd) => {
  seen.nearest = crowd.nearest(p);
});

function millisecondsOf(step) {
  for (const start = performance.now(); performance.now() - start < WARM_MS; ) step();
  const times = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    step();
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[ROUNDS >> 1];
}

function worldOf(subject, count, place) {
  const registry = new Registry({ compiler: simd });
  const any = numbers();
  for (let n = 0; n < count; n++) {
    const { x, y, kind = Seen } = place(any, n);
    registry.spawn().emplace(Position, { x, y }).emplace(kind);
  }
  registry.addSystem(subject);
  registry.pack();
  expectCompiled(registry);
  return registry;
}

const square =
  (count, area = AREA) =>
  (any) => ({ x: any(0, Math.sqrt(count * area)), y: any(0, Math.sqrt(count * area)) });

export function neighbourScaling() {
  const size = 100_000;
  const near = counting(CELL);
  const cases = [
    ...[10_000, size, 1_000_000].map((count) => [`${count} at one density`, near, count, square(count)]),
    [
      'a cluster with outliers at 1e9',
      near,
      size,
      (any, n) => (n % 10_000 ? square(size)(any) : { x: any(-1e9, 1e9), y: 1e9 }),
    ],
    ['a world one cell high', near, size, (any) => ({ x: any(0, (size * AREA) / CELL), y: any(0, CELL) })],
    ['a world one cell wide', near, size, (any) => ({ x: any(0, CELL), y: any(0, (size * AREA) / CELL) })],
    ['a radius of 100 cells', counting(CELL * 100), size, square(size, AREA * 100 * 100)],
    [
      'nearest, with nothing close',
      Hunt,
      size,
      (any, n) => ({ x: any(0, 1000) + (n % 2) * 1e5, y: any(0, 1000), kind: n % 2 ? Prey : Seen }),
    ],
  ];
  const values = cases.map(([name, subject, count, place]) => {
    const registry = worldOf(subject, count, place);
    const ms = millisecondsOf(() => registry.update());
    const found = total(registry.view(read(Seen)), (seen) => seen.count) / count;
    return [`ns an entity: ${name}${found ? `, finding ${found.toFixed(1)} each` : ''}`, (ms * 1e6) / count];
  });
  const steady = worldOf(near, 1000, square(1000));
  return {
    ...Object.fromEntries(values),
    'bytes of garbage a frame': Math.round(garbagePerStep(() => steady.update())),
  };
}

const ChildOf = relation('ChildOf');
const Depth = component('Depth', { value: f32 });
const Deepen = system('Deepen', [Depth, parent(ChildOf, Depth)], (depth, above) => {
  depth.value = above ? above.value + 1 : 0;
});

export function treeScaling() {
  const size = 100_000;
  const any = numbers();
  const earlier = (n) => Math.floor(any(0, n));
  const cases = [
    ['100,000 deep', (n) => n - 1, 0],
    ['100,000 wide', () => 0, 0],
    ['random', earlier, 0],
    ['random, with 1% reparented each frame', earlier, size / 100],
  ];
  const values = cases.map(([name, parentOf, moves]) => {
    const registry = new Registry({ compiler: simd });
    const nodes = registry.createMany(size, Depth);
    const adopt = (n) => registry.emplaceOrReplace(nodes[n], ChildOf, { target: nodes[parentOf(n)] });
    for (let n = 1; n < size; n++) adopt(n);
    registry.addSystem(Deepen);
    expectCompiled(registry);
    const ms = millisecondsOf(() => {
      for (let move = 0; move < moves; move++) adopt(1 + earlier(size - 1));
      registry.update();
    });
    return [`ns a node: ${name}`, (ms * 1e6) / size];
  });
  return Object.fromEntries(values);
}
