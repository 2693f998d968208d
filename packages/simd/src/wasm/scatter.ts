import { atOffset, type Code, int, scalar, vector, when } from '../binary/code.js';
import { I32X4, LOAD_LANE, LOAD_SPLAT, STORE_LANE } from '../binary/opcodes.js';
import type { ScatterEffect } from '../vector/effects.js';
import type { Instruction, Vector } from '../vector/vectors.js';

// Memory at an address of each lane's own, which takes an instruction for each.

const laneOf = (addresses: Code, lane: number): Code => [vector(I32X4.extractLane, addresses), lane];

export function gather(
  { offset, size, first, lanes }: Extract<Instruction, { kind: 'gather' }>,
  addressOf: (lane: number) => Code,
): Code {
  let code: Code = [vector(LOAD_SPLAT[size], addressOf(first)), atOffset(offset)];
  for (let lane = 1; lane < lanes; lane++)
    code = [vector(LOAD_LANE[size], addressOf(first + lane), code), atOffset(offset), lane];
  return code;
}

/** `rows` has a bit for each of the first `count` lanes that stores. */
export function scatter(
  { addresses, lanes, size }: ScatterEffect,
  rows: Code,
  count: number,
  read: (value: Vector) => Code,
): Code {
  const stores = Array.from({ length: count }, (_, lane) => {
    const [value, position] = size === 8 ? [lanes[lane >> 1], lane & 1] : [lanes[0], (lane * 4) / size];
    const code = [vector(STORE_LANE[size], laneOf(read(addresses), lane), read(value)), atOffset(0), position];
    return count === 1 ? code : when(scalar('and', rows, int(1 << lane)), code);
  });
  return when(rows, stores);
}
