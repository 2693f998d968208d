import { component, f32, i32, read, singleton, system } from 'silva-ecs';

export const Body = component('Body', { x: f32, y: f32 });
export const Effort = singleton('Effort', { rounds: i32 });

export const Heavy = system('Heavy', [Body, read(Effort)], (body, effort) => {
  let { x, y } = body;
  for (let round = 0; round < effort.rounds; round++) {
    const length = Math.sqrt(x * x + y * y) + 1;
    x = (y + 1) / length;
    y = (x - 0.5) / length;
  }
  body.x = x;
  body.y = y;
});

export const Drift = system('Drift', [Body], (body, { dt }) => {
  body.x += dt;
});
