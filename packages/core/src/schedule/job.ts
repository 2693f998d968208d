import type { CommandQueue } from '../commands/queue.js';
import { ChangeReader } from '../query/change-reader.js';
import { Query } from '../query/query.js';
import { selectionKey } from '../query/selection.js';
import { hasObjectField } from '../schema/definition.js';
import type { World } from '../world/world.js';
import { instantiateKernel, type Kernel } from './kernel.js';
import type { System } from './system.js';
import { Task } from './task.js';
import { WorkList } from './work-list.js';

/** Where a system runs: in ranges on all threads, whole on any one, or on the main thread. */
export type Placement = 'split' | 'single' | 'main';

/** A constrained system in one registry. */
export class Job {
  readonly system: System;
  readonly query: Query;
  readonly work: WorkList;
  /** The main thread's task. */
  readonly task: Task;
  /** What the system's own terms and options allow, and why. */
  readonly placement: readonly [Placement, reason: string];
  /** The kernel, or why there is none. */
  readonly kernel: Kernel | string;
  private readonly reader: ChangeReader;
  private since = 0;

  constructor(world: World, system: System, mainThread: boolean, queue: CommandQueue) {
    this.system = system;
    this.query = new Query(world.stores, system.selection);
    this.reader = new ChangeReader(this.query);
    this.work = new WorkList(this.query, system.name);
    this.placement = mainThread ? ['main', 'it was added with mainThread'] : place(system);
    const cells = this.query.args.map((store) => store.cells);
    this.task = new Task(system, world.space.heap, cells, queue.log, this.placement[0] === 'main');
    this.kernel = this.compile(world);
  }

  /** Whether the system filters by `added` or `changed`. */
  get readsChanges(): boolean {
    return this.query.stamps.length > 0;
  }

  /** Takes the place of another job. With the same terms, it goes on from the changes that the other has seen. */
  succeed(other: Job): void {
    if (selectionKey(other.system.selection) === selectionKey(this.system.selection))
      this.reader.last = other.reader.last;
    other.work.dispose();
  }

  /** Brings the work list up to date for a run. */
  begin(): void {
    this.since = this.reader.begin();
    this.work.refresh(this.since);
  }

  /** Stamps what the run wrote. After one that did not finish, the changes that it was to see are still new. */
  end(finished: boolean): void {
    if (this.work.tracked !== 0) this.reader.end(finished);
    if (!finished) this.reader.last = this.since;
  }

  private compile({ options: { compiler }, space: { heap } }: World): Kernel | string {
    const { run, selection, precision, chunked } = this.system;
    if (!compiler) return 'the registry has no compiler';
    if (chunked) return 'a chunk system runs as written';
    if (!selection.perEntity) return 'it has no entities to vectorise over';
    if (selection.args.length > 31) return 'it has more than 31 arguments';
    if (selection.args.some((arg) => arg.writable && arg.definition.onTargetDestroyed))
      return 'it may write a relation';
    if (!heap.memory) return 'the engine gave the registry no WebAssembly memory';
    const kernel = compiler.compile({ run, args: selection.args, precision });
    if (typeof kernel === 'string') return kernel;
    try {
      this.task.kernel = instantiateKernel(kernel.module, heap.memory);
      return kernel;
    } catch (error) {
      return `the engine refused its kernel (${error})`;
    }
  }
}

function place({ selection: { args, perEntity } }: System): [Placement, string] {
  for (const { definition, writable } of args) {
    const { name } = definition;
    if (hasObjectField(definition)) return ['main', `${name} has an object field`];
    if (writable && definition.onTargetDestroyed)
      return ['main', `it may write the relation ${name}; read() would free it`];
  }
  if (!perEntity) return ['single', 'it has no entity terms, so it runs once'];
  for (const {
    kind,
    writable,
    definition: { name },
  } of args) {
    if (kind === 'singleton' && writable) return ['single', `it writes the singleton ${name}`];
    const written = kind === 'lookup' && args.some((other) => other.writable && other.definition.name === name);
    if (written) return ['single', `it looks up ${name}, which it also writes`];
  }
  return ['split', 'its rows are independent'];
}
