import { bool, component, enumOf, f32, relation, singleton, u8, u32 } from 'silva-ecs';

// The ground is the plane of x and z, as in three.js, so a Vector3 can copy any of these three.
export const Position = component('Position', { x: f32, y: f32, z: f32 });
export const Velocity = component('Velocity', { x: f32, y: f32, z: f32 });
/** Where a child is, seen from its parent. */
export const Offset = component('Offset', { x: f32, y: f32, z: f32 });
export const ChildOf = relation('ChildOf', { onTargetDestroyed: 'destroy' });

export const Body = component('Body', { radius: f32 });
/** A hit adds to `flash`, which then fades. */
export const Health = component('Health', { points: f32, flash: f32 });
export const Lifetime = component('Lifetime', { left: f32 });

export const Player = component('Player', { novaCharge: f32 }, { novaCharge: 1 });
export const Turret = component('Turret', { angle: f32, reload: f32, hasTarget: bool });
export const Blade = component('Blade', { slot: u8 });
export const Bullet = component('Bullet', { hitsLeft: u8 });
export const Nova = component('Nova', { radius: f32 });

/** `squeeze` is how far its neighbours overlap it, in all. */
export const Enemy = component('Enemy', { breed: enumOf('crawler', 'runner', 'brute'), squeeze: f32 });
export const Pickup = component('Pickup', { kind: enumOf('gem', 'heart') });
export const Spark = component('Spark');

/** `nova` stays set until a step has seen it, so that a short tap between two steps is not lost. */
export const Controls = singleton('Controls', { x: f32, z: f32, nova: bool });
/** Where the player is or last was. The horde and the camera follow it. */
export const Focus = singleton('Focus', { x: f32, y: f32, z: f32 });
export const Score = singleton('Score', { points: u32, kills: u32 });
export const Progress = singleton('Progress', { level: u32, gems: u32, seconds: f32 }, { level: 1 });
