import type { Vector3Like } from 'three';

/** Writes a vector, or another component, into a component. Where nothing compiles, it is faster than `Object.assign`. */
export function assign(target: { x: number; y: number; z: number }, { x, y, z }: Vector3Like): void {
  target.x = x;
  target.y = y;
  target.z = z;
}
