import { component, f64 } from 'silva-ecs';

export const Position = component('Position', { x: f64, y: f64, z: f64 });
export const Velocity = component('Velocity', { x: f64, y: f64, z: f64 });
