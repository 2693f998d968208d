import {
  type Argument,
  type BoundSystem,
  recordWords,
  type ScheduledSystem,
  STORAGE_BYTES,
} from '../../../core/src/internal.js';
import { RunTimer } from './run-timer.js';

/** What some runs of a system add up to. */
export class Totals {
  runs = 0;
  entities = 0;
  rowsScanned = 0;
  bytes = 0;
  /** What `RunTimer` gives, summed over the runs. */
  wallMs = 0;
  cpuMs = 0;

  /** Moves the other's figures into this one. */
  take(other: Totals): void {
    this.runs += other.runs;
    this.entities += other.entities;
    this.rowsScanned += other.rowsScanned;
    this.bytes += other.bytes;
    this.wallMs += other.wallMs;
    this.cpuMs += other.cpuMs;
    other.runs = other.entities = other.rowsScanned = other.bytes = other.wallMs = other.cpuMs = 0;
  }
}

function rowBytesOf(args: readonly Argument[]): number {
  return args
    .filter(({ kind }) => kind === 'component' || kind === 'optional' || kind === 'parent')
    .flatMap(({ definition }) => definition.fields)
    .reduce((sum, { storage, width }) => sum + width * STORAGE_BYTES[storage], 0);
}

/** The rows that a run goes over, less those of its first and last word that lie outside all the matches. */
function rowsScannedBy({ work, query }: BoundSystem): number {
  // A system with a `parent` term is given a list of its matches, and packing cannot close the gaps in that.
  if (work.cuts !== undefined) return work.countMatches();
  const { i32 } = query.entities.heap;
  const last = work.records - 1;
  const firstWord = i32[work.block + work.fromOf(0)];
  const lastWord = i32[work.block + last * recordWords(query.args.length) + work.toOf(last) - 1];
  return work.words * 32 - (31 - Math.clz32(firstWord & -firstWord)) - Math.clz32(lastWord);
}

/** The record of the system of one name. */
export class SystemRecord {
  scheduled: ScheduledSystem;
  /** The frames that have ended. */
  readonly total = new Totals();
  /** The frame under way, kept apart so that a report made during it is of whole frames. */
  readonly open = new Totals();
  /** True at each thread that has run a range. */
  readonly threads: boolean[] = [];
  /** The matches of the latest run. */
  entities = 0;
  private bound: BoundSystem | undefined = undefined;
  private rowBytes = 0;
  private rowsScanned = 0;
  private hasRange = false;
  private readonly timer = new RunTimer();

  constructor(scheduled: ScheduledSystem) {
    this.scheduled = scheduled;
  }

  begin(scheduled: ScheduledSystem): void {
    const { bound } = scheduled;
    if (bound !== this.bound) this.rowBytes = rowBytesOf(bound?.system.selection.args ?? []);
    this.scheduled = scheduled;
    this.bound = bound;
    this.hasRange = false;
    this.timer.begin(scheduled);
    this.open.runs++;
    if (bound?.system.selection.perEntity) {
      this.entities = bound.work.countMatches();
      this.rowsScanned = this.entities === 0 ? 0 : rowsScannedBy(bound);
    } else {
      this.entities = this.rowsScanned = scheduled.countMatches?.() ?? 0;
    }
  }

  addRange(thread: number, start: number, end: number): void {
    const { open, timer } = this;
    // A run that fails reports no range. Counting its entities would inflate the throughput.
    if (!this.hasRange) {
      this.hasRange = true;
      open.entities += this.entities;
      open.rowsScanned += this.rowsScanned;
      open.bytes += this.entities * this.rowBytes;
    }
    const before = timer.ms;
    timer.add(thread, start, end);
    open.wallMs += timer.ms - before;
    open.cpuMs += end - start;
    this.threads[thread] = true;
  }
}
