// Checksums are for one entity on average, so that worlds of all sizes must agree.

import { read } from 'silva-ecs';
import { DT, movingWorld, Position, spawn, Velocity } from './world.js';

export function move(count, options) {
  const registry = movingWorld(count, options);
  return {
    step: () => registry.update(DT),
    checksum() {
      let sum = 0;
      registry.view(read(Position)).each((p) => {
        sum += p.x + p.y + p.z;
      });
      return sum / count;
    },
  };
}

/** Fills a registry one entity at a time, and empties it again. */
export function cycle(count) {
  const registry = movingWorld(0);
  const entities = new Float64Array(count);
  let filled = 0;
  return {
    step() {
      for (let n = 0; n < count; n++) entities[n] = spawn(registry);
      filled += registry.count(Velocity);
      for (let n = 0; n < count; n++) registry.destroy(entities[n]);
    },
    checksum: () => (filled + registry.alive) / count,
  };
}
