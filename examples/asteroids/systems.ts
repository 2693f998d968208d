import { anyOf, has, nearby, optional, read, system } from 'silva-ecs';
import { Arena, Bullet, Controls, Hit, Kick, Life, Position, Rock, Ship, Spark, Spin, Velocity } from './components.js';

const Steer = system('Steer', [Ship, Spin, Velocity, read(Controls)], (ship, spin, v, controls, { dt }) => {
  const push = controls.thrust ? 420 : 0;
  spin.rate = controls.turn * 4.2;
  v.x += (Math.cos(spin.angle) * push - v.x * 0.7) * dt;
  v.y += (Math.sin(spin.angle) * push - v.y * 0.7) * dt;
  ship.reload = Math.max(0, ship.reload - dt);
  ship.shield = Math.max(0, ship.shield - dt);
});

const Fire = system('Fire', [Ship, read(Position), read(Spin), read(Controls)], (ship, p, spin, controls, ctx) => {
  if (!controls.fire || ship.reload > 0) return;
  ship.reload = 0.15;
  const x = Math.cos(spin.angle);
  const y = Math.sin(spin.angle);
  const bullet = ctx.commands.create();
  ctx.commands.emplace(bullet, Bullet);
  ctx.commands.emplace(bullet, Position, { x: p.x + x * 18, y: p.y + y * 18 });
  ctx.commands.emplace(bullet, Velocity, { x: x * 680, y: y * 680 });
  ctx.commands.emplace(bullet, Life, { left: 0.9 });
});

const Scatter = system('Scatter', [Velocity, read(Kick), optional(Spin)], (v, kick, spin, ctx) => {
  const direction = ctx.random() * 2 * Math.PI;
  const speed = kick.least + ctx.random() * (kick.most - kick.least);
  v.x += Math.cos(direction) * speed;
  v.y += Math.sin(direction) * speed;
  if (spin) spin.rate = ctx.random() * 2 - 1;
  ctx.commands.remove(ctx.entity, Kick);
});

const Move = system('Move', [Position, read(Velocity), read(Arena)], (p, v, { width, height }, { dt }) => {
  const x = p.x + v.x * dt;
  const y = p.y + v.y * dt;
  p.x = x - Math.floor(x / width) * width;
  p.y = y - Math.floor(y / height) * height;
});

const Turn = system('Turn', [Spin], (spin, { dt }) => {
  spin.angle += spin.rate * dt;
});

const Slow = system('Slow', [Velocity, has(Spark)], (v, { dt }) => {
  v.x -= v.x * 2 * dt;
  v.y -= v.y * 2 * dt;
});

const Expire = system('Expire', [Life], (life, ctx) => {
  life.left -= ctx.dt;
  if (life.left <= 0) ctx.commands.destroy(ctx.entity);
});

const SHIP_RADIUS = 11;
const BULLET_RADIUS = 3;

const Collide = system(
  'Collide',
  [read(Position), read(Rock), nearby(Position, { cell: 64 }, anyOf(Ship, Bullet), optional(Ship))],
  (p, rock, strikers, ctx) => {
    for (const [by, q, ship] of strikers.within(p, rock.radius + SHIP_RADIUS)) {
      const hits = ship ? ship.shield === 0 : Math.hypot(q.x - p.x, q.y - p.y) < rock.radius + BULLET_RADIUS;
      if (hits) ctx.emit(Hit, { rock: ctx.entity, by });
    }
  },
);

/** In running order. */
export const systems = [Steer, Fire, Scatter, Move, Turn, Slow, Expire, Collide];
