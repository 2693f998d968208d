import type { BoundSystem } from '../execution/bound-system.js';
import { changesOuterState, scriptsInterfere, wouldMiss } from '../execution/footprint.js';
import type { Examine } from '../outer/survey.js';
import { accessesOf } from '../query/selection.js';
import type { Executor } from './executor.js';
import { predecessorsOf, runningOrder } from './order.js';
import { PHASES, type ScheduledSystem } from './scheduled-system.js';

/** One exclusive system, or constrained systems with no sync point between them, in running order. */
export class Batch {
  readonly systems: ScheduledSystem[] = [];
  readonly exclusive: boolean;
  /** What the executor has worked out about the batch. */
  executorData: unknown = undefined;

  constructor(exclusive: boolean) {
    this.exclusive = exclusive;
  }
}

/** The batches of each phase, in the order of `PHASES`. */
export type Plan = readonly (readonly Batch[])[];

/** Why two systems cannot run together, if they cannot. */
function conflict(earlier: BoundSystem, later: BoundSystem): string | undefined {
  let reason: string | undefined;
  for (const first of accessesOf(earlier.system.selection)) {
    for (const second of accessesOf(later.system.selection)) {
      const { name } = first.definition;
      if (name !== second.definition.name) continue;
      if (first.writable && second.writable) return `both write ${name}`;
      if (first.writable) reason ??= `${earlier.system.name} writes ${name}`;
      if (second.writable) reason ??= `${earlier.system.name} reads ${name}`;
    }
  }
  return reason;
}

/** Why a system must wait for the whole of a batch, if it must. */
function barrier(batch: Batch, scheduled: ScheduledSystem): string | undefined {
  if (batch.exclusive || !scheduled.bound) return 'an exclusive system runs alone';
  if (scheduled.gateUsesRegistry) return 'runIf uses the registry';
  const unseen = scheduled.runIf && batch.systems.some((each) => each.placement[0] === 'main');
  if (unseen) return 'runIf may depend on a main-thread system';
  const writer = batch.systems.find(
    ({ footprint }) => wouldMiss(footprint, scheduled.footprint) || (scheduled.runIf && changesOuterState(footprint)),
  );
  return writer && `${writer.name} may change an outer value that ${scheduled.name} depends on`;
}

function planPhase(
  systems: readonly ScheduledSystem[],
  predecessors: Map<ScheduledSystem, ScheduledSystem[]>,
): Batch[] {
  const batches: Batch[] = [];
  let firstStage = 0;
  let stages = 0;
  let gate: ScheduledSystem['waitsFor'] = [];
  systems.forEach((scheduled, position) => {
    const previous = batches.at(-1);
    const reason = previous && barrier(previous, scheduled);
    if (!previous || reason) {
      gate = previous && reason ? previous.systems.map(({ name }) => ({ name, reason })) : [];
      batches.push(new Batch(!scheduled.bound));
      firstStage = stages;
    }
    const batch = batches[batches.length - 1];
    scheduled.position = position;
    scheduled.stage = firstStage;
    scheduled.waitsFor = [];
    for (const earlier of batch.systems) {
      const ordered = predecessors.get(scheduled)?.includes(earlier) ? 'before or after says so' : undefined;
      // Main-thread systems may have effects that no term declares, so they keep their order.
      const inTurn = earlier.placement[0] === 'main' && scheduled.placement[0] === 'main';
      const shared = !inTurn && scriptsInterfere(earlier.footprint, scheduled.footprint);
      const cause =
        conflict(earlier.bound as BoundSystem, scheduled.bound as BoundSystem) ??
        ordered ??
        (shared ? 'one may change an outer value that the other uses' : undefined);
      if (cause) scheduled.waitsFor.push({ name: earlier.name, reason: cause });
      if (cause || inTurn) scheduled.stage = Math.max(scheduled.stage, earlier.stage + (cause ? 1 : 0));
    }
    if (scheduled.waitsFor.length === 0) scheduled.waitsFor = gate;
    stages = Math.max(stages, scheduled.stage + 1);
    batch.systems.push(scheduled);
  });
  return batches;
}

/** Decides where a system runs: by its terms and options, then by what the workers have, then by its outer state. */
function place(
  scheduled: ScheduledSystem,
  bound: BoundSystem,
  executor: Executor | undefined,
  examine: Examine | undefined,
): void {
  const { system, outer } = bound;
  const refusal = bound.placement[0] === 'main' ? undefined : executor?.refusal(system, scheduled.replaced);
  const absence = bound.backend.mayCompile && executor?.size ? refusal : undefined;
  const [placement, reason] = refusal === absence ? bound.placement : (['main', refusal as string] as const);
  const copies =
    placement === 'main' || absence !== undefined ? undefined : executor?.copiesOf(system, scheduled.replaced);
  outer.settle({ placement, examine, copies, absence }, bound.backend.kernel);
  const { pin, note } = outer.footprint;
  scheduled.footprint = outer.footprint;
  if (placement === 'main') scheduled.placement = [placement, reason];
  else scheduled.placement = pin === undefined ? [placement, reason + note] : ['main', pin];
}

/** Gives each system its placement and the earliest stage after all that it conflicts with. */
export function makePlan(
  systems: readonly ScheduledSystem[],
  executor: Executor | undefined,
  examine: Examine | undefined,
): Plan {
  for (const scheduled of systems) if (scheduled.bound) place(scheduled, scheduled.bound, executor, examine);
  executor?.planned(systems);
  const predecessors = predecessorsOf(systems);
  const order = runningOrder(predecessors);
  return PHASES.map((phase) =>
    planPhase(
      order.filter((scheduled) => scheduled.phase === phase),
      predecessors,
    ),
  );
}

/** The fixed phase alone, to be run in order. The other phases' systems stay as the frame under way knows them. */
export function planFixedPhase(
  systems: readonly ScheduledSystem[],
  executor: Executor | undefined,
  examine: Examine | undefined,
): Batch[] {
  const predecessors = predecessorsOf(systems);
  const order = runningOrder(predecessors).filter((scheduled) => scheduled.phase === 'fixed');
  for (const scheduled of order) if (scheduled.bound) place(scheduled, scheduled.bound, executor, examine);
  return planPhase(order, predecessors);
}
