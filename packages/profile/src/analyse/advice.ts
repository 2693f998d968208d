import { describeObstacle, type Obstacle, type ScheduledSystem } from '../../../core/src/internal.js';
import { percent, time } from '../format.js';
import type { Advice, Report, SystemReport } from '../report.js';
import { ratio, sum } from '../statistics.js';
import { unwrittenArguments } from './writes.js';

const SPARSE_DENSITY = 0.5;
/** Fewer rows than this cost nothing to scan, however sparse. */
const SPARSE_ROWS = 256;
/** The share of a frame from which work that cannot be split is worth a word, if the frame is worth splitting. */
const SERIAL_SHARE = 0.2;
const SERIAL_MS = 0.05;

type Measured = Pick<Report, 'systems' | 'frameMs' | 'overheadMs'>;

/** Advice, with the time that it concerns. */
type Finding = Advice & { readonly ms: number };

function backendAdvice([first, ...others]: readonly Obstacle[]): string {
  const cause = describeObstacle(first)
    .replace(/^the function /, 'it ')
    .replace(/\.?$/, '.');
  const rest = others.length === 0 ? '' : ` explain() lists ${others.length} more in its obstacles.`;
  return `stayed JavaScript because ${cause} ${first.cure}${rest}`;
}

function* findingsOn(
  system: SystemReport,
  scheduled: ScheduledSystem,
  frameMs: number,
  compiled: boolean,
): Generator<Finding> {
  const { name, ms, density, entities } = system;
  const { bound, placement } = scheduled;
  const finding = (kind: Advice['kind'], text: string): Finding => ({
    kind,
    systems: [name],
    message: `${name} ${text}`,
    ms,
  });
  if (compiled && bound && !bound.backend.kernel && entities > 0 && !bound.system.chunked) {
    yield finding('javascript', backendAdvice(bound.backend.obstacles));
  }
  for (const { definition } of bound ? unwrittenArguments(bound.system) : []) {
    const remedy = `Ask for read(${definition.name}), so that it can run beside other readers.`;
    yield finding('unused-write', `asks to write ${definition.name} and writes nothing of it. ${remedy}`);
  }
  // What a filter on changes matches is scattered by nature, and packing cannot help it.
  if (density < SPARSE_DENSITY && entities / density >= SPARSE_ROWS && !bound?.readsChanges) {
    const remedy = 'registry.pack(), or a group of its terms, puts them side by side.';
    yield finding('sparse', `has a sparse view: ${percent(density)} of the rows that it scans match. ${remedy}`);
  }
  if (placement[0] !== 'split' && ms >= SERIAL_MS && ms >= frameMs * SERIAL_SHARE) {
    const share = percent(ratio(ms, frameMs));
    yield finding('one-thread', `takes ${share} of the frame and cannot be split between threads: ${placement[1]}.`);
  }
}

/** A system can wait for dozens. These are the last that it waits for, and the last that writes what it does. */
function conflictsOf({ name, waitsFor }: SystemReport, ran: ReadonlyMap<string, SystemReport>): Advice[] {
  const stageOf = (other: { name: string }): number => ran.get(other.name)?.stage ?? 0;
  const causes = waitsFor
    .filter((other) => ran.has(other.name) && /\b(writes?|reads) /.test(other.reason))
    .sort((a, b) => stageOf(b) - stageOf(a));
  const shared = causes.find(({ reason }) => reason.startsWith('both write'));
  return causes
    .filter((cause) => cause === causes[0] || cause === shared)
    .map((cause) => ({
      kind: 'conflict',
      systems: [cause.name, name],
      message: `${cause.name} and ${name} cannot share a stage because ${cause.reason}${otherSide(cause.reason, name)}.`,
    }));
}

/** Completes a reason that tells only what the earlier system does. */
function otherSide(reason: string, later: string): string {
  if (reason.startsWith('both write')) return '';
  return `, which ${later} ${reason.includes(' writes ') ? 'reads' : 'writes'}`;
}

export function advise(
  { systems, frameMs, overheadMs }: Measured,
  entries: readonly ScheduledSystem[],
  compiled: boolean,
): Advice[] {
  const current = new Map(entries.map((scheduled) => [scheduled.name, scheduled]));
  const ran = systems.filter(({ name, runs }) => runs > 0 && current.has(name));
  const scheduledOf = ({ name }: SystemReport): ScheduledSystem => current.get(name) as ScheduledSystem;
  const findings = ran.flatMap((system) => [...findingsOn(system, scheduledOf(system), frameMs.mean, compiled)]);

  const rowWise = ran.filter((system) => system.entities > 0 && scheduledOf(system).bound?.system.chunked === false);
  if (!compiled && rowWise.length > 0) {
    findings.push({
      kind: 'javascript',
      systems: rowWise.map(({ name }) => name),
      message: 'Every system runs as JavaScript because the registry has no compiler. Try { compiler: simd }.',
      ms: sum(rowWise.map(({ ms }) => ms)),
    });
  }
  const { commands } = overheadMs;
  if (commands >= SERIAL_MS && commands >= frameMs.mean * SERIAL_SHARE) {
    const message =
      `Commands and events take ${time(commands)} a frame, all on the main thread. ` +
      'Setting a field costs less than adding or removing a component.';
    findings.push({ kind: 'commands', systems: [], message, ms: commands });
  }
  const byName = new Map(ran.map((system) => [system.name, system]));
  return [
    ...findings.sort((a, b) => b.ms - a.ms).map(({ ms: _, ...advice }) => advice),
    ...ran.flatMap((system) => conflictsOf(system, byName)),
  ];
}
