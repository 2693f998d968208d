import { component, f32, i32, read, system } from 'silva-ecs';

export const Position = component('Position', { x: f32, y: f32, z: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32, z: f32 });
export const Glow = component('Glow', { heat: f32, flickers: i32 }, { heat: 1 });

const STARS = 4;
const FLOOR = -20;

/** The program may change these between frames. Every thread sees the change. */
export const settings = { stars: { mass: 40, spacing: 12 }, bounciness: 0.9, cooling: 4 };

/** The stars lie in a row on the x axis, around the origin. */
const starX = (star: number): number => (star - (STARS - 1) / 2) * settings.stars.spacing;

/** A star's pull over the distance to it. It is softened, so that it stays finite at the star itself. */
function pullAt(x: number, y: number, z: number, softening = 1): number {
  const squared = x * x + y * y + z * z + softening;
  return settings.stars.mass / (squared * Math.sqrt(squared));
}

/** The heavy one, with a square root and a division for each star. Its helpers are compiled into it. */
export const Attract = system('Attract', [Velocity, read(Position)], (v, p, { dt }) => {
  let ax = 0;
  let ay = 0;
  let az = 0;
  for (let star = 0; star < STARS; star++) {
    const dx = starX(star) - p.x;
    const pull = pullAt(dx, p.y, p.z);
    ax += dx * pull;
    ay -= p.y * pull;
    az -= p.z * pull;
  }
  v.x += ax * dt;
  v.y += ay * dt;
  v.z += az * dt;
});

/** It reads what Attract writes, so it waits for it. */
export const Move = system('Move', [Position, read(Velocity)], (p, v, { dt }) => {
  p.x += v.x * dt;
  p.y += v.y * dt;
  p.z += v.z * dt;
});

/** The branch becomes a lane mask. */
export const Bounce = system('Bounce', [Velocity, read(Position)], (v, p) => {
  if (p.y < FLOOR && v.y < 0) v.y *= -settings.bounciness;
});

/** It shares no data with the others, so it runs beside Attract. */
export const Cool = system('Cool', [Glow], (glow, { dt }) => {
  glow.heat -= dt * settings.cooling;
  if (glow.heat <= 0) {
    glow.heat = 1;
    glow.flickers += 1;
  }
});
