// The components and helpers that the programs share.

import { component, f32, helper, read, system } from 'silva-ecs';

export const Position = component('Position', { x: f32, y: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32 });

export const clamp = helper((value, low, high) => Math.min(Math.max(value, low), high));
export const length = helper((x, y) => Math.sqrt(x * x + y * y));

export const move = (options) =>
  system(
    'Move',
    [Position, read(Velocity)],
    (p, v, { dt }) => {
      p.x += v.x * dt;
      p.y += v.y * dt;
    },
    { ...options, uses: () => [] },
  );

/** Adds up `weight`, which takes a view's references, over the view. */
export function total(view, weight) {
  let sum = 0;
  for (const [, ...references] of view) sum += weight(...references);
  return sum;
}
