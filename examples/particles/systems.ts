import { component, f32, i32, read, singleton, system } from 'silva-ecs';

export const Position = component('Position', { x: f32, y: f32, z: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32, z: f32 });
export const Glow = component('Glow', { heat: f32, flickers: i32 }, { heat: 1 });

// Workers share no variables with the main thread, so settings go in a singleton.
export const Stars = singleton('Stars', { mass: f32, spacing: f32 }, { mass: 40, spacing: 12 });

/** The heavy one: the pull of four stars in a row, with a square root and a division for each. */
export const Attract = system('Attract', [Velocity, read(Position), read(Stars)], (v, p, stars, { dt }) => {
  let ax = 0;
  let ay = 0;
  let az = 0;
  for (let star = 0; star < 4; star++) {
    const dx = (star - 1.5) * stars.spacing - p.x;
    const squared = dx * dx + p.y * p.y + p.z * p.z + 1;
    const pull = stars.mass / (squared * Math.sqrt(squared));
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
  if (p.y < -20 && v.y < 0) v.y *= -0.9;
});

/** It shares no data with the others, so it runs beside Attract. */
export const Cool = system('Cool', [Glow], (glow, { dt }) => {
  glow.heat -= dt * 4;
  if (glow.heat <= 0) {
    glow.heat = 1;
    glow.flickers += 1;
  }
});
