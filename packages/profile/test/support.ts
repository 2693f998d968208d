import { component, f32, Registry, read, system } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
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

/** A profile of JavaScript systems that take the given milliseconds, followed by twelve light ones that conflict. */
export function game(times = { Second: 8, Heavy: 16, Fourth: 2, Third: 4 }, addMore = (_registry, _pass) => {}) {
  const pass = stoppedClock();
  const light = Array.from({ length: 12 }, (_, n) => [`Light ${n}`, 0.024]);
  const systems = [...Object.entries(times), ...light].map(([name, ms]) =>
    system(name, [Position], (p) => {
      p.x++;
      pass(ms / 10);
    }),
  );
  const registry = world(systems, 10, { compiler: simd });
  addMore(registry, pass);
  const profiler = new Profiler(registry);
  run(registry, 2);
  return profiler;
}

/** The messages of one kind, after a frame of the systems. */
export function adviceOn(systems, kind, options = { compiler: simd }) {
  const registry = world(systems, 100, options);
  const profiler = new Profiler(registry);
  run(registry, 1);
  return profiler.report().advice.flatMap((advice) => (advice.kind === kind ? advice.message : []));
}
