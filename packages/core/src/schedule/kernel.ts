import type { Argument } from '../access/argument.js';
import { alignToLine } from '../memory/layout.js';

// A system's work is a list of records in the heap, one for each page with a match:
//
//   0          512         1024   1028   1032
//   | matches  | deferred  | page | ids  | block of argument 0 | block of argument 1 | ... | from | to |
//
// `matches` has a bit for each row to visit, all in its words `from..to-1`. `ids` and the blocks are byte addresses of
// blocks (memory/layout.ts), the first in the entity table. An optional component that the page lacks has the address 0.
// A lookup has the address of its directory (system-lookup.ts).

/** Offsets into a record, in words. */
export const RECORD_DEFERRED: number = 128;
export const RECORD_PAGE: number = 256;
export const RECORD_IDS: number = 257;
export const RECORD_BLOCKS: number = 258;

/** The words from one record to the next. The last two are `from` and `to`. */
export function recordWords(argumentCount: number): number {
  return alignToLine((RECORD_BLOCKS + argumentCount + 2) * 4) / 4;
}

/** What a compiler is told about a system. */
export interface KernelSource {
  readonly run: (...args: never[]) => void;
  /** What `run` receives, in order, before its context. */
  readonly args: readonly Argument[];
  readonly precision: 'f32' | 'f64';
}

/**
 * A WebAssembly module that exports a `KernelFunction` as `run`. It may import the heap as `env.memory` (shared, 1 to
 * 65536 pages), JavaScript's `%` as `env.remainder`, and any function of `Math`.
 */
export interface Kernel {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly module: WebAssembly.Module;
}

/**
 * Runs the matching rows of the words `from..to-1` of the record at the byte address `record`, and touches no others.
 *
 * Where bit n of `tracked` is set, it sets the `written` bit of argument n for each row that assigned a field of it or
 * took an array from it writable.
 *
 * A kernel may leave rows to JavaScript. It then stores nothing for them, fills `deferred` for all the words given with
 * just those rows, and returns a value other than 0.
 */
export type KernelFunction = (
  record: number,
  from: number,
  to: number,
  dt: number,
  frame: number,
  randomKey: number,
  tracked: number,
) => number;

/** Turns systems into kernels. `simd`, from `silva-ecs/simd`, is one. */
export interface Compiler {
  readonly name: string;
  /** @internal Returns the kernel, or the reason why the system stays JavaScript. Never throws. */
  compile(source: KernelSource): Kernel | string;
}

export function instantiateKernel(module: WebAssembly.Module, memory: WebAssembly.Memory): KernelFunction {
  const env = { memory, remainder: (a: number, b: number): number => a % b };
  const imports = { env, Math } as unknown as WebAssembly.Imports;
  return new WebAssembly.Instance(module, imports).exports.run as KernelFunction;
}
