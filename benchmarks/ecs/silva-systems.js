import { component, f32, read, system } from 'silva-ecs';

export const Position = component('Position', { x: f32, y: f32, z: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32, z: f32 });

const move = (p, v, { dt }) => {
  p.x += v.x * dt;
  p.y += v.y * dt;
  p.z += v.z * dt;
};

export const Move = system('Move', [Position, read(Velocity)], move);
export const MoveF32 = system('MoveF32', [Position, read(Velocity)], move, { precision: 'f32' });
