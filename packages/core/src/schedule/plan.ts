import type { Examine } from '../outer/survey.js';
import { accessesOf } from '../query/selection.js';
import { type Entry, PHASES } from './entry.js';
import { changesOuterState, scriptsInterfere, wouldMiss } from './footprint.js';
import type { Crew } from './hooks.js';
import type { Job } from './job.js';
import { predecessorsOf, runningOrder } from './order.js';

/** One exclusive system, or constrained systems with no sync point between them, in running order. */
export class Batch {
  readonly entries: Entry[] = [];
  readonly exclusive: boolean;
  /** What the crew has worked out about the batch. */
  crewNotes: unknown = undefined;

  constructor(exclusive: boolean) {
    this.exclusive = exclusive;
  }
}

/** The batches of each phase, in the order of `PHASES`. */
export type Plan = readonly (readonly Batch[])[];

/** Why two systems cannot run together, if they cannot. */
function conflict(earlier: Job, later: Job): string | undefined {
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

/** Why an entry must wait for the whole of a batch, if it must. */
function barrier(batch: Batch, entry: Entry): string | undefined {
  if (batch.exclusive || !entry.job) return 'an exclusive system runs alone';
  if (entry.gateUsesRegistry) return 'runIf uses the registry';
  const unseen = entry.runIf && batch.entries.some((each) => each.placement[0] === 'main');
  if (unseen) return 'runIf may depend on a main-thread system';
  const writer = batch.entries.find(
    ({ footprint }) => wouldMiss(footprint, entry.footprint) || (entry.runIf && changesOuterState(footprint)),
  );
  return writer && `${writer.name} may change an outer value that ${entry.name} depends on`;
}

function planPhase(entries: readonly Entry[], predecessors: Map<Entry, Entry[]>): Batch[] {
  const batches: Batch[] = [];
  let firstStage = 0;
  let stages = 0;
  let gate: Entry['waitsFor'] = [];
  entries.forEach((entry, position) => {
    const previous = batches.at(-1);
    const reason = previous && barrier(previous, entry);
    if (!previous || reason) {
      gate = previous && reason ? previous.entries.map(({ name }) => ({ name, reason })) : [];
      batches.push(new Batch(!entry.job));
      firstStage = stages;
    }
    const batch = batches[batches.length - 1];
    entry.position = position;
    entry.stage = firstStage;
    entry.waitsFor = [];
    for (const earlier of batch.entries) {
      const ordered = predecessors.get(entry)?.includes(earlier) ? 'before or after says so' : undefined;
      // Main-thread systems may have effects that no term declares, so they keep their order.
      const inTurn = earlier.placement[0] === 'main' && entry.placement[0] === 'main';
      const shared = !inTurn && scriptsInterfere(earlier.footprint, entry.footprint);
      const cause =
        conflict(earlier.job as Job, entry.job as Job) ??
        ordered ??
        (shared ? 'one may change an outer value that the other uses' : undefined);
      if (cause) entry.waitsFor.push({ name: earlier.name, reason: cause });
      if (cause || inTurn) entry.stage = Math.max(entry.stage, earlier.stage + (cause ? 1 : 0));
    }
    if (entry.waitsFor.length === 0) entry.waitsFor = gate;
    stages = Math.max(stages, entry.stage + 1);
    batch.entries.push(entry);
  });
  return batches;
}

/** Decides where a system runs: by its terms and options, then by what the workers have, then by its outer state. */
function place(entry: Entry, job: Job, crew: Crew | undefined, examine: Examine | undefined): void {
  const { system, outer } = job;
  const refusal = job.placement[0] === 'main' ? undefined : crew?.refusal(system, entry.replaced);
  const absence = job.backend.mayCompile && crew?.size ? refusal : undefined;
  const [placement, reason] = refusal === absence ? job.placement : (['main', refusal as string] as const);
  const copies = placement === 'main' || absence !== undefined ? undefined : crew?.copiesOf(system, entry.replaced);
  outer.settle({ placement, examine, copies, absence }, job.backend.kernel);
  const { pin, note } = outer.footprint;
  entry.footprint = outer.footprint;
  if (placement === 'main') entry.placement = [placement, reason];
  else entry.placement = pin === undefined ? [placement, reason + note] : ['main', pin];
}

/** Gives each entry its placement and the earliest stage after all that it conflicts with. */
export function makePlan(entries: readonly Entry[], crew: Crew | undefined, examine: Examine | undefined): Plan {
  for (const entry of entries) if (entry.job) place(entry, entry.job, crew, examine);
  crew?.planned(entries);
  const predecessors = predecessorsOf(entries);
  const order = runningOrder(predecessors);
  return PHASES.map((phase) =>
    planPhase(
      order.filter((entry) => entry.phase === phase),
      predecessors,
    ),
  );
}

/** The fixed phase alone, to be run in order. The other phases' entries stay as the frame under way knows them. */
export function planFixedPhase(
  entries: readonly Entry[],
  crew: Crew | undefined,
  examine: Examine | undefined,
): Batch[] {
  const predecessors = predecessorsOf(entries);
  const order = runningOrder(predecessors).filter((entry) => entry.phase === 'fixed');
  for (const entry of order) if (entry.job) place(entry, entry.job, crew, examine);
  return planPhase(order, predecessors);
}
