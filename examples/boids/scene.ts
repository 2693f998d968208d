// The flock without the page. Profile it with: npx silva profile examples/boids/scene.ts
import type { Registry } from 'silva-ecs';
import { HEIGHT, Position, Sight, Velocity, WIDTH } from './systems.js';

export { systems } from './systems.js';

export const DEFAULT_BOIDS = 50_000;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Adds or removes boids until there are `count`. New ones are spread over an ellipse, and head along its eddies. */
export function populate(registry: Registry, count: number): void {
  registry.singleton(Sight).radius = 0.8 * Math.sqrt((WIDTH * HEIGHT) / count);
  registry.destroyMany(registry.entities().slice(count));
  for (let n = registry.alive; n < count; n++) {
    const radius = Math.sqrt((n * Math.SQRT2 * GOLDEN_RATIO) % 1) * 0.47;
    const x = WIDTH * (0.5 + radius * Math.cos(n * GOLDEN_ANGLE));
    const y = HEIGHT * (0.5 + radius * Math.sin(n * GOLDEN_ANGLE));
    const heading = 2.5 * (Math.sin(x / 170) + Math.cos(y / 130));
    registry
      .spawn()
      .emplace(Position, { x, y })
      .emplace(Velocity, { x: 80 * Math.cos(heading), y: 80 * Math.sin(heading) });
  }
}

export default (registry: Registry): void => populate(registry, DEFAULT_BOIDS);
