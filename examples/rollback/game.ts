import { array, component, f32, i8, Registry, read, singleton, system, u8 } from 'silva-ecs';

export const Position = component('Position', { x: f32, y: f32 });
export const Ship = component('Ship', { player: u8 });
export const Spark = component('Spark', { dx: f32, dy: f32, framesLeft: u8 });
/** Each player's stick in this frame: -1, 0 or 1. */
export const Sticks = singleton('Sticks', { x: array(i8, 2) });
export const DEFINITIONS = [Position, Ship, Spark, Sticks];

// A ship that moves gives off sparks, so an input decides which entities exist, and which ids they get.
const Steer = system('Steer', [Position, read(Ship), read(Sticks)], (position, ship, sticks, ctx) => {
  const stick = sticks.x[ship.player];
  if (stick === 0) return;
  position.x += stick * 60 * ctx.dt;
  const spark = ctx.commands.create();
  ctx.commands.emplace(spark, Position, { x: position.x, y: position.y });
  ctx.commands.emplace(spark, Spark, { dx: -stick * ctx.random(), dy: ctx.random() - 0.5, framesLeft: 12 });
});

const Fade = system('Fade', [Position, Spark], (position, spark, ctx) => {
  position.x += spark.dx;
  position.y += spark.dy;
  if (--spark.framesLeft === 0) ctx.commands.destroy(ctx.entity);
});

export function newGame(): Registry {
  const registry = new Registry({ seed: 2024 });
  for (const player of [0, 1])
    registry
      .spawn()
      .emplace(Ship, { player })
      .emplace(Position, { y: player * 10 });
  registry.addSystem(Steer);
  registry.addSystem(Fade);
  return registry;
}

export function step(registry: Registry, sticks: readonly number[]): void {
  registry.singleton(Sticks).x.set(sticks);
  registry.update(1 / 60);
}
