import { component, f32, Registry, read, system } from 'silva-ecs';
import { onTestFinished } from 'vitest';

export const Position = component('Position', { x: f32, y: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32 });

export const Move = system('Move', [Position, read(Velocity)], (p, v, { dt }) => {
  p.x += v.x * dt;
  p.y += v.y * dt;
});

export function world(systems = [Move], entities = 1000, options = {}) {
  const registry = new Registry(options);
  registry.createMany(entities, Position, Velocity);
  for (const each of systems) registry.addSystem(each);
  return registry;
}

export function run(registry, frames) {
  for (let frame = 0; frame < frames; frame++) registry.update(1 / 60);
}

/** Replaces the clock with one that moves only when told, so that every figure has one right value. */
export function stoppedClock() {
  let now = 1000;
  const { now: real } = performance;
  performance.now = () => now;
  onTestFinished(() => {
    performance.now = real;
  });
  return (ms) => {
    now += ms;
  };
}
