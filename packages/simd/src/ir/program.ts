import type { IndexLayout } from '../../../core/src/internal.js';
import type { Cell, Node } from './node.js';

/**
 * Rounds of a body, for as long as any lane wants another. Conditions inside it say nothing of the lanes that are not in
 * it, and those lanes compute values that nobody uses.
 */
export interface Loop {
  readonly kind: 'loop';
  readonly parent: Loop | undefined;
  readonly depth: number;
  /** The lanes that run a first round. */
  readonly entry: Node;
  /** For each `phi` node, its value in the first round and in the round after this one. */
  readonly phis: Map<Node, { readonly initial: Node; next: Node }>;
  readonly body: Statement[];
  /** The lanes that run another round. */
  again: Node;
}

/**
 * What a search is asked, and how each number is stored. The first four go to the thread's JavaScript as they are.
 * `method` says how a kernel may do it itself: 0 not at all, 1 in doubles, 2 in singles too.
 */
export const SEARCH_OPERANDS = {
  x: 'f64',
  y: 'f64',
  z: 'f64',
  radius: 'f64',
  self: 'i32',
  method: 'i32',
  limit: 'f64',
  /** Squared distances, in singles, up to which a point is surely within, and from which it surely is not. */
  surely: 'f32',
  possibly: 'f32',
  /** The box of cells, ends included. */
  lowX: 'i32',
  /** How many follow the first. */
  moreX: 'i32',
  lowY: 'i32',
  highY: 'i32',
  lowZ: 'i32',
  highZ: 'i32',
} as const;

export type SearchOperand = keyof typeof SEARCH_OPERANDS;

/** Asks the index of a `nearby` argument for the records within a radius, or for the nearest. */
export interface Search {
  readonly kind: 'search';
  readonly when: Node;
  readonly argument: number;
  readonly layout: IndexLayout;
  /** How many loops over neighbours are around it. Their lists must outlast its own. */
  readonly level: number;
  readonly operands: ReadonlyMap<SearchOperand, Node>;
  /** The nearest record; or where a list of records starts, and where it ends with the blank one. */
  readonly answers: readonly Node[];
}

/** What must happen in order: loops, the use of memory that the kernel changes, and the words of a command or event. */
export type Statement =
  | Loop
  | Search
  /** A hint that a condition holds in no lane, in nearly every round. */
  | { readonly kind: 'seldom'; readonly when: Node }
  | { readonly kind: 'fetch'; readonly node: Node }
  | {
      readonly kind: 'put';
      readonly when: Node;
      readonly address: Node;
      readonly value: Node;
      readonly storage: Cell['storage'];
      /** The singleton's field that it overwrites, if it is one. */
      readonly cell?: Cell;
    }
  | { readonly kind: 'log'; readonly when: Node; readonly words: readonly Word[] };

/** A number, or the position of one of the program's `refs`. */
export type Word = Node | { readonly ref: number };

/** One step by which each row accumulates into a singleton's field. A row that skips it has an addend with no effect. */
export interface Sum {
  readonly cell: Cell;
  readonly op: 'add' | 'min' | 'max';
  readonly addend: Node;
  /** Whether the result is stored, and so rounded or wrapped, before the next step. */
  readonly stored: boolean;
}

/** For each way of summing, the addend that leaves a total as it is. */
export const IDENTITIES = { add: -0, min: Infinity, max: -Infinity } as const;

/** All that a function does to one row. */
export interface Program {
  readonly sequence: readonly Statement[];
  /** The final value of each cell that may change, already rounded or wrapped for its storage. */
  readonly stores: ReadonlyMap<Cell, Node>;
  /** By argument, the condition under which the row counts as changed. */
  readonly written: ReadonlyMap<number, Node>;
  /** The condition under which the row is left to JavaScript. */
  readonly deferred: Node;
  /** Numbers of which only that of the last row to meet `when` is kept. */
  readonly outputs: readonly { readonly when: Node; readonly value: Node }[];
  readonly sums: readonly Sum[];
  /** The definitions and strings that its commands name. */
  readonly refs: readonly unknown[];
  /** The row's entity, if it logs anything. */
  readonly caller: Node | undefined;
  /** Whether rows must go one at a time, with every lane computing the same. */
  readonly serial: boolean;
}

export const isNode = (word: Word): word is Node => 'op' in word;

/** The statements of a sequence and of the loops in it. */
export function statementsOf(sequence: readonly Statement[]): Statement[] {
  return sequence.flatMap((statement) =>
    statement.kind === 'loop' ? [statement, ...statementsOf(statement.body)] : statement,
  );
}

function operandsOf(statement: Statement): Node[] {
  if (statement.kind === 'loop') return [statement.entry, statement.again];
  if (statement.kind === 'search') return [statement.when, ...statement.operands.values(), ...statement.answers];
  if (statement.kind === 'seldom') return [statement.when];
  if (statement.kind === 'put') return [statement.when, statement.address, statement.value];
  return statement.kind === 'log' ? [statement.when, ...statement.words.filter(isNode)] : [];
}

/** What a node's value is computed from, in this round or an earlier one. */
export function sourcesOf(node: Node): readonly Node[] {
  const phi = node.op === 'phi' ? node.loop?.phis.get(node) : undefined;
  return phi ? [phi.initial, phi.next] : node.args;
}

/** The nodes that the roots are computed from, themselves included, operands first. */
export function nodesUnder(roots: Iterable<Node>): Node[] {
  const found = new Set(roots);
  for (const node of found) for (const source of sourcesOf(node)) found.add(source);
  return [...found].sort((a, b) => a.id - b.id);
}

export function nodesOf({ sequence, stores, written, deferred, outputs, sums, caller }: Program): Node[] {
  return nodesUnder([
    ...statementsOf(sequence).flatMap(operandsOf),
    ...stores.values(),
    ...written.values(),
    deferred,
    ...outputs.flatMap(({ when, value }) => [when, value]),
    ...sums.map(({ addend }) => addend),
    caller ?? deferred,
  ]);
}
