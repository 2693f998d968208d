import type { Field } from '../../../core/src/internal.js';
import type { Loop } from './program.js';

/** One number that each row has in the heap: a field, an element of an array field, or the entity's id. */
export interface Cell {
  /** The first argument that names the definition, or `ID_BLOCK`. */
  readonly block: number;
  /** Where row 0 has it, in bytes from the block's start. */
  readonly offset: number;
  /** Bytes from one row to the next: 0 in a singleton. */
  readonly stride: number;
  readonly storage: Field['storage'];
  /** Whether a page may lack the block. */
  readonly optional: boolean;
  /** In an enum, how many names there are. */
  readonly choices?: number;
  /** Whether it is a singleton's, and earlier rows may have changed it. */
  readonly changing?: boolean;
  /** Whether `block` is a list, which says where each row's own block is. */
  readonly listed?: boolean;
}

/** The entity table's block, whose address precedes those of the arguments in a record. */
export const ID_BLOCK: number = -1;
/** The block that has the system's outer values. */
export const OUTER_BLOCK: number = -2;

/** The `name` of an `address` or a `row` that comes from the list of the argument `value`. */
export const LISTED: string = 'listed';

/** The `name` of a `phi` that carries a condition. */
export const CONDITION: string = 'condition';
/** The `value` of a `load` from a plain array, whose numbers are doubles by no choice of the user's. */
export const TABLE_NUMBER: number = 1;
/**
 * The `value`s of two loads that take an id and the address of a lookup's directory. They give the address of the
 * entity's block, or 0 if it is dead or lacks the component; and its row in the page.
 */
export const FOUND_BLOCK: number = 2;
export const FOUND_ROW: number = 3;

/** The `value` of a `load` of a record's address from a list of neighbours. */
export const LIST_ENTRY: number = 4;

/**
 * What comes from outside the function. `present` is whether a row has the optional argument `value`, `address` is where
 * the block `value` is, and `row` is the row within its page. An `unknown` stands for a value that no kernel may use.
 */
export type Input = 'cell' | 'present' | 'address' | 'row' | 'dt' | 'frame' | 'tick' | 'key' | 'unknown';
/**
 * Nodes that belong to a statement. A `phi` is carried from round to round of a loop. An `exit` is its operand as it was
 * in a lane's last round. A `fetch` is a `load` from memory that the kernel changes. An `answer` is a byte address that a
 * search has found.
 */
type Ordered = 'phi' | 'exit' | 'fetch' | 'answer';
type Rounding = 'floor' | 'ceil' | 'trunc' | 'round';
type Arithmetic = 'add' | 'sub' | 'mul' | 'div' | 'neg' | 'abs' | 'min' | 'max' | 'sqrt' | 'fround' | Rounding;
type Bitwise = 'and' | 'or' | 'xor' | 'shl' | 'shr' | 'ushr' | 'imul';
/** These yield conditions, which are 0 or 1. */
type Logic = 'lt' | 'le' | 'eq' | 'both' | 'not';

/**
 * Each operation means what it does in JavaScript, on doubles. Besides those:
 *
 * - `rem` and `call` (the function `name` of `Math`) take a last operand, the condition under which the result matters.
 * - `random` scales 32 unsigned bits into [0, 1).
 * - `natural` is its operand, known to be a whole number from 0 to `value`.
 * - `low` is its operand if that is a signed 32-bit integer, and otherwise any such integer.
 * - `load` reads the storage `name` at a byte address, which must be in the heap in every lane.
 * - `sine` and `cosine` are the single-precision approximations.
 */
export type Operation =
  Arithmetic | Bitwise | Logic | 'rem' | 'call' | 'select' | 'random' | 'natural' | 'low' | 'load' | Wave;
export type Wave = 'sine' | 'cosine';

/** What holds for a value in every matching row. */
export interface Facts {
  /** Finite bounds also rule out NaN. Either both are finite or neither is. */
  readonly low: number;
  readonly high: number;
  /** A safe integer, or -0. */
  readonly integer: boolean;
  /** False only when it is never -0. */
  readonly negativeZero: boolean;
  /** `Math.fround` would not change it. */
  readonly single: boolean;
}

/** What tells one node from another, besides its operation and operands. */
export interface Detail {
  readonly value?: number;
  readonly name?: string;
  readonly cell?: Cell;
}

/** A value that the function computes for each row. Equal computations are the same node. */
export interface Node extends Facts {
  /** Greater than the ids of its operands. */
  readonly id: number;
  readonly op: 'constant' | Input | Ordered | Operation;
  readonly args: readonly Node[];
  readonly value: number;
  readonly name: string;
  readonly cell: Cell | undefined;
  /** The same for every row. */
  readonly uniform: boolean;
  /** The same in every lane, though perhaps not in every round or group. */
  readonly flat: boolean;
  /** The innermost loop from round to round of which it may change. */
  readonly loop: Loop | undefined;
  /** The loop that an `exit` leaves. */
  readonly left?: Loop;
  readonly depth: number;
}

/** The conditions that must all hold for these to, themselves included. */
export function conjuncts(...conditions: Node[]): Set<Node> {
  const found = new Set(conditions);
  for (const node of found) if (node.op === 'both') for (const arg of node.args) found.add(arg);
  return found;
}
