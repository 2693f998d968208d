import { helper, nearby, read, system } from 'silva-ecs';
import { Position, total, Velocity } from './motion.js';
import { boids, DT, flockSettings, weigh } from './workloads.js';

const settings = flockSettings();

const wrap = helper((value, size) => (value < 0 ? value + size : value >= size ? value - size : value));

const flock = (options) =>
  system(
    'Flock',
    [Velocity, read(Position), nearby(Position, { cell: settings.sight }, Velocity)],
    (v, p, crowd, { dt }) => {
      let count = 0;
      let headingX = 0;
      let headingY = 0;
      let awayX = 0;
      let awayY = 0;
      for (const [, q, w] of crowd.within(p, settings.sight)) {
        const dx = p.x - q.x;
        const dy = p.y - q.y;
        const closeness = 1 / (dx * dx + dy * dy + 1);
        count++;
        headingX += w.x;
        headingY += w.y;
        awayX += dx * closeness;
        awayY += dy * closeness;
      }
      if (count === 0) return;
      v.x += ((headingX / count - v.x) * settings.alignment + awayX * settings.avoidance) * dt;
      v.y += ((headingY / count - v.y) * settings.alignment + awayY * settings.avoidance) * dt;
    },
    { ...options, uses: () => [settings] },
  );

const fly = (options) =>
  system(
    'Fly',
    [Position, read(Velocity)],
    (p, v, { dt }) => {
      p.x = wrap(p.x + v.x * dt, settings.size);
      p.y = wrap(p.y + v.y * dt, settings.size);
    },
    { ...options, uses: () => [wrap, settings] },
  );

export const systems = (options) => [flock(options), fly(options)];

export function populate(registry) {
  for (const { x, y, vx, vy } of boids())
    registry.spawn().emplace(Position, { x, y }).emplace(Velocity, { x: vx, y: vy });
  return {
    step: () => registry.update(DT),
    checksum: () => total(registry.view(read(Position), read(Velocity)), (p, v) => weigh(p.x, p.y, v.x, v.y)),
  };
}
