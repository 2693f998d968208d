import { alignToLine } from '../memory/layout.js';

// A system's work is a list of records in the heap, one for each page with a match:
//
//   0          512         1024   1028   1032    1036      1040
//   | matches  | deferred  | page | ids  | outer | addends | block of argument 0 | ... | from | to |
//
// `matches` has a bit for each row to visit, all in its words `from..to-1`. `ids` and the blocks are byte addresses of
// blocks (memory/layout.ts), the first in the entity table. An optional component that the page lacks has the address 0.
// A lookup has the address of its directory (system-lookup.ts). `outer` is the byte address of the system's
// `OuterBlock`, or 0. `addends` is where a kernel leaves what the page's rows add to singletons, or 0 to add it at once.
// `others` and `nearby` have the address of their index (neighbours/layout.ts). With a `parent` argument, a record is a
// stretch of the visiting order in place of a page, and its blocks are lists (access/argument.ts).

/** Offsets into a record, in words. */
export const RECORD_DEFERRED: number = 128;
export const RECORD_PAGE: number = 256;
export const RECORD_IDS: number = 257;
export const RECORD_OUTER: number = 258;
export const RECORD_ADDENDS: number = 259;
export const RECORD_BLOCKS: number = 260;

/** Passed as `tracked`, it has a kernel run no rows, and add up the addends that it left for them. */
export const FOLD: number = 1 << 31;
/** The custom section that has a kernel's `refs` as text. */
export const REFS_SECTION: string = 'refs';

/** The words from one record to the next. The last two are `from` and `to`. */
export function recordWords(argumentCount: number): number {
  return alignToLine((RECORD_BLOCKS + argumentCount + 2) * 4) / 4;
}

/**
 * A WebAssembly module that exports a `KernelFunction` as `run`. It may import the heap as `env.memory` (shared, 1 to
 * 65536 pages), JavaScript's `%` as `env.remainder`, and any function of `Math`. To issue commands it asks `env.refs()`
 * where its refs are in the thread's log, and hands over words with `env.log(start, end)`, by byte address. `env.search` is
 * what `searchForKernel` returns.
 */
export interface Kernel {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly module: WebAssembly.Module;
  /**
   * Which rows it may leave to JavaScript: none; only rows for which the function throws; or rows whose code it has not
   * followed, which may do anything.
   */
  readonly defers: 'none' | 'failures' | 'rows';
  /** Bytes of the heap that each thread must give it as `workspace`; 0 if it needs none. */
  readonly workspaceBytes: number;
  /** Where in each workspace eight bytes must be zeroed before a run, or -1. */
  readonly zeroedAt: number;
  /** How many lists of neighbours it may have at once. They follow those bytes, and each may be as long as an index. */
  readonly lists: number;
  /** The bytes that each row adds to singletons; 0 if it accumulates nothing. */
  readonly addendBytes: number;
  /** Whether it is known that no row sees what another writes, whatever the system's terms would allow. */
  readonly independent: boolean;
  /** Whether it issues commands or events. */
  readonly logs: boolean;
  /** The definitions and strings that its commands name. */
  readonly refs: readonly unknown[];
  /** Absent if the kernel depends on nothing outside the function (standard globals aside). */
  readonly outer: OuterAccess | undefined;
}

/** What a kernel does with the objects outside its function. */
export interface OuterAccess {
  /**
   * The keys of the outer objects' properties that it reads, and of those that it writes. An array's elements are '0',
   * '1' and so on, and '*' stands for any key.
   */
  readonly reads: ReadonlySet<string>;
  readonly writes: ReadonlySet<string>;
  /** How many outputs it has. An output is a value that the function leaves in an outer (scratch) object. */
  readonly outputs: number;
  /** Stores the outputs in their objects. `latest` is laid out as in the workspace, and merged over all ranges. */
  deliver(latest: Float64Array): void;
}

// The workspace begins with two doubles for each output:  | row + 1 | value |
// `row` is the absolute row (page * 4096 + row in page) of the last entity that stored it, and 0 stands for none. They
// are zeroed before a run; a kernel call overwrites a pair only if one of its rows stored that output. Merging
// keeps the pair with the greatest row. A kernel with outputs never has defers === 'rows'.

/**
 * Runs the matching rows of the words `from..to-1` of the record at the byte address `record`, and touches no others.
 *
 * Where bit n of `tracked` is set, it sets the `written` bit of argument n for each row that assigned a field of it or
 * took an array from it writable.
 *
 * A kernel may leave rows to JavaScript. It then stores nothing for them, fills `deferred` for all the words given with
 * just those rows, and returns a value other than 0.
 *
 * `workspace` is the byte address of this thread's workspace, or 0 if the kernel needs none.
 */
export type KernelFunction = (
  record: number,
  from: number,
  to: number,
  dt: number,
  frame: number,
  tick: number,
  randomKey: number,
  tracked: number,
  workspace: number,
) => number;
