import { component, f32, Registry, read, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';

export const Position = component('Position', { x: f32, y: f32, z: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32, z: f32 }, { x: 1, y: 2, z: 3 });
export const FIELD_BYTES = 24;
/** A power of two, so that positions are exact. */
export const DT = 1 / 64;

export const Move = system('Move', [Position, read(Velocity)], (p, v, { dt }) => {
  p.x += v.x * dt;
  p.y += v.y * dt;
  p.z += v.z * dt;
});

export function spawn(registry) {
  const entity = registry.create();
  registry.emplace(entity, Position);
  registry.emplace(entity, Velocity);
  return entity;
}

/** `count` moving entities. Their ids are not kept, so that all memory is the registry's. */
export function movingWorld(count, { compiled = true } = {}) {
  const registry = new Registry({ compiler: compiled ? simd : undefined });
  for (let n = 0; n < count; n++) spawn(registry);
  registry.addSystem(Move);
  return registry;
}
