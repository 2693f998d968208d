import { type Context, has, others, read, system } from 'silva-ecs';
import { Vector3, type Vector3Like } from 'three';
import { assign } from './assign.js';
import { Health, Lifetime, Pickup, Player, Position, Progress, Spark, Velocity } from './components.js';
import { PLAYER_RADIUS, tuning } from './settings.js';

const SPARK_SPEED = 14;

const pull = new Vector3();

export function throwSparks({ commands, random }: Context, from: Vector3Like, count: number): void {
  for (let n = 0; n < count; n++) {
    const spark = commands.create(Spark);
    commands.emplace(spark, Position, from);
    commands.emplace(spark, Velocity, {
      x: (random() - 0.5) * SPARK_SPEED,
      y: random() * SPARK_SPEED,
      z: (random() - 0.5) * SPARK_SPEED,
    });
    commands.emplace(spark, Lifetime, { left: 0.3 + random() * 0.6 });
  }
}

export function dropLoot({ commands, random }: Context, at: Vector3Like): void {
  const { gemChance, heartChance, lifetime } = tuning.pickup;
  const roll = random();
  if (roll > gemChance + heartChance) return;
  const pickup = commands.create(Velocity);
  commands.emplace(pickup, Position, at);
  commands.emplace(pickup, Pickup, { kind: roll < heartChance ? 'heart' : 'gem' });
  commands.emplace(pickup, Lifetime, { left: lifetime });
}

export const Collect = system(
  'Collect',
  [Velocity, read(Position), read(Pickup), others(Position, has(Player)), Progress],
  (velocity, position, pickup, players, progress, { commands, entity }) => {
    const { magnet, speed, healing } = tuning.pickup;
    for (const [player, playerPosition] of players) {
      const distance = pull.subVectors(playerPosition, position).length();
      assign(velocity, pull.setLength(distance < magnet ? speed * (1.2 - distance / magnet) : 0));
      if (distance > PLAYER_RADIUS) continue;
      if (pickup.kind === 'gem') progress.gems++;
      else commands.increment(player, Health, { points: healing });
      commands.destroy(entity);
    }
  },
);
