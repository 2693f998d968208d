import { checkOption, checkOptions } from '../../../base/src/index.js';
import type { BoundSystem, Placement } from '../execution/bound-system.js';
import { type Footprint, NO_FOOTPRINT } from '../execution/footprint.js';
import type { FrameTime } from '../system/context.js';
import { expectSynchronous, expectSystem, type System } from '../system/system.js';

/** `'fixed'` runs zero or more times a frame, by the registry's `fixedStep`; then `'update'`; then `'late'`. */
export type Phase = 'fixed' | 'update' | 'late';

export const PHASES: readonly Phase[] = ['fixed', 'update', 'late'];

/** When and where a system runs. */
export interface SystemOptions {
  /** The default is `'update'`. */
  readonly phase?: Phase;
  /** Systems, or their names, that must run later. One that is not in the registry is ignored until it is added. */
  readonly before?: System | string | readonly (System | string)[];
  /** Systems, or their names, that must run earlier. */
  readonly after?: System | string | readonly (System | string)[];
  /** Asked on the main thread whether to run this time. It may read the registry, and should change nothing. */
  readonly runIf?: () => unknown;
  /** Keeps a constrained system on the main thread, as one that uses the DOM must be. */
  readonly mainThread?: boolean;
}

/** An earlier system that another must wait for. */
export interface Dependency {
  readonly name: string;
  /** Such as "both write Position". */
  readonly reason: string;
}

export const OPTION_NAMES: string[] = ['phase', 'before', 'after', 'runIf', 'mainThread'];

export function nameOf(system: System | string): string {
  return typeof system === 'string' ? system : expectSystem(system).name;
}

/** A system as scheduled: its options and its place in the plan. It has either `bound` or an `exclusive` function. */
export class ScheduledSystem {
  readonly name: string;
  readonly phase: Phase;
  readonly before: readonly string[];
  readonly after: readonly string[];
  readonly runIf: (() => unknown) | undefined;
  readonly mainThread: boolean;
  bound: BoundSystem | undefined = undefined;
  exclusive: ((time: FrameTime) => void) | undefined = undefined;
  /** Gives an exclusive system another function. */
  swap: ((run: never) => void) | undefined = undefined;
  /** For a profiler: how many entities an exclusive system that runs once an entity would visit now. */
  countMatches: (() => number) | undefined = undefined;
  /** Whether `replaceSystem` has changed the function. */
  replaced = false;
  removed = false;
  /** Set once `runIf` has been seen to use the registry. From then on it waits for all the systems before it. */
  gateUsesRegistry = false;

  // The planner fills in the rest.
  position = 0;
  stage = 0;
  placement: readonly [Placement, reason: string] = ['main', 'it is exclusive'];
  footprint: Footprint = NO_FOOTPRINT;
  waitsFor: Dependency[] = [];

  constructor(name: string, options: SystemOptions) {
    checkOption("A system's name", name, typeof name === 'string', 'a string');
    const { phase = 'update', before = [], after = [], runIf, mainThread } = checkOptions(name, options, OPTION_NAMES);
    this.name = name;
    this.phase = checkOption(`The phase of ${name}`, phase, PHASES.includes(phase), "'fixed', 'update' or 'late'");
    this.before = [before].flat().map(nameOf);
    this.after = [after].flat().map(nameOf);
    if (runIf !== undefined) expectSynchronous(runIf, `runIf of ${name}`);
    this.runIf = runIf;
    this.mainThread = !!mainThread;
  }
}
