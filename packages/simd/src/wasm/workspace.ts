import type { Lanes } from '../vector/effects.js';
import type { Vector } from '../vector/vectors.js';
import { atOffset, type Code, get, vector } from './code.js';
import { PARAMETER } from './module.js';
import { STORE_WHOLE } from './opcodes.js';

const REGISTER_BYTES = 16;
/** Four lanes of doubles. */
export const GROUP_BYTES: number = 32;

/** Stores lanes at an offset from an address, by default that of the thread's workspace. */
export function spill(
  offset: number,
  lanes: Lanes,
  read: (value: Vector) => Code,
  address: Code = get(PARAMETER.workspace),
): Code {
  return lanes.map((value, half) => [
    vector(STORE_WHOLE, address, read(value)),
    atOffset(offset + half * REGISTER_BYTES),
  ]);
}
