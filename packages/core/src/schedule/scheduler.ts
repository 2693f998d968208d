import { checkOption, checkOptions, refuseSecond, SilvaError } from '../../../base/src/index.js';
import { BoundSystem } from '../execution/bound-system.js';
import type { Examine } from '../outer/survey.js';
import type { Executor } from '../plan/executor.js';
import { predecessorsOf, runningOrder } from '../plan/order.js';
import { makePlan, type Plan, planFixedPhase } from '../plan/plan.js';
import { nameOf, OPTION_NAMES, ScheduledSystem, type SystemOptions } from '../plan/scheduled-system.js';
import { Query } from '../query/query.js';
import { select } from '../query/selection.js';
import type { Term } from '../query/terms.js';
import { ViewPlan } from '../query/view-plan.js';
import type { Entity } from '../schema/entity.js';
import type { Context } from '../system/context.js';
import { type ExclusiveBody, exclusiveSystem } from '../system/exclusive.js';
import { expectSynchronous, expectSystem, type System } from '../system/system.js';
import type { World } from '../world/world.js';
import { Frame } from './frame.js';

export const ASYNC_LOCK: string = 'until updateAsync() has settled. Await it first.';

/**
 * Keeps a registry's systems, and runs them. A system added during a frame starts with the next, or in the fixed phase with
 * the next step. After any change during a frame its stages may be wrong, so the rest of it runs in order on the main thread.
 */
export class Scheduler {
  readonly frame: Frame;
  /** In the order added. */
  systems: readonly ScheduledSystem[] = [];
  executor: Executor | undefined = undefined;
  private readonly world: World;
  private readonly registry: object;
  private planned: Plan | undefined = undefined;
  private outdated = false;

  constructor(world: World, registry: object) {
    this.world = world;
    this.registry = registry;
    this.frame = new Frame(world);
  }

  get plan(): Plan {
    // The frame under way goes by its systems' stages and positions, so they stay as they are until it ends.
    if (this.frame.running) return this.frame.plan;
    if (this.outdated) this.replan();
    this.planned ??= makePlan(this.systems, this.executor, this.examine);
    return this.planned;
  }

  private get examine(): Examine | undefined {
    return this.world.options.compiler?.examine ?? this.executor?.examine;
  }

  replan(): void {
    this.planned = undefined;
    this.outdated = false;
  }

  /** Asks for a new plan from the next frame on, where the present one still holds for the other batches. */
  replanAfterFrame(): void {
    this.outdated = true;
  }

  /** Reads every system's outer values, unless a batch may be using the last reading. */
  refresh(): void {
    if (this.world.space.isLocked) return;
    for (const { bound, footprint } of this.systems) {
      bound?.refresh();
      if (bound && bound.outer.check(bound.backend.kernel, true) !== footprint) this.replanAfterFrame();
    }
  }

  addConstrained(system: System, options: SystemOptions = {}): void {
    const scheduled = this.admit(expectSystem(system).name, options);
    if (!scheduled.mainThread) this.executor?.check(system);
    scheduled.bound = new BoundSystem(this.world, system, scheduled.mainThread, this.frame.queue);
    this.setSystems([...this.systems, scheduled]);
  }

  addExclusive(name: string, run: (registry: object, ctx: Context) => void, options: SystemOptions = {}): void {
    expectSynchronous(run, `addSystem(${JSON.stringify(name)}, …)`);
    const scheduled = this.admit(name, options);
    let current = run;
    scheduled.swap = (next) => {
      current = next;
    };
    this.addBody(scheduled, (ctx) => current(this.registry, ctx));
  }

  addPerEntity(
    terms: readonly Term[],
    run: (registry: never, handle: never, ctx: Context) => void,
    handleOf: (entity: Entity) => object,
    named: SystemOptions & { readonly name?: string } = {},
  ): string {
    expectSynchronous(run, 'addConstrainedSystem()');
    const { name: given, ...options } = checkOptions('addConstrainedSystem()', named, ['name', ...OPTION_NAMES]);
    const selection = select(checkOption("A system's terms", terms, Array.isArray(terms), 'an array'));
    const reaching = selection.args.find(({ reach }) => reach);
    if (reaching) {
      throw new SilvaError(
        'INVALID_ARGUMENT',
        `addConstrainedSystem() passes its function only a handle, so it cannot have ${reaching.kind}(). Use system().`,
      );
    }
    const base = `each(${selection.all.map((component) => component.name).join(', ')})`;
    let name = given ?? base;
    for (let count = 2; given === undefined && this.find(name); count++) name = `${base} ${count}`;
    const scheduled = this.admit(name, options);
    const { stores } = this.world;
    const plan = new ViewPlan(new Query(stores, { ...selection, args: [] }), terms);
    const reader = plan.reader();
    const watched = selection.changed.map((component) => stores.resolve(component));
    scheduled.countMatches = () => plan.query.count(reader.peek());
    let current = run as (registry: object, handle: object, ctx: Context) => void;
    scheduled.swap = (next) => {
      current = next;
    };
    this.addBody(scheduled, (ctx, site) => {
      const visit = (entity: unknown): void => {
        site.entity = entity as Entity;
        current(this.registry, handleOf(site.entity), ctx);
        if (watched.length > 0) reader.hide(site.entity, watched);
      };
      plan.rowLoop(visit).run(reader, visit);
    });
    return name;
  }

