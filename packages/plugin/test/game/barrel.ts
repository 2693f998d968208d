export { system as defineSystem } from 'silva-ecs';
export * from './maths.js';
export * as maths from './maths.js';
