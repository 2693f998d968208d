import { component, f32, read, singleton, system } from 'silva-ecs';

export const Body = component('Body', { x: f32, y: f32 });
export const Speed = component('Speed', { x: f32, y: f32 });
const Total = singleton('Total', { x: f32 });

export const Move = system('Move', [Body, read(Speed)], (body, speed, { dt }) => {
  body.x += speed.x * dt;
  body.y += speed.y * dt;
});

export const Orbit = system('Orbit', [Body], (body) => {
  let { x, y } = body;
  for (let round = 0; round < 6; round++) {
    const length = Math.sqrt(x * x + y * y) + 1;
    x = (y + 1) / length;
    y = (x - 0.5) / length;
  }
  body.x = x;
  body.y = y;
});

/** It cannot be split, so a projection that divided the frame by the threads would be wrong. */
export const Gather = system('Gather', [read(Body), Total], (body, total) => {
  total.x = Math.sqrt(total.x * total.x + body.x * body.x) * 0.5;
});

export const drifts = Array.from({ length: 50 }, (_, n) =>
  system(`Drift ${n}`, [Body], (body, { dt }) => {
    body.x += dt;
  }),
);
