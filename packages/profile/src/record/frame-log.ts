import type { Overhead } from '../../../core/src/internal.js';
import type { SystemRecord } from './system-record.js';

/** A stretch of one thread's time, in milliseconds on the main thread's clock. */
export interface Span {
  readonly thread: number;
  readonly start: number;
  readonly end: number;
}

/** One run of a system. */
export interface Run {
  readonly record: SystemRecord;
  /** Equal for the runs of a frame that may go on at the same time, and rising in the order that they must keep. */
  readonly stage: number;
  readonly entities: number;
  readonly ranges: Span[];
}

/** Everything that happened in one update. */
export interface RecordedFrame {
  readonly number: number;
  readonly start: number;
  readonly end: number;
  readonly threads: number;
  readonly runs: Run[];
  readonly overheads: (Span & { readonly kind: Overhead })[];
}

// The log is a ring of events. Each has a subject and four numbers:
//
//   subject       kind       a        b         c
//   none          FRAME      number   start     threads
//   a system      RUN        stage    entities
//   a system      RANGE      thread   start     end
//   an overhead   OVERHEAD   0        start     end
//   none          END                           end
export const FRAME: number = 0;
export const RUN: number = 1;
export const RANGE: number = 2;
export const OVERHEAD: number = 3;
export const END: number = 4;
const EVENT_NUMBERS = 4;
const EVENTS = 65536;

/** The latest frames in full detail. Writing allocates nothing, and overwrites the oldest events. */
export class FrameLog {
  private readonly numbers = new Float64Array(EVENTS * EVENT_NUMBERS);
  private readonly subjects = new Array<SystemRecord | Overhead | undefined>(EVENTS).fill(undefined);
  private next = 0;
  private length = 0;

  write(kind: number, subject: SystemRecord | Overhead | undefined, a: number, b: number, c: number): void {
    const { numbers, next } = this;
    const at = next * EVENT_NUMBERS;
    this.subjects[next] = subject;
    numbers[at] = kind;
    numbers[at + 1] = a;
    numbers[at + 2] = b;
    numbers[at + 3] = c;
    this.next = (next + 1) % EVENTS;
    if (this.length < EVENTS) this.length++;
  }

  /** The last `limit` frames that are whole, oldest first. */
  frames(limit = Infinity): RecordedFrame[] {
    const frames: RecordedFrame[] = [];
    let end: number | undefined;
    for (let age = 1; age <= this.length && frames.length < limit; age++) {
      const event = (this.next - age + EVENTS) % EVENTS;
      const kind = this.numbers[event * EVENT_NUMBERS];
      if (kind === END) end = event;
      if (kind === FRAME && end !== undefined) frames.push(this.read(event, end));
    }
    return frames.reverse();
  }

  private read(first: number, last: number): RecordedFrame {
    const numbersOf = (event: number): Float64Array =>
      this.numbers.subarray(event * EVENT_NUMBERS, (event + 1) * EVENT_NUMBERS);
    const [, number, start, threads] = numbersOf(first);
    const end = numbersOf(last)[3];
    const frame: RecordedFrame = { number, start, end, threads, runs: [], overheads: [] };
    // A worker's clock is set against the main thread's only as finely as the engine tells the time.
    const clamp = (time: number): number => Math.min(Math.max(time, start), end);
    const latest = new Map<SystemRecord, Run>();
    for (let event = (first + 1) % EVENTS; event !== last; event = (event + 1) % EVENTS) {
      const [kind, a, b, c] = numbersOf(event);
      const record = this.subjects[event] as SystemRecord;
      if (kind === RUN) {
        const run = { record, stage: a, entities: b, ranges: [] };
        frame.runs.push(run);
        latest.set(record, run);
      } else {
        const span = { thread: a, start: clamp(b), end: clamp(c) };
        if (kind === RANGE) latest.get(record)?.ranges.push(span);
        else frame.overheads.push({ ...span, kind: this.subjects[event] as Overhead });
      }
    }
    return frame;
  }
}

export function durationOf({ start, end }: { start: number; end: number }): number {
  return end - start;
}
