import { component, f32, others, read, system } from 'silva-ecs';
import { move, Position, total, Velocity } from './motion.js';
import { bodies, DT, gravitySettings, weigh } from './workloads.js';

const Mass = component('Mass', { value: f32 });

const settings = gravitySettings();

const attract = (options) =>
  system(
    'Attract',
    [Velocity, read(Position), others(Position, Mass)],
    (v, p, all, { dt }) => {
      let ax = 0;
      let ay = 0;
      for (const [, q, mass] of all) {
        const dx = q.x - p.x;
        const dy = q.y - p.y;
        const squared = dx * dx + dy * dy + settings.softening;
        const pull = mass.value / (squared * Math.sqrt(squared));
        ax += dx * pull;
        ay += dy * pull;
      }
      v.x += ax * settings.strength * dt;
      v.y += ay * settings.strength * dt;
    },
    { ...options, uses: () => [settings] },
  );

export const systems = (options) => [attract(options), move(options)];

export function populate(registry) {
  for (const { x, y, vx, vy, mass } of bodies())
    registry.spawn().emplace(Position, { x, y }).emplace(Velocity, { x: vx, y: vy }).emplace(Mass, { value: mass });
  return {
    step: () => registry.update(DT),
    checksum: () => total(registry.view(read(Position), read(Velocity)), (p, v) => weigh(p.x, p.y, v.x, v.y)),
  };
}
