import type { Copy } from './copy.js';
import type { Uses } from './scope.js';

/** What a function, run as JavaScript, may do with what lies outside it. Reasons are clauses that begin with "it". */
export interface Survey {
  /** Why it must run on the main thread whatever the workers have, if it must. */
  readonly hazard: string | undefined;
  /** Whether it may change anything outside. */
  readonly writes: boolean;
  /** The keys of the outer objects' properties that it reads, where '*' stands for any. */
  readonly keys: ReadonlySet<string>;
  /** The outer variables that it reads, standard globals and definitions aside. */
  readonly names: readonly string[];
  /** Whether the survey could ever stop being current. */
  readonly isVolatile: boolean;
  /** Reads the outer values again, and returns whether the objects and functions among them are still the same. */
  isCurrent(): boolean;
  /** Why a worker would not compute the same with its copy, going by the last reading. */
  differenceFrom(copies: readonly Copy[]): string | undefined;
}

/** Surveys a function. It needs a parser, so core gets it from a compiler or a pool. It never throws. */
export type Examine = (run: (...args: never[]) => void, uses: Uses | undefined) => Survey;
