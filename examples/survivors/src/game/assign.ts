import type { Vector3Like } from 'three';

/** Writes a vector into a component. */
export function assign(target: { x: number; y: number; z: number }, { x, y, z }: Vector3Like): void {
  target.x = x;
  target.y = y;
  target.z = z;
}
