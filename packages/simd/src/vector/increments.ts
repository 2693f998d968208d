import { F32X4, F64X2, I32X4, V128 } from '../binary/opcodes.js';
import type { Vector, Vectors } from './vectors.js';

/** What one round of a loop adds to a sum, or subtracts from it. It is zero in the lanes that leave the sum as it is. */
export interface Increment {
  readonly opcode: number;
  readonly amount: Vector;
}

const SUBTRACTIONS = [F64X2.sub, F32X4.sub, I32X4.sub];
const FLOAT_ADDITIONS = [F64X2.add, F32X4.add];
/** Branches are followed this deep, since the tree of them may share its parts. */
const MAX_DEPTH = 4;

/**
 * Reads a sum's next value as one operation on its present one, if it is that. Masking an amount takes one instruction,
 * where choosing between two sums takes three, and the next round need not wait for the choice.
 */
export function incrementOf(
  vectors: Vectors,
  sum: Vector,
  next: Vector,
  mayBeNegativeZero: boolean,
): Increment | undefined {
  const amountIn = (value: Vector, opcode: number, depth: number): Vector | undefined => {
    const { instruction, args, guards } = value;
    if (value === sum) return vectors.int(0);
    if (instruction.kind !== 'plain') return undefined;
    if (instruction.opcode === opcode && args[0] === sum) return args[1];
    if (instruction.opcode !== V128.bitselect || depth === MAX_DEPTH) return undefined;
    const [yes, no] = args.slice(0, 2).map((branch) => amountIn(branch, opcode, depth + 1));
    return yes && no && vectors.select(args[2], yes, no, guards[0]?.mask);
  };
  // Adding zero changes only -0, and a sum that does not start there never gets there.
  for (const opcode of [...SUBTRACTIONS, I32X4.add, ...(mayBeNegativeZero ? [] : FLOAT_ADDITIONS)]) {
    const amount = next === sum ? undefined : amountIn(next, opcode, 0);
    if (amount) return { opcode, amount };
  }
  return undefined;
}