  remove(system: System | string, second?: unknown, third?: unknown): boolean {
    if ((typeof system === 'string' && typeof second === 'string') || (second as System | undefined)?.kind === 'system')
      refuseSecond('removeSystem()', 'system', system, second, third);
    this.world.space.assertOpen();
    const scheduled = this.find(nameOf(system));
    if (!scheduled) return false;
    scheduled.removed = true;
    scheduled.bound?.dispose();
    this.world.bookmarks.forget(scheduled.name);
    this.setSystems(this.systems.filter((each) => each !== scheduled));
    return true;
  }

  replaceExclusive(name: string, run: unknown, options?: unknown): void {
    if (options !== undefined) {
      throw new SilvaError(
        'INVALID_ARGUMENT',
        `replaceSystem() takes no options, because ${name} keeps its own. To change them, remove it and add it again.`,
      );
    }
    this.world.space.assertOpen();
    expectSynchronous(run, `replaceSystem(${JSON.stringify(name)}, …)`);
    const scheduled = this.find(name);
    if (!scheduled?.swap) {
      const cure = scheduled ? 'That one is constrained, so pass what system() returns.' : 'Use addSystem().';
      throw new SilvaError('SYSTEM_MISSING', `There is no exclusive system named ${name} to replace. ${cure}`);
    }
    scheduled.swap(run as never);
  }

  replace(system: System, second?: unknown, third?: unknown): void {
    const cure = 'It takes the place and the options of the one that has its name.';
    if (Object(second) === second) refuseSecond('replaceSystem()', 'system', system, second, third, cure);
    this.world.space.assertOpen();
    const { name } = expectSystem(system);
    const scheduled = this.find(name);
    if (!scheduled?.bound) {
      throw new SilvaError(
        'SYSTEM_MISSING',
        `There is no constrained system named ${name} to replace. Use addSystem().`,
      );
    }
    if (scheduled.bound.system === system) return;
    const bound = new BoundSystem(this.world, system, scheduled.mainThread, this.frame.queue);
    if (!bound.succeed(scheduled.bound)) this.world.bookmarks.forget(name);
    scheduled.bound = bound;
    scheduled.replaced = true;
    this.setSystems(this.systems);
  }

  update(dt: number): void {
    const { frame } = this;
    const plan = this.open(dt);
    try {
      frame.start(plan, dt);
      for (let batch = frame.next(); batch !== undefined; batch = frame.next()) {
        if (this.executor === undefined || this.planned !== plan) frame.runInOrder(batch);
        else this.executor.run(batch);
      }
    } finally {
      frame.stop();
    }
  }

  async updateAsync(dt: number): Promise<void> {
    const { frame } = this;
    const { space } = this.world;
    const plan = this.open(dt);
    try {
      frame.start(plan, dt);
      for (let batch = frame.next(); batch !== undefined; batch = frame.next()) {
        if (this.executor === undefined || this.planned !== plan) frame.runInOrder(batch);
        else await this.executor.runAsync(batch);
      }
      // Locked until after the caller has its promise, so that code which is wrong with workers is wrong without them.
      space.lock = ASYNC_LOCK;
      await undefined;
    } finally {
      frame.stop();
    }
  }

  private open(dt: number): Plan {
    this.world.space.assertOpen();
    if (this.frame.running) {
      throw new SilvaError('REGISTRY_BUSY', 'update() was called during an update. Call it from your main loop alone.');
    }
    checkOption('dt', dt, Number.isFinite(dt), 'a finite number');
    return this.plan;
  }

  private find(name: string): ScheduledSystem | undefined {
    return this.systems.find((scheduled) => scheduled.name === name);
  }

  /** A system that is sure to fit into the schedule, and is not in it yet. */
  private admit(name: string, options: SystemOptions): ScheduledSystem {
    this.world.space.assertOpen();
    if (this.find(name)) {
      throw new SilvaError(
        'SYSTEM_EXISTS',
        `There is already a system named ${name}. Use replaceSystem(), or another name.`,
      );
    }
    const scheduled = new ScheduledSystem(name, options);
    runningOrder(predecessorsOf([...this.systems, scheduled]));
    return scheduled;
  }

  private addBody(scheduled: ScheduledSystem, body: ExclusiveBody): void {
    scheduled.exclusive = exclusiveSystem(scheduled.name, this.frame.queue.log, body);
    this.setSystems([...this.systems, scheduled]);
  }

  private setSystems(systems: readonly ScheduledSystem[]): void {
    this.systems = systems;
    this.replan();
    if (this.frame.running) this.frame.replanFixed = () => planFixedPhase(systems, this.executor, this.examine);
    this.world.packer.setSystems(
      systems.flatMap(({ bound }) => (bound?.system.selection.perEntity ? bound.query : [])),
    );
  }
}
