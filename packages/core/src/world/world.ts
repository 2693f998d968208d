import { checkOption, checkOptions } from '../../../base/src/index.js';
import { Dispatcher } from '../../../signal/src/index.js';
import type { Compiler } from '../kernel/compiler.js';
import { Packer } from '../packing/packer.js';
import { Bookmarks } from '../query/bookmarks.js';
import { ViewPlans } from '../query/view-plan.js';
import type { Clock } from '../storage/clock.js';
import { Entities } from '../storage/entities.js';
import { Space } from '../storage/space.js';
import { Stores } from '../storage/stores.js';
import { Assembly } from './assembly.js';
import { Spawners } from './spawners.js';
import { Teardown } from './teardown.js';

/** How a registry is set up. */
export interface RegistryOptions {
  /** `simd`, from `silva-ecs/simd`, to run systems as vector kernels. */
  readonly compiler?: Compiler;
  /** An integer that seeds `ctx.random()`. The default is 0. */
  readonly seed?: number;
  /** The `dt` of the `'fixed'` phase. The default is 1/60. */
  readonly fixedStep?: number;
  /** The most fixed steps in one update; time beyond them is dropped. The default is 8. */
  readonly maxFixedSteps?: number;
  /** The most that the heap may grow to. The default, and the ceiling, is just under 4 GiB. */
  readonly maxBytes?: number;
  /** Whether `update` packs a little, and `group` packs once. The default is true. */
  readonly autoPack?: boolean;
}

/** The parts of a registry that hold and change its contents. */
export class World {
  readonly options: RegistryOptions & { readonly fixedStep: number; readonly maxFixedSteps: number };
  readonly clock: Clock;
  readonly space: Space;
  readonly entities: Entities;
  readonly stores: Stores;
  readonly assembly: Assembly;
  readonly spawners: Spawners;
  readonly teardown: Teardown;
  readonly packer: Packer;
  readonly plans: ViewPlans;
  readonly bookmarks: Bookmarks;
  readonly events = new Dispatcher();

  constructor(registry: object, options: RegistryOptions) {
    checkOptions('Registry', options, ['compiler', 'seed', 'fixedStep', 'maxFixedSteps', 'maxBytes', 'autoPack']);
    const { compiler, seed = 0, fixedStep = 1 / 60, maxFixedSteps = 8, maxBytes = Infinity, autoPack = true } = options;
    checkOption('compiler', compiler, !compiler || typeof compiler.compile === 'function', 'simd, from silva-ecs/simd');
    checkOption('seed', seed, Number.isSafeInteger(seed), 'an integer');
    checkOption('fixedStep', fixedStep, Number.isFinite(fixedStep) && fixedStep > 0, 'a number above 0');
    checkOption('maxFixedSteps', maxFixedSteps, Number.isInteger(maxFixedSteps) && maxFixedSteps > 0, 'at least 1');
    checkOption('maxBytes', maxBytes, typeof maxBytes === 'number' && maxBytes >= 1, 'a number of bytes');
    checkOption('autoPack', autoPack, typeof autoPack === 'boolean', 'a boolean');
    this.options = { ...options, fixedStep, maxFixedSteps };
    this.clock = { seed, frame: 0, tick: 0, leftover: 0, recentPackCost: 0 };
    this.space = new Space(maxBytes);
    this.entities = new Entities(this.space, registry);
    this.stores = new Stores(this.entities);
    this.assembly = new Assembly(this.stores, registry);
    this.spawners = new Spawners(this.stores, this.assembly);
    this.teardown = new Teardown(this.stores, registry);
    this.packer = new Packer(this.stores, autoPack);
    this.plans = new ViewPlans(this.stores);
    this.bookmarks = new Bookmarks(this.stores);
  }
}
