import { atOffset, type Code, get, VECTOR_BYTES, vector } from '../binary/code.js';
import { PARAMETER } from '../binary/module.js';
import { STORE_WHOLE } from '../binary/opcodes.js';
import type { Lanes } from '../vector/effects.js';
import type { Vector } from '../vector/vectors.js';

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
    atOffset(offset + half * VECTOR_BYTES),
  ]);
}
