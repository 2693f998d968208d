import type { Overhead } from '../../../core/src/internal.js';
import type { Track } from './track.js';

/** A stretch of one thread's time, in milliseconds on the main thread's clock. */
export interface Span {
  readonly thread: number;
  readonly start: number;
  readonly end: number;
}

/** One run of a system. */
export interface Run {
  readonly track: Track;
  /** Equal for the runs of a frame that may go on at the same time, and rising in the order that they must keep. */
  readonly slot: number;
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

// The tape is a ring of marks. Each has a subject and four numbers:
//
//   subject       kind       a        b         c
//   none          FRAME      number   start     threads
//   a track       RUN        slot     entities
//   a track       RANGE      thread   start     end
//   an overhead   OVERHEAD   0        start     end
//   none          END                           end
export const FRAME: number = 0;
export const RUN: number = 1;
export const RANGE: number = 2;
export const OVERHEAD: number = 3;
export const END: number = 4;
const MARK_NUMBERS = 4;
const MARKS = 65536;

/** The latest frames in full detail. Writing allocates nothing, and overwrites the oldest marks. */
export class Tape {
  private readonly numbers = new Float64Array(MARKS * MARK_NUMBERS);
  private readonly subjects = new Array<Track | Overhead | undefined>(MARKS).fill(undefined);
  private next = 0;
  private length = 0;

  write(kind: number, subject: Track | Overhead | undefined, a: number, b: number, c: number): void {
    const { numbers, next } = this;
    const at = next * MARK_NUMBERS;
    this.subjects[next] = subject;
    numbers[at] = kind;
    numbers[at + 1] = a;
    numbers[at + 2] = b;
    numbers[at + 3] = c;
    this.next = (next + 1) % MARKS;
    if (this.length < MARKS) this.length++;
  }

  /** The last `limit` frames that are whole, oldest first. */
  frames(limit = Infinity): RecordedFrame[] {
    const frames: RecordedFrame[] = [];
    let end: number | undefined;
    for (let age = 1; age <= this.length && frames.length < limit; age++) {
      const mark = (this.next - age + MARKS) % MARKS;
      const kind = this.numbers[mark * MARK_NUMBERS];
      if (kind === END) end = mark;
      if (kind === FRAME && end !== undefined) frames.push(this.read(mark, end));
    }
    return frames.reverse();
  }

  private read(first: number, last: number): RecordedFrame {
    const numbersOf = (mark: number): Float64Array =>
      this.numbers.subarray(mark * MARK_NUMBERS, (mark + 1) * MARK_NUMBERS);
    const [, number, start, threads] = numbersOf(first);
    const end = numbersOf(last)[3];
    const frame: RecordedFrame = { number, start, end, threads, runs: [], overheads: [] };
    // A worker's clock is set against the main thread's only as finely as the engine tells the time.
    const clamp = (time: number): number => Math.min(Math.max(time, start), end);
    const latest = new Map<Track, Run>();
    for (let mark = (first + 1) % MARKS; mark !== last; mark = (mark + 1) % MARKS) {
      const [kind, a, b, c] = numbersOf(mark);
      const track = this.subjects[mark] as Track;
      if (kind === RUN) {
        const run = { track, slot: a, entities: b, ranges: [] };
        frame.runs.push(run);
        latest.set(track, run);
      } else {
        const span = { thread: a, start: clamp(b), end: clamp(c) };
        if (kind === RANGE) latest.get(track)?.ranges.push(span);
        else frame.overheads.push({ ...span, kind: this.subjects[mark] as Overhead });
      }
    }
    return frame;
  }
}

export function durationOf({ start, end }: { start: number; end: number }): number {
  return end - start;
}
