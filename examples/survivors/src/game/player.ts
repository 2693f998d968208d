import { has, lookup, type Registry, read, system } from 'silva-ecs';
import { Vector3 } from 'three';
import { assign } from './assign.js';
import {
  Blade,
  ChildOf,
  Controls,
  Enemy,
  Focus,
  Health,
  Offset,
  Player,
  Position,
  Progress,
  Turret,
  Velocity,
} from './components.js';
import { nearbyEnemies } from './horde.js';
import { throwSparks } from './loot.js';
import { BREEDS, bladesAt, gemsToLeave, LARGEST_ENEMY, PLAYER_HEALTH, PLAYER_RADIUS, tuning } from './settings.js';

const wanted = new Vector3();
const here = new Vector3();

export function spawnPlayer(registry: Registry): void {
  const player = registry.spawn(Player, Position, Velocity).emplace(Health, { points: PLAYER_HEALTH });
  registry.spawn(Turret, Position).emplace(Offset, { y: 1 }).emplace(ChildOf, { target: player });
  for (let slot = 0; slot < bladesAt(1); slot++) {
    registry.spawn(Position, Offset).emplace(Blade, { slot }).emplace(ChildOf, { target: player });
  }
}

export const Walk = system('Walk', [Velocity, has(Player), read(Controls)], (velocity, controls, { dt }) => {
  const { speed, grip } = tuning.player;
  wanted.set(controls.x, 0, controls.z).clampLength(0, 1).multiplyScalar(speed);
  assign(velocity, wanted.lerp(velocity, 1 - grip * dt));
});

export const Follow = system('Follow', [read(Position), has(Player), Focus], (position, focus) => {
  assign(focus, position);
});

export const Suffer = system(
  'Suffer',
  [Health, read(Position), has(Player), nearbyEnemies, lookup(Enemy)],
  (health, position, crowd, enemies, ctx) => {
    health.points = Math.min(health.points, PLAYER_HEALTH);
    here.copy(position);
    for (const [enemy, enemyPosition, body] of crowd.within(position, PLAYER_RADIUS + LARGEST_ENEMY)) {
      if (here.distanceTo(enemyPosition) > PLAYER_RADIUS + body.radius) continue;
      health.points -= BREEDS[enemies.get(enemy).breed].bite * ctx.dt;
      health.flash = 1;
    }
    if (health.points > 0) return;
    throwSparks(ctx, position, 300);
    // The turret and the blades are its children, and go with it.
    ctx.commands.destroy(ctx.entity);
  },
);

export const Advance = system('Advance', [has(Player), Progress], (progress, { commands, entity, dt }) => {
  progress.seconds += dt;
  if (progress.gems < gemsToLeave(progress.level)) return;
  progress.gems -= gemsToLeave(progress.level);
  const slot = bladesAt(progress.level++);
  if (slot === bladesAt(progress.level)) return;
  const blade = commands.create(Position, Offset);
  commands.emplace(blade, Blade, { slot });
  commands.emplace(blade, ChildOf, { target: entity });
});
