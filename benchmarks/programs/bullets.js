import { component, f32, i32, read, system } from 'silva-ecs';
import { move, Position, total, Velocity } from './motion.js';
import { bulletSettings, DT, FILLING_FRAMES, guns, weigh } from './workloads.js';

const Gun = component('Gun', { aimX: f32, aimY: f32, range: f32 });
const Life = component('Life', { left: f32 });
const Damage = component('Damage', { points: i32 });

const settings = bulletSettings();

const age = (options) =>
  system(
    'Age',
    [Life],
    (life, ctx) => {
      life.left -= ctx.dt;
      if (life.left <= 0) ctx.commands.destroy(ctx.entity);
    },
    { ...options, uses: () => [] },
  );

const fire = (options) =>
  system(
    'Fire',
    [read(Gun), read(Position)],
    (gun, p, { commands }) => {
      const bullet = commands.create();
      commands.emplace(bullet, Position, { x: p.x, y: p.y });
      commands.emplace(bullet, Velocity, { x: gun.aimX * settings.speed, y: gun.aimY * settings.speed });
      commands.emplace(bullet, Life, { left: gun.range });
      commands.emplace(bullet, Damage, { points: settings.damage });
    },
    { ...options, uses: () => [Position, Velocity, settings, Life, Damage] },
  );

export const systems = (options) => [move(options), age(options), fire(options)];

export function populate(registry) {
  for (const { x, y, ...gun } of guns()) registry.spawn().emplace(Position, { x, y }).emplace(Gun, gun);
  const step = () => registry.update(DT);
  for (let frame = 0; frame < FILLING_FRAMES; frame++) step();
  const bullets = registry.view(read(Position), read(Velocity), read(Life), read(Damage));
  return {
    step,
    checksum: () => total(bullets, (p, v, life, damage) => weigh(p.x, p.y, v.x, v.y, life.left, damage.points)),
  };
}
