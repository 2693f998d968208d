import { bool, component, entity, event, f32, i8, singleton, u8, u16, u32 } from 'silva-ecs';

export const WIDTH = 1200;
export const HEIGHT = 750;

export const Position = component('Position', { x: f32, y: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32 });
export const Spin = component('Spin', { angle: f32, rate: f32 });
/** A push in a random direction, which is yet to be given. */
export const Kick = component('Kick', { least: f32, most: f32 });
export const Life = component('Life', { left: f32 });

export const Ship = component('Ship', { reload: f32, shield: f32 }, { shield: 3 });
export const Rock = component('Rock', { radius: f32 });
export const Bullet = component('Bullet');
export const Spark = component('Spark', { hue: u16 });
export const Dust = component('Dust');

export const Arena = singleton('Arena', { width: f32, height: f32 }, { width: WIDTH, height: HEIGHT });
export const Controls = singleton('Controls', { turn: i8, thrust: bool, fire: bool });
export const Progress = singleton('Progress', { score: u32, lives: u8, wave: u16 });

export const Hit = event('Hit', { rock: entity, by: entity });

/** Everything that a saved game can hold. */
export const SAVED = [
  ...[Position, Velocity, Spin, Kick, Life, Ship, Rock, Bullet, Spark, Dust],
  ...[Arena, Controls, Progress],
];
