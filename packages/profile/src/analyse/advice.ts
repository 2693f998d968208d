import { describeObstacle, type Obstacle, type ScheduledSystem } from '../../../core/src/internal.js';
import { percent, time } from '../format.js';
import type { Advice, Report } from '../report.js';
import { ratio, sum } from '../statistics.js';
import { conflictAdvice, type Subject } from './conflicts.js';
import { savedByPacking, savedBySplitting } from './savings.js';

const SPARSE_DENSITY = 0.5;
/** Fewer rows than this cost nothing to scan, however sparse. */
const SPARSE_ROWS = 256;
/** The share of a frame from which work that cannot be split is worth a word, if the frame is worth splitting. */
const SERIAL_SHARE = 0.05;
const SERIAL_MS = 0.05;
/** The same for a system that runs once and not once an entity. Most of those, such as drawing, have no other way. */
const WHOLE_SHARE = 0.2;

type Measured = Pick<Report, 'frames' | 'systems' | 'threads' | 'frameMs' | 'overheadMs'>;

function isHeavy(ms: number, { frameMs }: Measured, share: number): boolean {
  return ms >= SERIAL_MS && ms >= frameMs.mean * share;
}

function visitsRows({ report, scheduled }: Subject): boolean {
  return report.entities > 0 && scheduled.bound?.system.chunked === false;
}

function whyJavaScript([first, ...others]: readonly Obstacle[]): string {
  const cause = describeObstacle(first)
    .replace(/^the function /, 'it ')
    .replace(/\.?$/, '.');
  const rest = others.length === 0 ? '' : ` explain() lists ${others.length} more in its obstacles.`;
  return `stayed JavaScript because ${cause} ${first.cure}${rest}`;
}

function* systemAdvice(subject: Subject, measured: Measured, hasCompiler: boolean): Generator<Advice> {
  const { report, scheduled } = subject;
  const { name, ms, density, entities } = report;
  const advice = (kind: Advice['kind'], text: string, savedMs: number): Advice => ({
    kind,
    systems: [name],
    message: `${name} ${text}`,
    ms: savedMs,
  });
  if (hasCompiler && report.backend === 'js' && visitsRows(subject)) {
    yield advice('javascript', whyJavaScript(report.obstacles), ms);
  }
  // What a filter on changes matches is scattered by nature, and packing cannot help it.
  if (density < SPARSE_DENSITY && entities / density >= SPARSE_ROWS && !scheduled.bound?.readsChanges) {
    const cure = 'registry.pack(), or a group of its terms, puts them side by side.';
    const text = `has a sparse view: ${percent(density)} of the rows that it scans match. ${cure}`;
    yield advice('sparse', text, savedByPacking(report, measured.frames));
  }
  const perEntity = scheduled.bound?.system.selection.perEntity;
  if (report.placement !== 'split' && isHeavy(ms, measured, perEntity ? SERIAL_SHARE : WHOLE_SHARE)) {
    const share = percent(ratio(ms, measured.frameMs.mean));
    const text = `takes ${share} of the frame and cannot be split between threads: ${scheduled.placement[1]}.`;
    const cure = perEntity ? '' : ' If it visits entities one by one, give that part to a system() with those terms.';
    yield advice('one-thread', text + cure, savedBySplitting(report, measured.threads));
  }
}

function* registryAdvice(subjects: readonly Subject[], measured: Measured, hasCompiler: boolean): Generator<Advice> {
  const compilable = subjects.filter(visitsRows).map(({ report }) => report);
  if (!hasCompiler && compilable.length > 0) {
    yield {
      kind: 'javascript',
      systems: compilable.map(({ name }) => name),
      message: 'Every system runs as JavaScript because the registry has no compiler. Try { compiler: simd }.',
      // Systems that run side by side can add up to more than the frame.
      ms: Math.min(sum(compilable.map(({ ms }) => ms)), measured.frameMs.mean),
    };
  }
  const { commands } = measured.overheadMs;
  if (isHeavy(commands, measured, SERIAL_SHARE)) {
    const message =
      `Commands and events take ${time(commands)} a frame, all on the main thread. ` +
      'Setting a field costs less than adding or removing a component.';
    yield { kind: 'commands', systems: [], message, ms: commands };
  }
}

/** All the advice, with what could save the most first. Of equals, that on the heavier system comes first. */
export function advise(measured: Measured, schedule: readonly ScheduledSystem[], hasCompiler: boolean): Advice[] {
  const current = new Map(schedule.map((scheduled) => [scheduled.name, scheduled]));
  const subjects = measured.systems.flatMap((report) => {
    const scheduled = current.get(report.name);
    return scheduled && report.runs > 0 ? { report, scheduled } : [];
  });
  const heaviestFirst = [...subjects].sort((a, b) => b.report.ms - a.report.ms);
  return [
    ...registryAdvice(subjects, measured, hasCompiler),
    ...heaviestFirst.flatMap((subject) => [...systemAdvice(subject, measured, hasCompiler)]),
    ...conflictAdvice(subjects, measured.threads.length),
  ].sort((a, b) => b.ms - a.ms);
}
