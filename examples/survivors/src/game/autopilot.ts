import type { Registry } from 'silva-ecs';
import { Controls, Progress } from './components.js';

const SECONDS_A_LAP = 15;

/** Plays with no keyboard: walks in a wide circle, and sets off each nova as soon as it is ready. */
export function steerAutomatically(registry: Registry): void {
  const angle = (registry.singleton(Progress).seconds / SECONDS_A_LAP) * 2 * Math.PI;
  Object.assign(registry.singleton(Controls), { x: Math.cos(angle) / 2, z: Math.sin(angle) / 2, nova: true });
}
