import { type Context, type Entity, has, lookup, NULL_ENTITY, read, system } from 'silva-ecs';
import { MathUtils, Vector3 } from 'three';
import { assign } from './assign.js';
import {
  Blade,
  Bullet,
  Controls,
  Health,
  Lifetime,
  Nova,
  Offset,
  Player,
  Position,
  Progress,
  Turret,
  Velocity,
} from './components.js';
import { nearbyEnemies } from './horde.js';
import { bladesAt, LARGEST_ENEMY, tuning } from './settings.js';

const TURN = 2 * Math.PI;
const BARREL_LENGTH = 1.6;

const direction = new Vector3();
const point = new Vector3();

/** The shorter way round from one angle to another. */
const angleBetween = (from: number, to: number): number =>
  MathUtils.euclideanModulo(to - from + Math.PI, TURN) - Math.PI;

function hurt({ commands }: Context, enemy: Entity, damage: number): void {
  commands.increment(enemy, Health, { points: -damage, flash: 1 });
}

export const Aim = system(
  'Aim',
  [Turret, read(Position), nearbyEnemies, lookup(Position)],
  (turret, position, crowd, positions, { dt }) => {
    const target = crowd.nearest(position, tuning.turret.range);
    turret.hasTarget = target !== NULL_ENTITY;
    if (!turret.hasTarget) return;
    direction.subVectors(positions.get(target), position);
    const most = tuning.turret.turnRate * dt;
    turret.angle += MathUtils.clamp(angleBetween(turret.angle, Math.atan2(direction.x, direction.z)), -most, most);
  },
);

export const Fire = system(
  'Fire',
  [Turret, read(Position), read(Progress)],
  (turret, position, { level }, { commands, random, dt }) => {
    turret.reload -= dt;
    if (!turret.hasTarget || turret.reload > 0) return;
    turret.reload = tuning.turret.reload;

    const barrels = 2 + level;
    for (let barrel = 0; barrel < barrels; barrel++) {
      const angle = turret.angle + (barrel + random() - barrels / 2) * tuning.turret.spread;
      direction.setFromCylindricalCoords(1, angle, 0);
      const bullet = commands.create();
      commands.emplace(bullet, Position, point.copy(position).addScaledVector(direction, BARREL_LENGTH));
      commands.emplace(bullet, Velocity, direction.multiplyScalar(tuning.bullet.speed));
      commands.emplace(bullet, Bullet, { hitsLeft: tuning.bullet.hits + level });
      commands.emplace(bullet, Lifetime, { left: tuning.bullet.lifetime });
    }
  },
);

export const Pierce = system('Pierce', [Bullet, read(Position), nearbyEnemies], (bullet, position, crowd, ctx) => {
  const { radius, damage } = tuning.bullet;
  point.copy(position).setY(0);
  for (const [enemy, enemyPosition, body] of crowd.within(position, radius + LARGEST_ENEMY)) {
    if (point.distanceTo(enemyPosition) > radius + body.radius) continue;
    hurt(ctx, enemy, damage);
    if (--bullet.hitsLeft > 0) continue;
    ctx.commands.destroy(ctx.entity);
    break;
  }
});

export const Orbit = system('Orbit', [Offset, read(Blade), read(Progress)], (offset, blade, { level, seconds }) => {
  const { orbit, turnRate } = tuning.blade;
  const angle = seconds * turnRate + (blade.slot / bladesAt(level)) * TURN;
  assign(offset, point.setFromCylindricalCoords(orbit, angle, 0.6));
});

export const Slice = system('Slice', [read(Position), has(Blade), nearbyEnemies], (position, crowd, ctx) => {
  for (const [enemy] of crowd.within(position, tuning.blade.radius)) hurt(ctx, enemy, tuning.blade.damage * ctx.dt);
});

export const Detonate = system(
  'Detonate',
  [Player, read(Position), Controls],
  (player, position, controls, { commands, dt }) => {
    const { recharge, reach, speed } = tuning.nova;
    player.novaCharge = Math.min(1, player.novaCharge + dt / recharge);
    const isAsked = controls.nova;
    controls.nova = false;
    if (!isAsked || player.novaCharge < 1) return;
    player.novaCharge = 0;
    const nova = commands.create(Nova);
    commands.emplace(nova, Position, position);
    commands.emplace(nova, Lifetime, { left: reach / speed });
  },
);

export const Blast = system('Blast', [Nova, read(Position), nearbyEnemies], (nova, position, crowd, ctx) => {
  const { speed, width, damage, knockback } = tuning.nova;
  nova.radius += speed * ctx.dt;
  for (const [enemy, enemyPosition] of crowd.within(position, nova.radius)) {
    if (direction.subVectors(enemyPosition, position).length() < nova.radius - width) continue;
    hurt(ctx, enemy, damage * ctx.dt);
    ctx.commands.increment(enemy, Velocity, direction.setLength(knockback * ctx.dt));
  }
});
