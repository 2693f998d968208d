// Four light systems over a world that is far larger than the cache, with their kernels fused and apart. A `runIf` keeps
// kernels apart, because it may read what the systems before it have written.

import { component, f32, Registry, read, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { expectCompiled } from '../harness/compiled.js';

export const FUSED_ENTITIES = 4_000_000;

const vector = { x: f32, y: f32, z: f32 };
const Position = component('Position', vector);
const Velocity = component('Velocity', vector, { x: 3, y: 9, z: -2 });

const systems = (options) => [
  system(
    'Fall',
    [Velocity],
    (v, { dt }) => {
      v.y -= 9.8 * dt;
    },
    options,
  ),
  system(
    'Drag',
    [Velocity],
    (v) => {
      v.x = v.x * 0.99 + 0.01;
      v.y *= 0.99;
      v.z = v.z * 0.99 + 0.01;
    },
    options,
  ),
  system(
    'Move',
    [Position, read(Velocity)],
    (p, v, { dt }) => {
      p.x += v.x * dt;
      p.y += v.y * dt;
      p.z += v.z * dt;
    },
    options,
  ),
  system(
    'Bounce',
    [Position, Velocity],
    (p, v) => {
      if (p.y >= 0) return;
      p.y = -p.y;
      v.y = 9;
    },
    options,
  ),
];

export function fourSystems({ fused, precision }) {
  const registry = new Registry({ compiler: simd });
  for (const each of systems({ precision })) registry.addSystem(each, fused ? {} : { runIf: () => true });
  registry.createMany(FUSED_ENTITIES, Position, Velocity);
  expectCompiled(registry);
  return {
    step: () => registry.update(1 / 60),
    checksum() {
      let sum = 0;
      registry.view(read(Position)).each((p) => (sum += p.x + p.y + p.z));
      return sum;
    },
  };
}
