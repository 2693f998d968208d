import { lendsIds } from '../commands/provisional.js';
import type { CommandQueue } from '../commands/queue.js';
import { OVERRUN } from '../neighbours/layout.js';
import type { SharedIndex } from '../neighbours/shared-index.js';
import { ChangeReader } from '../query/change-reader.js';
import { Query } from '../query/query.js';
import { orderingRelation, selectionKey } from '../query/selection.js';
import { hasObjectField } from '../schema/definition.js';
import type { Store } from '../storage/store.js';
import type { System } from '../system/system.js';
import type { World } from '../world/world.js';
import { Addends } from './addends.js';
import { Backend } from './backend.js';
import { OuterCheck } from './outer-check.js';
import { indexReachOf, parentReachIn } from './reaches.js';
import { SystemRunner } from './system-runner.js';
import { WorkList } from './work-list.js';
import { Workspaces } from './workspaces.js';

/** Where a system runs: in ranges on all threads, whole on any one, or on the main thread. */
export type Placement = 'split' | 'single' | 'main';

/** A constrained system as bound to one registry: its query, its work list and its kernel. */
export class BoundSystem {
  readonly system: System;
  readonly query: Query;
  readonly work: WorkList;
  /** The main thread's runner. */
  readonly runner: SystemRunner;
  /** What the system's own terms and options allow, and why. */
  readonly placement: readonly [Placement, reason: string];
  readonly backend: Backend;
  readonly outer: OuterCheck;
  readonly workspaces: Workspaces;
  readonly addends: Addends;
  /** Whether it has `others` or `nearby`, and so must not begin until the systems that it waits for have ended. */
  readonly isIndexed: boolean;
  /** The stores whose ids it may write through a typed array. */
  readonly lentIds: readonly Store[];
  /** At the position of each such argument. */
  private readonly indexes: readonly (SharedIndex | undefined)[];
  private readonly keepsToItsRows: boolean;
  private readonly reader: ChangeReader;
  private since = 0;

  constructor(world: World, system: System, mainThread: boolean, queue: CommandQueue) {
    this.system = system;
    this.query = new Query(world.stores, system.selection);
    this.reader = new ChangeReader(this.query, true);
    const { args } = system.selection;
    this.work = parentReachIn(args)?.workFor(this.query, system.name) ?? new WorkList(this.query, system.name);
    this.indexes = args.map((arg) => indexReachOf(arg)?.acquire(world.stores));
    this.keepsToItsRows =
      !this.readsChanges &&
      args.every(
        ({ kind, writable }) => kind === 'component' || kind === 'optional' || (kind === 'singleton' && !writable),
      );
    this.isIndexed = this.indexes.some((index) => index);
    this.placement = mainThread ? ['main', 'it was added with mainThread'] : placeByTerms(system);
    this.lentIds = this.query.args.filter((store, n) => args[n].writable && lendsIds(store, system.chunked));
    const cells = this.query.args.map((store) => store.cells);
    this.runner = new SystemRunner(
      system,
      world.space.heap,
      cells,
      queue.log,
      this.placement[0] === 'main',
      this.indexes,
    );
    this.backend = new Backend(system, world, queue.log);
    this.outer = new OuterCheck(system);
    this.workspaces = new Workspaces(world.space.heap, `the system ${system.name}`);
    this.addends = new Addends(world.space.heap, this.work, `the sums of the system ${system.name}`);
    this.refresh();
  }

  /** Whether the system filters by `added` or `changed`. */
  get readsChanges(): boolean {
    return this.query.stamps.length > 0;
  }

  /** Whether its present kernel can be split between threads although its terms would keep it on one. */
  get kernelSplits(): boolean {
    return this.placement[0] === 'single' && this.backend.kernel?.independent === true;
  }

  /** Whether its present kernel issues commands or events. */
  get logs(): boolean {
    return this.backend.kernel?.logs === true;
  }

  /**
   * Whether its present kernel can run page by page with others (fusion.ts). It must not fail part of the way, since later
   * systems would have begun. A thread has one log, so only one of them may use it.
   */
  canFuse(logIsTaken: boolean): boolean {
    const { kernel } = this.backend;
    if (!this.keepsToItsRows || kernel === undefined || kernel.defers !== 'none') return false;
    return kernel.independent && !kernel.outer?.outputs && !(logIsTaken && kernel.logs);
  }

  /** Takes the place of the system that it replaces. With the same terms it goes on from the changes that the other has seen, and says so. */
  succeed(other: BoundSystem): boolean {
    const same = selectionKey(other.system.selection) === selectionKey(this.system.selection);
    if (same) this.reader.last = other.reader.last;
    other.dispose();
    return same;
  }

  /** Reads the system's outer values as they are now. That may change its kernel. */
  refresh(): void {
    if (this.backend.refresh(this.work)) this.runner.kernel = this.backend.run;
  }

  /** The first step towards a run: finds the matches. */
  match(): void {
    this.runner.leavesDeferred = false;
    this.since = this.reader.begin();
    this.work.refresh(this.since);
  }

  /** The second: brings its indexes up to date if it has any matches, and returns whether one had to be built. */
  index(): boolean {
    const { indexes, work } = this;
    let built = false;
    for (let n = 0; n < indexes.length && work.records > 0; n++) {
      const index = indexes[n];
      if (index?.refresh()) built = true;
      if (index) work.share(n, index.builder.address);
    }
    return built;
  }

  /** The last: gets ready for so many threads, with the outer values of the last `refresh`. */
  begin(threads: number): void {
    const { kernel, block } = this.backend;
    const { written, entities } = this.query;
    for (let n = 0; n < written.length && this.work.records > 0; n++)
      written[n].writtenAt = entities.space.editions + 1;
    this.work.pointAt(block.address);
    if (kernel === undefined || kernel.workspaceBytes === 0) return;
    if (kernel.addendBytes > 0) this.addends.open(threads > 1 && this.kernelSplits ? kernel.addendBytes : 0);
    let longest = 0;
    for (let n = 0; n < this.indexes.length && kernel.lists > 0; n++)
      longest = Math.max(longest, this.indexes[n]?.builder.members.count ?? 0);
    this.workspaces.open(kernel, threads, kernel.lists * (longest + OVERRUN) * 4);
    this.runner.workspace = this.workspaces.address;
  }

  /** Stamps what the run wrote. After one that did not finish, the changes that it was to see are still new. */
  end(finished: boolean): void {
    this.addends.close(finished ? this.runner : undefined);
    this.work.finish();
    if (this.work.tracked !== 0) this.reader.end(finished);
    if (!finished) this.reader.last = this.since;
  }

  /** After a run that finished, stores in the outer objects what the function would have left in them. */
  deliver(): void {
    const outer = this.backend.kernel?.outer;
    if (outer !== undefined && outer.outputs > 0) this.workspaces.deliver(outer);
  }

  dispose(): void {
    this.work.dispose();
    this.workspaces.dispose();
    this.addends.dispose();
    for (const index of this.indexes) index?.release();
    this.backend.block.dispose();
  }
}

/** Where a system's terms let it run, and why. */
export function placeByTerms(system: System): [Placement, string] {
  const { args, perEntity } = system.selection;
  for (const { definition, writable, reach } of args) {
    const { name } = definition;
    const withObjects = (reach?.reads ?? [definition]).find(hasObjectField);
    if (withObjects) return ['main', `${withObjects.name} has an object field`];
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
  const relation = orderingRelation(system.selection);
  return [
    'split',
    relation
      ? `parents under ${relation.name} go first, and separate branches are independent`
      : 'its rows are independent',
  ];
}
