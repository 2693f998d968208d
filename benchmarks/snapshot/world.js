// The world that every contender saves: entities with a position and a velocity, of three 32-bit floats each.
export const AXES = ['x', 'y', 'z'];

export const positionOf = (n) => ({ x: Math.sin(n) * 1000, y: Math.cos(n * 3) * 1000, z: Math.sin(n * 7) * 1000 });
export const velocityOf = (n) => ({ x: Math.sin(n * 5), y: Math.cos(n * 11), z: Math.sin(n * 13) });

/** One entity's share of a checksum. Whole numbers, so the order of adding them up does not matter. */
export function weigh(position, velocity) {
  return AXES.reduce((sum, axis, n) => sum + (n + 1) * Math.round(position[axis] * 8 + velocity[axis] * 4096), 1);
}
