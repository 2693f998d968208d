import type { CommandLog } from '../commands/log.js';
import type { Compilation, Obstacle, Workload } from '../kernel/compiler.js';
import type { Kernel, KernelFunction } from '../kernel/kernel.js';
import { HeapBuffer } from '../memory/buffer.js';
import type { System } from '../system/system.js';
import type { World } from '../world/world.js';
import { instantiateKernel } from './instantiate.js';

const NO_OBSTACLES: readonly Obstacle[] = [];

const obstacle = (reason: string, cure: string): Obstacle => ({ reason, place: '', cure });

export const EXCLUSIVE: Obstacle = /* @__PURE__ */ obstacle(
  'it is exclusive',
  'Only a constrained system can be compiled. If it visits entities one by one, define it with system().',
);

const WRITES_RELATION = 'it may write a relation';

const RUNS_ONCE: Obstacle = /* @__PURE__ */ obstacle(
  'it has no entities to vectorise over',
  'Nothing needs to change: it runs once, so a kernel would not help.',
);

/** What keeps a system from every compiler, whatever its function does. */
function obstaclesBeforeCompiling({ selection, chunked }: System, { options, space }: World): Obstacle[] {
  // The cure of any other obstacle would be in vain.
  if (!selection.perEntity) return [RUNS_ONCE];
  const found: Obstacle[] = [];
  const note = (reason: string, cure: string): number => found.push(obstacle(reason, cure));
  if (!options.compiler)
    note('the registry has no compiler', "Create the registry with { compiler: simd }, from 'silva-ecs/simd'.");
  if (chunked)
    note('a chunk system runs as written', 'To have it compiled, write it for one entity at a time, with system().');
  if (selection.args.length > 31)
    note('it has more than 31 arguments', 'Divide it into several systems, or use has() for what it does not read.');
  for (const { writable, definition } of selection.args) {
    if (writable && definition.onTargetDestroyed)
      note(WRITES_RELATION, `If it only reads the target, ask for read(${definition.name}).`);
  }
  const { shortage } = space.heap.backing;
  if (shortage) note(shortage.reason, shortage.cure);
  return found;
}

/** How one system in one registry runs at present: as which kernel, or why as JavaScript. */
export class Backend {
  kernel: Kernel | undefined = undefined;
  /** The main thread's instance of `kernel`. */
  run: KernelFunction | undefined = undefined;
  /** Empty when there is a kernel. */
  obstacles: readonly Obstacle[];
  /** The outer values that the kernel reads. */
  readonly block: HeapBuffer;
  private readonly log: CommandLog;
  private readonly compilation: Compilation | undefined;
  private readonly instances = new WeakMap<Kernel, KernelFunction | readonly Obstacle[]>();
  private outcome: Kernel | readonly Obstacle[] | undefined = undefined;

  constructor(system: System, world: World, log: CommandLog) {
    this.log = log;
    const { run, uses, selection, precision, name } = system;
    this.block = new HeapBuffer(world.space.heap, `the outer values of the system ${name}`);
    this.obstacles = obstaclesBeforeCompiling(system, world);
    const compiler = this.obstacles.every(({ reason }) => reason === WRITES_RELATION)
      ? world.options.compiler
      : undefined;
    const compilation = compiler?.compile({ run, uses, args: selection.args, precision });
    this.compilation = this.obstacles.length === 0 ? compilation : undefined;
    // Asking for read() may not be enough, so the function's own obstacles are listed too.
    const own = this.compilation ? undefined : compilation?.refresh(this.block);
    if (own && !('module' in own)) this.obstacles = [...this.obstacles, ...own];
  }

  get mayCompile(): boolean {
    return this.compilation !== undefined;
  }

  /** Reads the outer values as they are now, and returns whether that changed the kernel or the obstacles. */
  refresh(work?: Workload): boolean {
    const outcome = this.compilation?.refresh(this.block, work);
    if (outcome === this.outcome || outcome === undefined) return false;
    const instance = 'module' in outcome ? this.instanceOf(outcome) : outcome;
    const compiled = typeof instance === 'function';
    this.outcome = outcome;
    this.kernel = compiled ? (outcome as Kernel) : undefined;
    this.run = compiled ? instance : undefined;
    this.obstacles = compiled ? NO_OBSTACLES : instance;
    return true;
  }

  private instanceOf(kernel: Kernel): KernelFunction | readonly Obstacle[] {
    let instance = this.instances.get(kernel);
    try {
      instance ??= instantiateKernel(kernel.module, this.block.views, this.log, kernel.refs);
    } catch (error) {
      instance = [obstacle(`the engine refused its kernel (${error})`, 'No change to the function would help.')];
    }
    this.instances.set(kernel, instance);
    return instance;
  }
}
