import type { Definition } from '../schema/definition.js';

/** What an argument needs of entities other than the one being visited. */
export interface Reach {
  /** Equal for arguments that are passed the same. */
  readonly signature: string;
  /** The components whose data it reads. */
  readonly reads: readonly Definition[];
  /** What a `parent` argument follows. */
  readonly relation?: Definition;
}

/** One parameter of a callback. */
export interface Argument {
  readonly kind: 'component' | 'optional' | 'lookup' | 'singleton' | 'others' | 'nearby' | 'parent';
  /** For `others` and `nearby`, only the first component that they name. */
  readonly definition: Definition;
  readonly writable: boolean;
  readonly reach?: Reach;
}

// A system with a `parent` argument does not go page by page. In place of a component's block it is given a list, which
// has the same two bitsets and says where the component is for each of 4,096 positions:
//
//   0          512        1024
//   | members  | written  | block's byte address | row | block's byte address | row | ...

/** In words: from one position to the next, and from a list's start to position 0's. */
export const LISTED_WORDS: number = 2;
export const LISTED_BLOCK: number = 256;
export const LISTED_ROW: number = 257;
/** With a spare line, as after a column. */
export const LISTED_BYTES: number = 33_856;

export function isListed(args: readonly Argument[]): boolean {
  return args.some(({ kind }) => kind === 'parent');
}

/** Whether an argument is a reference that a loop moves from row to row. */
export function moves({ kind }: Argument): boolean {
  return kind === 'component' || kind === 'optional' || kind === 'parent';
}

/** Equal for argument lists that the same generated code can serve. */
export function shapeOf(args: readonly Argument[]): string {
  return JSON.stringify(
    args.map(({ kind, definition, writable, reach }) => [kind, definition.signature, writable, reach?.signature]),
  );
}

/** An argument's bit in a set of them. Those from the 32nd on share one. */
export function argumentBit(position: number): number {
  return 1 << Math.min(position, 31);
}
