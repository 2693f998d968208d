import type { Cell } from '../ir/node.js';
import type { Loop, Search, SearchOperand, Sum } from '../ir/program.js';
import type { LoopVectors } from './carried.js';
import type { Span, Vector } from './vectors.js';

/** Four numbers: one vector of 32-bit lanes, or two of doubles. */
export type Lanes = readonly Vector[];

/** The outputs that the rows in the mask `value` store, as singles or as doubles. */
export interface OutputEffect {
  readonly kind: 'output';
  readonly value: Vector;
  readonly outputs: readonly { readonly position: number; readonly lanes: Lanes }[];
}

export interface LoopEffect extends LoopVectors {
  readonly kind: 'loop';
  readonly loop: Loop;
  readonly entry: Vector;
  readonly again: Vector;
  readonly body: readonly Effect[];
}

/** Stores each lane in the mask `value` at its own address. */
export interface ScatterEffect {
  readonly kind: 'scatter';
  readonly value: Vector;
  readonly addresses: Vector;
  readonly lanes: Lanes;
  readonly size: number;
  readonly cell: Cell | undefined;
}

/** A command or event of the rows in the mask `value`. It waits, with its words as doubles, for the next `drain`. */
export interface LogEffect {
  readonly kind: 'log';
  readonly value: Vector;
  readonly words: readonly (number | { readonly ref: number } | Lanes)[];
}

/** Commands that only the rows in the mask `value` can reach, and their `drain`. A group with no such row skips them all. */
export interface BranchEffect {
  readonly kind: 'branch';
  readonly value: Vector;
  readonly body: readonly Effect[];
}

export interface SearchEffect extends Pick<Search, 'kind' | 'argument' | 'layout' | 'level'> {
  /** The mask of the rows that search. */
  readonly value: Vector;
  readonly operands: ReadonlyMap<SearchOperand, Lanes>;
  readonly answers: readonly Vector[];
}

/** The type in which a singleton's field is accumulated. */
export type SumType = 'i32' | 'f32' | 'f64';

export interface SumsEffect {
  readonly kind: 'sums';
  readonly steps: readonly (Omit<Sum, 'addend'> & { readonly type: SumType; readonly lanes: Lanes })[];
  readonly cells: ReadonlyMap<Cell, SumType>;
}

/** One thing that a group of rows does. A `fetch` only holds a load in its place. */
export type Effect =
  | { readonly kind: 'store'; readonly value: Vector; readonly span: Span }
  | { readonly kind: 'written'; readonly value: Vector; readonly argument: number }
  | { readonly kind: 'deferred'; readonly value: Vector }
  | { readonly kind: 'seldom'; readonly value: Vector }
  | { readonly kind: 'fetch'; readonly lanes: Lanes }
  | { readonly kind: 'drain'; readonly entries: readonly LogEffect[]; readonly caller: Lanes }
  | OutputEffect
  | LoopEffect
  | BranchEffect
  | ScatterEffect
  | LogEffect
  | SearchEffect
  | SumsEffect;

/** What a loop needs at the end of each round. */
export function roundEndOf({ again, phis, exits }: LoopEffect): Vector[] {
  return [...exits.map(({ value }) => value), ...phis.map(({ next }) => next), again];
}

export function operandsOf(effect: Effect): Vector[] {
  switch (effect.kind) {
    case 'output':
      return [effect.value, ...effect.outputs.flatMap(({ lanes }) => lanes)];
    case 'loop':
      return [
        effect.entry,
        ...effect.phis.map(({ initial }) => initial),
        ...effect.body.flatMap(operandsOf),
        ...roundEndOf(effect),
      ];
    case 'branch':
      return [effect.value, ...effect.body.flatMap(operandsOf)];
    case 'scatter':
      return [effect.value, effect.addresses, ...effect.lanes];
    case 'log':
      return [effect.value, ...effect.words.flatMap((word) => (Array.isArray(word) ? word : []))];
    case 'search':
      return [effect.value, ...[...effect.operands.values()].flat()];
    case 'drain':
      return [...effect.caller];
    case 'fetch':
      return [...effect.lanes];
    case 'sums':
      return effect.steps.flatMap(({ lanes }) => lanes);
    default:
      return [effect.value];
  }
}

export function logsIn(effects: readonly Effect[]): LogEffect[] {
  return effects.flatMap((effect) =>
    effect.kind === 'loop' || effect.kind === 'branch' ? logsIn(effect.body) : effect.kind === 'log' ? effect : [],
  );
}
