import type { Field } from '../../../core/src/internal.js';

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
}

/** The entity table's block, whose address precedes those of the arguments in a record. */
export const ID_BLOCK: number = -1;
/** The block that has the system's outer values. */
export const OUTER_BLOCK: number = -2;

/**
 * What comes from outside the function. `present` is whether a row has the optional argument `value`. An
 * `unknown` stands for what an obstacle computes, so no kernel has one.
 */
export type Input = 'cell' | 'present' | 'dt' | 'frame' | 'key' | 'unknown';
export type Rounding = 'floor' | 'ceil' | 'trunc' | 'round';
export type Arithmetic = 'add' | 'sub' | 'mul' | 'div' | 'neg' | 'abs' | 'min' | 'max' | 'sqrt' | 'fround' | Rounding;
export type Bitwise = 'and' | 'or' | 'xor' | 'shl' | 'shr' | 'ushr' | 'imul';
/** These yield conditions, which are 0 or 1. */
export type Logic = 'lt' | 'le' | 'eq' | 'both' | 'not';

/**
 * Each operation means what it does in JavaScript, on doubles. Besides those:
 *
 * - `rem` and `call` (the function `name` of `Math`) take a last operand, the condition under which the result matters.
 * - `random` scales 32 unsigned bits into [0, 1).
 * - `natural` is its operand, known to be a whole number from 0 to `value`.
 * - `sine` and `cosine` are the single-precision approximations.
 */
export type Operation = Arithmetic | Bitwise | Logic | 'rem' | 'call' | 'select' | 'random' | 'natural' | Wave;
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
  readonly op: 'constant' | Input | Operation;
  readonly args: readonly Node[];
  readonly value: number;
  readonly name: string;
  readonly cell: Cell | undefined;
  /** The same for every row. */
  readonly uniform: boolean;
  readonly depth: number;
}

/** All that a function does to one row, without control flow. */
export interface Program {
  /** The final value of each cell that may change, already rounded or wrapped for its storage. */
  readonly stores: ReadonlyMap<Cell, Node>;
  /** By argument, the condition under which the row counts as changed. */
  readonly written: ReadonlyMap<number, Node>;
  /** The condition under which the row is left to JavaScript. */
  readonly deferred: Node;
  /** Numbers of which only that of the last row to meet `when` is kept. */
  readonly outputs: readonly { readonly when: Node; readonly value: Node }[];
}

/** The nodes that the roots are computed from, themselves included, operands first. */
export function nodesUnder(roots: Iterable<Node>): Node[] {
  const found = new Set(roots);
  for (const node of found) for (const arg of node.args) found.add(arg);
  return [...found].sort((a, b) => a.id - b.id);
}

export function nodesOf(program: Program): Node[] {
  const outputs = program.outputs.flatMap(({ when, value }) => [when, value]);
  return nodesUnder([...program.stores.values(), ...program.written.values(), program.deferred, ...outputs]);
}

/** The conditions that must all hold for this one to, itself included. */
export function conjuncts(condition: Node): Set<Node> {
  const found = new Set([condition]);
  for (const node of found) if (node.op === 'both') for (const arg of node.args) found.add(arg);
  return found;
}
