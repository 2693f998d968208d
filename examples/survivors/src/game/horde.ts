import { type Context, has, nearby, type Registry, read, system } from 'silva-ecs';
import { MathUtils, Vector3 } from 'three';
import { assign } from './assign.js';
import { Body, Enemy, Focus, Health, Position, Progress, Score, Velocity } from './components.js';
import { dropLoot, throwSparks } from './loot.js';
import { BREEDS, HORDE_SIZE, LARGEST_ENEMY, tuning } from './settings.js';

const UP = new Vector3(0, 1, 0);
const ARMS = 5;
const FIRST_RING = 24;

const heading = new Vector3();
const sideways = new Vector3();
const away = new Vector3();
const push = new Vector3();

/** Every system that looks for enemies uses this one term, and so they share one index. */
export const nearbyEnemies = nearby(Position, { cell: 1.5, axes: ['x', 'z'] }, Body, has(Enemy));

export const Chase = system(
  'Chase',
  [Velocity, read(Position), read(Enemy), read(Focus)],
  (velocity, position, enemy, focus, { dt }) => {
    const { speed, swerve } = BREEDS[enemy.breed];
    // Those in a crush stop pressing, or the weight of the horde would squash its middle to a point.
    const eagerness = MathUtils.clamp(1 - enemy.squeeze * tuning.horde.patience, 0, 1);
    heading.subVectors(focus, position).normalize();
    heading.addScaledVector(sideways.crossVectors(heading, UP), swerve).setLength(speed * eagerness);
    assign(velocity, heading.lerp(velocity, 1 - tuning.horde.grip * dt));
  },
);

export const Separate = system(
  'Separate',
  [Velocity, Enemy, read(Position), read(Body), nearbyEnemies],
  (velocity, enemy, position, body, crowd, { dt }) => {
    let squeeze = 0;
    push.set(0, 0, 0);
    for (const [, otherPosition, other] of crowd.within(position, body.radius + LARGEST_ENEMY)) {
      const distance = away.subVectors(position, otherPosition).length();
      const overlap = body.radius + other.radius - distance;
      if (overlap <= 0 || distance === 0) continue;
      squeeze += overlap;
      push.addScaledVector(away, (overlap * other.radius) / distance);
    }
    enemy.squeeze = squeeze;
    assign(velocity, push.multiplyScalar((tuning.horde.push * dt) / body.radius).add(velocity));
  },
);

export const Die = system(
  'Die',
  [read(Health), read(Enemy), read(Position), Score],
  (health, enemy, position, score, ctx) => {
    if (health.points > 0) return;
    score.kills++;
    score.points += BREEDS[enemy.breed].points;
    throwSparks(ctx, position, 2);
    dropLoot(ctx, position);
    ctx.commands.destroy(ctx.entity);
  },
);

/** The player is faster than the horde, so those left far behind make way for new ones all around. */
export const Straggle = system('Straggle', [read(Position), has(Enemy), read(Focus)], (position, focus, ctx) => {
  if (away.subVectors(position, focus).length() > tuning.horde.leavesAt) ctx.commands.destroy(ctx.entity);
});

/** Brings the horde up to strength: at first in the arms of a spiral, and later at their far ends. */
export function reinforce(registry: Registry, { random }: Context): void {
  const focus = registry.singleton(Focus);
  const { seconds } = registry.singleton(Progress);
  const { arrivesAt, toughensIn } = tuning.horde;
  const nearest = registry.count(Enemy) === 0 ? FIRST_RING : arrivesAt * 0.9;
  const toughness = 1 + (seconds / toughensIn) ** 2;

  for (let count = registry.count(Enemy); count < HORDE_SIZE; count++) {
    const distance = MathUtils.lerp(nearest, arrivesAt, Math.sqrt(random()));
    const arm = Math.floor(random() * ARMS);
    const across = random() - random();
    const angle = ((arm + across * 0.6) / ARMS) * 2 * Math.PI + distance * 0.03 + seconds * 0.1;
    const breed = random() < 0.015 ? 'brute' : across > 0.45 ? 'runner' : 'crawler';
    const { radius, health } = BREEDS[breed];
    registry
      .spawn(Velocity)
      .emplace(Position, new Vector3().setFromCylindricalCoords(distance, angle, 0).add(focus))
      .emplace(Enemy, { breed })
      .emplace(Body, { radius })
      .emplace(Health, { points: health * toughness });
  }
}
