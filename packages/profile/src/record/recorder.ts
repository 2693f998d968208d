import type { Overhead, Probe, ScheduledSystem, Scheduler } from '../../../core/src/internal.js';
import { END, FRAME, FrameLog, OVERHEAD, RANGE, RUN } from './frame-log.js';
import { SystemRecord } from './system-record.js';

/** The percentiles are of this many of the latest frames. */
const TIMED_FRAMES = 8192;
/** A program may add and remove systems for ever, so only this many of the removed are remembered. */
const REMOVED_RECORDS = 256;

/** One thread's time, over the frames in which it existed. */
export class ThreadRecord {
  frames = 0;
  presentMs = 0;
  busyMs = 0;
  /** Its busy time in the frame under way. */
  openMs = 0;
}

const noOverhead = (): Record<Overhead, number> => ({ pack: 0, match: 0, index: 0, commands: 0, wait: 0 });

/** Records what the scheduler tells it: totals of the whole recording, and a log of the latest frames. */
export class Recorder implements Probe {
  readonly log = new FrameLog();
  readonly records = new Map<string, SystemRecord>();
  readonly threads: ThreadRecord[] = [];
  readonly overheadMs = noOverhead();
  frames = 0;
  totalMs = 0;
  maxMs = 0;
  private readonly scheduler: Scheduler;
  private readonly frameTimes = new Float64Array(TIMED_FRAMES);
  private readonly openOverheadMs = noOverhead();
  private readonly openRecords: SystemRecord[] = [];
  private openCount = 0;
  /** False until a frame starts: a recorder that is attached during one must not record its second half. */
  private inFrame = false;
  private start = 0;
  private threadCount = 1;
  private latest: ScheduledSystem | undefined = undefined;
  private latestTick = 0;
  private firstStage = 0;
  private stages = 0;

  constructor(scheduler: Scheduler) {
    this.scheduler = scheduler;
  }

  /** The times of the latest frames, in no order. */
  get recentMs(): Float64Array {
    return this.frameTimes.subarray(0, Math.min(this.frames, TIMED_FRAMES));
  }

  frameStarted(): void {
    this.inFrame = true;
    this.threadCount = 1 + (this.scheduler.executor?.size ?? 0);
    this.coverThreads(this.threadCount);
    this.latest = undefined;
    this.stages = 0;
    this.start = this.scheduler.frame.now();
    this.log.write(FRAME, undefined, this.frames, this.start, this.threadCount);
  }

  frameEnded(): void {
    if (!this.inFrame) return;
    const end = this.scheduler.frame.now();
    const ms = end - this.start;
    this.inFrame = false;
    this.log.write(END, undefined, 0, 0, end);
    this.frameTimes[this.frames++ % TIMED_FRAMES] = ms;
    this.totalMs += ms;
    this.maxMs = Math.max(this.maxMs, ms);
    for (let n = 0; n < this.openCount; n++) this.openRecords[n].total.take(this.openRecords[n].open);
    this.openCount = 0;

    const { overheadMs: total, openOverheadMs: open, threads } = this;
    // The main thread also runs the scheduler, so it is busy whenever it is not waiting.
    threads[0].openMs = ms - open.wait;
    for (let thread = 0; thread < this.threadCount; thread++) {
      const record = threads[thread];
      record.frames++;
      record.presentMs += ms;
      record.busyMs += Math.min(record.openMs, ms);
      record.openMs = 0;
    }
    total.pack += open.pack;
    total.match += open.match;
    total.index += open.index;
    total.commands += open.commands;
    total.wait += open.wait;
    open.pack = open.match = open.index = open.commands = open.wait = 0;
  }

  overhead(kind: Overhead, start: number, end: number): void {
    if (!this.inFrame) return;
    this.openOverheadMs[kind] += end - start;
    this.log.write(OVERHEAD, kind, 0, start, end);
  }

  systemStarted(scheduled: ScheduledSystem): void {
    if (!this.inFrame) return;
    const record = this.records.get(scheduled.name) ?? this.addRecord(scheduled);
    if (record.open.runs === 0) this.openRecords[this.openCount++] = record;
    record.begin(scheduled);
    this.log.write(RUN, record, this.stageInFrame(scheduled), record.entities, 0);
  }

  range(scheduled: ScheduledSystem, thread: number, start: number, end: number): void {
    const record = this.inFrame ? this.records.get(scheduled.name) : undefined;
    if (record === undefined) return;
    // A pool can start during an asynchronous frame.
    if (thread >= this.threadCount) this.coverThreads(thread + 1);
    record.addRange(thread, start, end);
    this.threads[thread].openMs += end - start;
    this.log.write(RANGE, record, thread, start, end);
  }

  /** The plan's stages count from 0 in each phase and each fixed step. These go on counting through the frame. */
  private stageInFrame(scheduled: ScheduledSystem): number {
    const { tick } = this.scheduler.frame.time;
    if (scheduled.phase !== this.latest?.phase || tick !== this.latestTick) this.firstStage = this.stages;
    this.latest = scheduled;
    this.latestTick = tick;
    this.stages = Math.max(this.stages, this.firstStage + scheduled.stage + 1);
    return this.firstStage + scheduled.stage;
  }

  private coverThreads(count: number): void {
    this.threadCount = count;
    while (this.threads.length < count) this.threads.push(new ThreadRecord());
  }

  private addRecord(scheduled: ScheduledSystem): SystemRecord {
    const { records } = this;
    for (const [name, record] of records) {
      if (records.size < this.scheduler.systems.length + REMOVED_RECORDS) break;
      if (record.scheduled.removed) records.delete(name);
    }
    const record = new SystemRecord(scheduled);
    records.set(scheduled.name, record);
    return record;
  }
}
