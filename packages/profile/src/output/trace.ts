import { OVERHEAD_NAMES, threadName } from '../format.js';
import type { RecordedFrame, Span } from '../record/frame-log.js';
import { largest } from '../statistics.js';

const PROCESS = 1;

/** Viewers take the thread 0 for the system's idle task. */
const idOf = (thread: number): number => thread + 1;

function metadata(name: string, thread: number, args: object): object {
  return { name, cat: '__metadata', ph: 'M', ts: 0, pid: PROCESS, tid: idOf(thread), args };
}

/** The frames in the Trace Event format. Times are the main thread's `performance.now()`, in microseconds. */
export function traceOf(frames: readonly RecordedFrame[]): string {
  const nanoseconds = (ms: number): number => Math.round(ms * 1e6);
  const slice = (name: string, cat: string, { thread, start, end }: Span, args: object = {}) => ({
    name,
    cat,
    ph: 'X',
    ts: nanoseconds(start) / 1000,
    dur: (nanoseconds(end) - nanoseconds(start)) / 1000,
    pid: PROCESS,
    tid: idOf(thread),
    args,
  });
  const slices = frames.flatMap(({ number, start, end, runs, overheads }) => [
    slice('frame', 'frame', { thread: 0, start, end }, { frame: number }),
    ...overheads.map((span) => slice(OVERHEAD_NAMES[span.kind], 'overhead', span)),
    ...runs.flatMap(({ record: { scheduled }, ranges, entities }) =>
      ranges.map((span) => slice(scheduled.name, 'system', span, { frame: number, entitiesInRun: entities })),
    ),
  ]);
  const threads = Math.max(largest(frames.map((frame) => frame.threads)), largest(slices.map(({ tid }) => tid)));
  const names = Array.from({ length: threads }, (_, thread) => [
    metadata('thread_name', thread, { name: threadName(thread) }),
    metadata('thread_sort_index', thread, { sort_index: thread }),
  ]);
  // Viewers nest slices by their order, so an enclosing one must come first.
  slices.sort((a, b) => a.ts - b.ts || b.dur - a.dur);
  const traceEvents = [metadata('process_name', 0, { name: 'silva-ecs' }), ...names.flat(), ...slices];
  return JSON.stringify({ traceEvents, displayTimeUnit: 'ms' });
}
