import fc from 'fast-check';
import {
  type Compiler,
  component,
  entity,
  entityIndex,
  f32,
  f64,
  has,
  i16,
  i32,
  NULL_ENTITY,
  nearby,
  optional,
  others,
  Registry,
  read,
  system,
  without,
} from 'silva-ecs';
import { expect } from 'vitest';

const Found = component('Found', { count: i32, hash: i32, order: i32, weights: f64, nearest: entity });
const Radius = component('Radius', { value: f64 });
const Weight = component('Weight', { value: i32 });
const Visible = component('Visible');
const Hidden = component('Hidden');

export const SPACES = [
  { name: '2D', Point: component('Point', { x: f32, y: f32 }), axes: undefined },
  { name: '3D', Point: component('Point', { x: f32, y: f32, z: f32 }), axes: undefined },
  { name: 'the x-z plane', Point: component('Point', { x: f32, y: f32, z: f32 }), axes: ['x', 'z'] },
  { name: '3D doubles', Point: component('Point', { x: f64, y: f64, z: f64 }), axes: undefined },
  { name: '2D integers', Point: component('Point', { x: i16, y: i32 }), axes: undefined },
];

const coordinate = fc.oneof(
  { weight: 12, arbitrary: fc.integer({ min: -12, max: 12 }) },
  { weight: 12, arbitrary: fc.integer({ min: -4000, max: 4000 }).map((n) => n / 199) },
  { weight: 1, arbitrary: fc.constantFrom(-0, 1e9, -1e9, 1e30, 1e300, 1e-40, 1e-200, Number.NaN, Infinity, -Infinity) },
);
const radius = fc.oneof(
  { weight: 5, arbitrary: fc.integer({ min: 0, max: 13 }) },
  { weight: 3, arbitrary: fc.integer({ min: 1, max: 900 }).map((n) => n / 97) },
  { weight: 1, arbitrary: fc.constantFrom(-3, 400, 2e9, 1e200, Infinity, Number.NaN, Math.SQRT2) },
);
const body = fc.record({ x: coordinate, y: coordinate, z: coordinate, radius, kind: fc.integer({ min: 0, max: 11 }) });

export const scenes = fc.record({
  cell: fc.constantFrom(0.01, 1, 2, 2.5, 5, 1000),
  bodies: fc.array(body, { maxLength: 260, size: 'max' }),
});

function populate(registry: Registry, Point, bodies) {
  registry.destroyMany(registry.createMany(9));
  for (const { radius, kind, ...point } of bodies) {
    const id = registry.create();
    registry.emplace(id, Point, Object.fromEntries(Point.fields.map(({ name }) => [name, point[name]])));
    registry.emplace(id, Radius, { value: radius });
    if (kind !== 0) registry.emplace(id, Found);
    if (kind !== 1) registry.emplace(id, Visible);
    if (kind === 2) registry.emplace(id, Hidden);
    if (kind % 3 === 0) registry.emplace(id, Weight, { value: kind + 1 });
  }
}

function byBruteForce(registry: Registry, Point, axes, usesRadius: boolean) {
  const pointOf = (id) => axes.map((axis) => registry.get(id, Point)[axis]);
  const candidates = registry.view(has(Point, Visible), without(Hidden)).entities();
  const points = candidates.sort((a, b) => entityIndex(a) - entityIndex(b)).map(pointOf);
  return registry
    .view(Found)
    .entities()
    .map((self) => {
      const [own, { value }] = [pointOf(self), registry.get(self, Radius)];
      const found = { count: 0, hash: 0, weights: 0, nearest: NULL_ENTITY };
      let least = Infinity;
      candidates.forEach((other, n) => {
        const distance = own.reduce((sum, mine, axis) => sum + (points[n][axis] - mine) * (points[n][axis] - mine), 0);
        const isWithin = [...own, ...points[n]].every(Number.isFinite) && distance <= value * value;
        if (other === self || (usesRadius && !isWithin)) return;
        found.count++;
        found.hash ^= Math.imul(other + (points[n][0] | 0), 0x9e3779b1);
        found.weights += registry.tryGet(other, Weight)?.value ?? 0.5;
        if (usesRadius && (distance < least || found.nearest === NULL_ENTITY))
          [least, found.nearest] = [distance, other];
      });
      return found;
    });
}

/** Runs `nearby`, or `others`, over a scene and compares it with brute force. Returns a hash of each loop's order. */
export function checkScene(term: 'nearby' | 'others', { Point, axes }, { cell, bodies }, compiler?: Compiler) {
  const registry = new Registry({ compiler, maxBytes: 2 ** 24 });
  const filters = [optional(Weight), has(Visible), without(Hidden)];
  const tally = (found, other, point, weight) => {
    found.count++;
    found.hash ^= Math.imul(other + (point.x | 0), 0x9e3779b1);
    found.order = Math.imul(found.order, 31) + other;
    found.weights += weight?.value ?? 0.5;
  };
  const run =
    term === 'nearby'
      ? (found, point, radius, crowd) => {
          for (const [other, there, weight] of crowd.within(point, radius.value)) tally(found, other, there, weight);
          found.nearest = crowd.nearest(point, radius.value);
        }
      : (found, _point, _radius, all) => {
          for (const [other, there, weight] of all) tally(found, other, there, weight);
          if (all.count !== found.count) found.count = -1;
        };
  const reach = term === 'nearby' ? nearby(Point, { cell, axes }, ...filters) : others(Point, ...filters);
  registry.addSystem(system('Find', [Found, read(Point), read(Radius), reach], run, { uses: () => [tally] }));
  populate(registry, Point, bodies);
  registry.update();
  const [plan] = registry.explain();
  expect(plan.backend, plan.reason).toBe(compiler ? 'simd' : 'js');
  const results = registry
    .view(Found)
    .entities()
    .map((id) => registry.get(id, Found).toJSON());
  const expected = byBruteForce(registry, Point, axes ?? Point.fields.map(({ name }) => name), term === 'nearby');
  expect(results.map(({ order, ...rest }) => rest)).toEqual(expected);
  return results.map(({ order }) => order);
}
