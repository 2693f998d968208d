import type { Compilation, Kernel, KernelSource, Obstacle, OuterBlock, Workload } from '../../core/src/internal.js';
import { shapeOf } from '../../core/src/internal.js';
import { compile, obstacleOf, type Variant } from './compile.js';
import { Refusal } from './refusal.js';

/** Kernels that are kept for outer values which may come back, such as the states of a mode. */
const KEPT_VARIANTS = 24;
/** After this many, kernels copy a whole table sooner than depend on which element an outer index picks. */
const SPECIAL_VARIANTS = 2;
/** Compiling takes milliseconds. A system may do so this often at once, and earns one more time in so many runs. */
const COMPILE_BUDGET = 32;
const RUNS_PER_COMPILE = 256;

const RESTLESS: readonly Obstacle[] = [
  obstacleOf(
    new Refusal(
      'needs a new kernel too often, because an outer string, function or type keeps changing',
      'Let only numbers and booleans change from frame to frame.',
    ),
  ),
];

/** In arithmetic operations, a copy of tables that is too quick to weigh: about five microseconds. */
const SLIGHT_COPY = 16_384;
/** Tables that did not pay are copied once in so many runs, in case they have shrunk. */
const RUNS_PER_RETRY = 16_384;

const TOO_FEW: readonly Obstacle[] = [
  obstacleOf(
    new Refusal(
      'has too few entities at present to pay for copying its outer tables before each run',
      'Nothing needs to change: it is compiled again when it has more. An array field of a singleton is not copied.',
    ),
  ),
];

// By function and not by text, since the same text can mean another `Math` in another scope.
const selfContained = new WeakMap<KernelSource['run'], Map<string, Variant>>();

/** What depends on nothing outside the function serves every registry. */
function compileOnce(source: KernelSource, restless: boolean): Variant {
  const key = JSON.stringify([source.precision, shapeOf(source.args), `${source.uses}`]);
  const known = selfContained.get(source.run) ?? new Map<string, Variant>();
  const variant = known.get(key) ?? compile(source, restless);
  if (!variant.reader) selfContained.set(source.run, known.set(key, variant));
  return variant;
}

/** One system's kernels. Numbers and booleans go to a kernel as they are; any other change outside needs another. */
export class Variants implements Compilation {
  /** The last used first. */
  private readonly variants: Variant[] = [];
  private credit = COMPILE_BUDGET * RUNS_PER_COMPILE;
  private runsSpared = 0;

  constructor(private readonly source: KernelSource) {}

  refresh(block: OuterBlock, work?: Workload): Kernel | readonly Obstacle[] {
    if (!work || !this.losesByCopying(work)) return this.choose(block);
    if (++this.runsSpared % RUNS_PER_RETRY === 0) this.choose(block);
    return TOO_FEW;
  }

  private losesByCopying(work: Workload): boolean {
    const last = this.variants.at(0);
    if (!last?.trade || Array.isArray(last.result)) return false;
    const cost = last.trade.tables.tablesCost;
    return cost > SLIGHT_COPY && cost > work.expectedRows * last.trade.saving;
  }

  private choose(block: OuterBlock): Kernel | readonly Obstacle[] {
    const { variants } = this;
    if (this.credit < COMPILE_BUDGET * RUNS_PER_COMPILE) this.credit++;
    for (let n = 0; n < variants.length; n++) {
      const variant = variants[n];
      if (variant.reader !== undefined && !variant.reader.read(block)) continue;
      for (; n > 0; n--) variants[n] = variants[n - 1];
      variants[0] = variant;
      return variant.result;
    }
    if (this.credit < RUNS_PER_COMPILE) return RESTLESS;
    this.credit -= RUNS_PER_COMPILE;
    const variant = compileOnce(this.source, variants.length >= SPECIAL_VARIANTS);
    // A getter that the compiler cannot see, as in a proxy, may give another value at each reading.
    if (variant.reader && !variant.reader.read(block)) return Array.isArray(variant.result) ? variant.result : RESTLESS;
    variants.unshift(variant);
    variants.length = Math.min(variants.length, KEPT_VARIANTS);
    return variant.result;
  }
}
