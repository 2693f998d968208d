import { durationOf, type RecordedFrame, type Run } from '../record/frame-log.js';
import { RunTimer } from '../record/run-timer.js';
import { groupBy, ratio, sum } from '../statistics.js';

const PHASE_ORDER = { fixed: 0, update: 1, late: 2 };

/** One system, over the frames in view. */
export interface SystemFigures {
  readonly name: string;
  readonly compiled: boolean;
  readonly ms: number;
  /** Absent if it visited no entity. */
  readonly nsPerEntity: number | undefined;
}

/** Every time is a mean over the same frames. A median frame, which may have no fixed step, can be shorter than a system's mean. */
export interface Figures {
  readonly frameMs: number;
  /** Absent if no index was built. */
  readonly indexMs: number | undefined;
  /** In running order. */
  readonly systems: readonly SystemFigures[];
}

function timeOf({ record, ranges }: Run, timer: RunTimer): number {
  timer.begin(record.scheduled);
  for (const { thread, start, end } of ranges) timer.add(thread, start, end);
  return timer.ms;
}

export function figuresOf(frames: readonly RecordedFrame[]): Figures {
  const timer = new RunTimer();
  const mean = (times: readonly number[]): number => ratio(sum(times), frames.length);
  const runs = frames.flatMap((frame) => frame.runs);
  const systems = [...groupBy(runs, ({ record }) => record.scheduled)]
    .sort(([a], [b]) => PHASE_ORDER[a.phase] - PHASE_ORDER[b.phase] || a.position - b.position)
    .map(([{ name, bound }, own]) => {
      const times = own.map((run) => timeOf(run, timer));
      const visits = sum(own.map(({ entities }) => entities));
      const nsPerEntity = visits > 0 ? (sum(times) * 1e6) / visits : undefined;
      return { name, compiled: bound?.backend.kernel !== undefined, ms: mean(times), nsPerEntity };
    });
  const builds = frames.flatMap(({ overheads }) => overheads.filter(({ kind }) => kind === 'index'));
  const indexMs = builds.length > 0 ? mean(builds.map(durationOf)) : undefined;
  return { frameMs: mean(frames.map(durationOf)), indexMs, systems };
}
