import { has, parent, read, system } from 'silva-ecs';
import { Vector3 } from 'three';
import { assign } from './assign.js';
import { ChildOf, Health, Lifetime, Offset, Position, Spark, Velocity } from './components.js';

const GRAVITY = 30;
const FLASH_FADE = 6;

const sum = new Vector3();

export const Move = system('Move', [Position, read(Velocity)], (position, velocity, { dt }) => {
  assign(position, sum.copy(velocity).multiplyScalar(dt).add(position));
});

export const Attach = system(
  'Attach',
  [Position, read(Offset), parent(ChildOf, Position)],
  (position, offset, base) => {
    if (base) assign(position, sum.addVectors(base, offset));
  },
);

export const Bounce = system('Bounce', [Velocity, read(Position), has(Spark)], (velocity, position, { dt }) => {
  velocity.y -= GRAVITY * dt;
  if (position.y < 0 && velocity.y < 0) velocity.y *= -0.5;
});

export const Fade = system('Fade', [Health], (health, { dt }) => {
  health.flash = Math.max(0, Math.min(health.flash, 1) - FLASH_FADE * dt);
});

export const Expire = system('Expire', [Lifetime], (lifetime, { dt, commands, entity }) => {
  lifetime.left -= dt;
  if (lifetime.left <= 0) commands.destroy(entity);
});
