import type { ScheduledSystem } from '../../../core/src/internal.js';
import type { Advice, SystemReport } from '../report.js';
import { largest } from '../statistics.js';
import { directDependencies } from './dependencies.js';
import { savedByOverlapping } from './savings.js';
import { type Usage, usageOf } from './usage.js';

/** A system that ran and is still in the registry. */
export interface Subject {
  readonly report: SystemReport;
  readonly scheduled: ScheduledSystem;
}

interface Party extends Subject {
  readonly usage: ReadonlyMap<string, Usage>;
}

/** Two systems that the plan keeps apart because of their terms. */
interface Conflict {
  readonly earlier: Party;
  readonly later: Party;
  readonly reason: string;
  /** The components that both use and at least one asks to write. */
  readonly contested: readonly { readonly name: string; readonly uses: readonly [Usage, Usage] }[];
  /** What ending it could save. That is nothing where the two would stay in order for another reason. */
  readonly ms: number;
}

function contestedBy(earlier: Party, later: Party): Conflict['contested'] {
  return [...earlier.usage].flatMap(([name, first]) => {
    const second = later.usage.get(name);
    return second && (first.asksToWrite || second.asksToWrite) ? { name, uses: [first, second] as const } : [];
  });
}

function conflictsAmong(parties: readonly Party[], threads: number): Conflict[][] {
  const byName = new Map(parties.map((party) => [party.report.name, party]));
  const direct = directDependencies(parties.map(({ report }) => report));
  return parties.map((later) =>
    later.report.waitsFor.flatMap((dependency) => {
      const { name, reason } = dependency;
      const earlier = byName.get(name);
      if (!earlier || !/\b(writes?|reads) /.test(reason)) return [];
      const staysInOrder =
        !direct.get(later.report.name)?.includes(dependency) ||
        later.scheduled.after.includes(name) ||
        earlier.scheduled.before.includes(later.report.name);
      const ms = staysInOrder ? 0 : savedByOverlapping(earlier.report, later.report, threads);
      return { earlier, later, reason, contested: contestedBy(earlier, later), ms };
    }),
  );
}

function unusedWrites(party: Party, conflicts: readonly Conflict[]): Advice[] {
  const { name } = party.report;
  const own = conflicts.filter(({ earlier, later }) => earlier === party || later === party);
  return [...party.usage]
    .filter(([, { asksToWrite, mayWrite }]) => asksToWrite && !mayWrite)
    .map(([component]) => {
      const ended = own.filter(({ contested }) =>
        contested.every((each) => each.name === component && !each.uses.some(({ mayWrite }) => mayWrite)),
      );
      const cure = `Ask for read(${component}), so that it can run beside other readers.`;
      return {
        kind: 'unused-write',
        systems: [name],
        message: `${name} asks to write ${component} and writes nothing of it. ${cure}`,
        ms: largest(ended.map(({ ms }) => ms)),
      };
    });
}

/** Whether splitting components would end it. Where one system needs what the other writes, nothing would. */
function usesSeparateFields({ contested }: Conflict): boolean {
  return contested.every(({ uses: [{ fields: first }, { fields: second }] }) => {
    return first?.length && second?.length && !first.some((field) => second.includes(field));
  });
}

/** Completes a reason that tells only what the earlier system does. */
function otherSide(reason: string, later: string): string {
  if (reason.startsWith('both write')) return '';
  return `, which ${later} ${reason.includes(' writes ') ? 'reads' : 'writes'}`;
}

function adviceOn(conflict: Conflict): Advice {
  const { reason, contested, ms } = conflict;
  const [earlier, later] = [conflict.earlier.report.name, conflict.later.report.name];
  const avoidable = usesSeparateFields(conflict);
  const cure = ` They use different fields, so splitting ${contested.map(({ name }) => name).join(' and ')} would let them.`;
  return {
    kind: 'conflict',
    systems: [earlier, later],
    message: `${earlier} and ${later} cannot share a stage because ${reason}${otherSide(reason, later)}.${avoidable ? cure : ''}`,
    ms: avoidable ? ms : 0,
  };
}

/** A system can wait for dozens. These are the last that it waits for, and the last that writes what it does. */
function nearest(conflicts: readonly Conflict[]): Conflict[] {
  const sorted = [...conflicts].sort((a, b) => b.earlier.report.stage - a.earlier.report.stage);
  const shared = sorted.find(({ reason }) => reason.startsWith('both write'));
  return sorted.filter((conflict) => conflict === sorted[0] || conflict === shared);
}

/** Advice on the terms that keep systems in separate stages. The subjects are in running order. */
export function conflictAdvice(subjects: readonly Subject[], threads: number): Advice[] {
  const parties = subjects.flatMap(({ report, scheduled }) =>
    scheduled.bound ? { report, scheduled, usage: usageOf(scheduled.bound.system) } : [],
  );
  const bySystem = conflictsAmong(parties, threads);
  const all = bySystem.flat();
  return [...parties.flatMap((party) => unusedWrites(party, all)), ...bySystem.flatMap(nearest).map(adviceOn)];
}
