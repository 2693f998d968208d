import { INDEX_SPAN } from '../schema/entity.js';

// Kernels compute the same function in 32-bit lanes, so it uses only operations that vector units have.
export const MIX_FIRST: number = 0x85ebca6b;
export const MIX_SECOND: number = 0xc2b2ae35;
export const DRAW_STEP: number = 0x9e3779b9;

/** A bijection on 32-bit integers in which every input bit affects every output bit. */
export function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), MIX_FIRST);
  const second = Math.imul(first ^ (first >>> 13), MIX_SECOND);
  return second ^ (second >>> 16);
}

/** What one run of one system shares between its entities. Recorded games replay by these numbers, so they must stay. */
export function randomKey(seed: number, counter: number, systemId: number): number {
  return mix(mix(mix(seed ^ systemId) + counter));
}

/** An entity's `draw`th number in [0, 1), counting from 0. */
export function randomAt(key: number, entity: number, draw: number): number {
  const version = Math.floor(entity / INDEX_SPAN);
  const index = entity - version * INDEX_SPAN;
  return (mix(mix(mix(key ^ index) + version) + Math.imul(draw + 1, DRAW_STEP)) >>> 0) / 2 ** 32;
}
