import { component, entity, lookup, read, system } from 'silva-ecs';
import { length, move, Position, total, Velocity } from './motion.js';
import { chasers, chaseSettings, DT, targets, weigh } from './workloads.js';

const Chaser = component('Chaser', { target: entity });

const CAUGHT = 1;
const settings = chaseSettings();

const chase = (options) =>
  system(
    'Chase',
    [Velocity, read(Position), read(Chaser), lookup(Position)],
    (v, p, chaser, positions, { dt }) => {
      const goal = positions.tryGet(chaser.target);
      if (!goal) return;
      const dx = goal.x - p.x;
      const dy = goal.y - p.y;
      const scale = settings.speed / Math.max(length(dx, dy), CAUGHT);
      v.x += (dx * scale - v.x) * settings.agility * dt;
      v.y += (dy * scale - v.y) * settings.agility * dt;
    },
    { ...options, uses: () => [settings, length, CAUGHT] },
  );

export const systems = (options) => [chase(options), move(options)];

export function populate(registry) {
  const ids = targets().map((place) => registry.spawn().emplace(Position, place).id);
  for (const { x, y, vx, vy, target } of chasers()) {
    registry
      .spawn()
      .emplace(Position, { x, y })
      .emplace(Velocity, { x: vx, y: vy })
      .emplace(Chaser, { target: ids[target] });
  }
  return {
    step: () => registry.update(DT),
    checksum: () => total(registry.view(read(Position), read(Velocity)), (p, v) => weigh(p.x, p.y, v.x, v.y)),
  };
}
