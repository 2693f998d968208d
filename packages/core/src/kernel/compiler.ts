import type { Argument } from '../access/argument.js';
import type { GrowingBlock } from '../memory/buffer.js';
import type { Uses } from '../outer/scope.js';
import type { Examine } from '../outer/survey.js';
import type { Kernel } from './kernel.js';

/** A construct that keeps a system in JavaScript. */
export interface Obstacle {
  /** Such as "the function uses a try statement". */
  readonly reason: string;
  /** `line:column` in the function's own text, as in "3:13" or "2:10 of `clamp`". Empty where no place is to blame. */
  readonly place: string;
  /** What to change, or why no change would help. */
  readonly cure: string;
}

/** What a compiler is told about a system. */
export interface KernelSource {
  readonly run: (...args: never[]) => void;
  readonly uses: Uses | undefined;
  /** What `run` receives, in order, before its context. */
  readonly args: readonly Argument[];
  readonly precision: 'f32' | 'f64';
}

/** Where a system's outer values go in the heap. The kernel finds its address in each record, at RECORD_OUTER. */
export type OuterBlock = GrowingBlock;

/** How much work a system has. */
export interface Workload {
  /** The entities that it matched when it last ran, or Infinity if it has not run. */
  readonly expectedRows: number;
}

/** One system in one registry, as a compiler sees it. */
export interface Compilation {
  /**
   * Reads the system's outer values as they are now, puts them in `block`, and returns the kernel for them, or why there
   * is none. It compiles again if it must, returns the very same object for as long as nothing has changed, and may come
   * back to a kernel that it returned before. It allocates nothing in the steady state. It throws only what `reserve` does.
   */
  refresh(block: OuterBlock, work?: Workload): Kernel | readonly Obstacle[];
}

/** Turns systems into kernels. `simd`, from `silva-ecs/simd`, is one. */
export interface Compiler {
  readonly name: string;
  /** @internal */
  compile(source: KernelSource): Compilation;
  /** @internal The analysis of JavaScript that a pool would load, so that `explain()` is right without a pool. */
  readonly examine: Examine;
}
