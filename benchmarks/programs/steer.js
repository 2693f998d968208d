import { read, system } from 'silva-ecs';
import { clamp, length, move, Position, total, Velocity } from './motion.js';
import { DT, moveGoal, steerers, steerSettings, weigh } from './workloads.js';

const ARRIVED = 1;
const settings = steerSettings();

const steer = (options) =>
  system(
    'Steer',
    [Velocity, read(Position)],
    (v, p, { dt }) => {
      const { goal, speed, agility, maxForce } = settings;
      const dx = goal.x - p.x;
      const dy = goal.y - p.y;
      const scale = speed / Math.max(length(dx, dy), ARRIVED);
      v.x += clamp((dx * scale - v.x) * agility, -maxForce, maxForce) * dt;
      v.y += clamp((dy * scale - v.y) * agility, -maxForce, maxForce) * dt;
    },
    { ...options, uses: () => [settings, length, ARRIVED, clamp] },
  );

export const systems = (options) => [steer(options), move(options)];

export function populate(registry) {
  for (const { x, y, vx, vy } of steerers()) {
    registry.spawn().emplace(Position, { x, y }).emplace(Velocity, { x: vx, y: vy });
  }
  return {
    step() {
      moveGoal(settings, registry.frame);
      registry.update(DT);
    },
    checksum: () => total(registry.view(read(Position), read(Velocity)), (p, v) => weigh(p.x, p.y, v.x, v.y)),
  };
}
