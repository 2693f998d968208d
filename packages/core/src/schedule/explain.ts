import { EXCLUSIVE } from '../execution/backend.js';
import type { Placement } from '../execution/bound-system.js';
import type { Obstacle } from '../kernel/compiler.js';
import type { Dependency, Phase, ScheduledSystem } from '../plan/scheduled-system.js';
import type { Scheduler } from './scheduler.js';

/** What `explain` says of one system. */
export interface SystemPlan {
  readonly name: string;
  readonly phase: Phase;
  /** Counts from 0 in each phase. Systems that share a stage can run at the same time. */
  readonly stage: number;
  readonly backend: 'simd' | 'js';
  /** Where it runs when there are workers: in ranges on all threads, whole on any one, or on the main thread. */
  readonly placement: Placement;
  /** The reasons for the back end, the placement and the stage, for people to read. */
  readonly reason: string;
  readonly waitsFor: readonly Dependency[];
  /** Everything that keeps it in JavaScript. Empty when it is compiled. */
  readonly obstacles: readonly Obstacle[];
}

const PLACEMENT_WORDS = { split: 'Split between threads', single: 'On one thread', main: 'On the main thread' };

const SPLIT_BY_KERNEL = ['split', 'no row reads what another writes, and sums are taken in row order'] as const;

export function describeObstacle({ reason, place }: Obstacle): string {
  return place ? `${reason} (at ${place})` : reason;
}

export function explainSystem(scheduled: ScheduledSystem, names: readonly string[]): SystemPlan {
  const { name, phase, stage, bound, waitsFor } = scheduled;
  const placement = scheduled.placement[0] === 'single' && bound?.kernelSplits ? SPLIT_BY_KERNEL : scheduled.placement;
  const obstacles = (bound?.backend.obstacles ?? [EXCLUSIVE]).map(({ reason, place, cure }) => ({
    reason,
    place,
    cure,
  }));
  const [first] = obstacles;
  const absent = [...scheduled.before, ...scheduled.after].filter((other) => !names.includes(other));
  const sentences = [
    first ? `JavaScript: ${describeObstacle(first)}` : `Compiled to SIMD at ${bound?.system.precision} precision`,
    `${PLACEMENT_WORDS[placement[0]]}: ${placement[1]}`,
    ...waitsFor.map((other) => `Waits for ${other.name}: ${other.reason}`),
    ...absent.map((other) => `Ordered against ${other}, which is not in the registry`),
  ];
  const backend = first ? 'js' : 'simd';
  const reason = sentences.map((sentence) => sentence.replace(/\.?$/, '.')).join(' ');
  return { name, phase, stage, backend, placement: placement[0], reason, waitsFor: [...waitsFor], obstacles };
}

export function explain(scheduler: Scheduler): SystemPlan[] {
  scheduler.refresh();
  const { plan, systems } = scheduler;
  const names = systems.map((scheduled) => scheduled.name);
  const planned = plan.flat().flatMap((batch) => batch.systems);
  return planned.filter((scheduled) => !scheduled.removed).map((scheduled) => explainSystem(scheduled, names));
}
