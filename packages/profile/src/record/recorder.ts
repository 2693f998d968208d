import type { Overhead, Probe, ScheduledSystem, Scheduler } from '../../../core/src/internal.js';
import { END, FRAME, OVERHEAD, RANGE, RUN, Tape } from './tape.js';
import { Track } from './track.js';

/** The percentiles are of this many of the latest frames. */
const TIMED_FRAMES = 8192;
/** A program may add and remove systems for ever, so only this many of the removed are remembered. */
const REMOVED_TRACKS = 256;

/** One thread's time, over the frames in which it existed. */
export class Lane {
  frames = 0;
  presentMs = 0;
  busyMs = 0;
  /** Its busy time in the frame under way. */
  openMs = 0;
}

const noOverhead = (): Record<Overhead, number> => ({ pack: 0, match: 0, index: 0, commands: 0, wait: 0 });

/** Takes down what the scheduler tells it: totals of the whole recording, and a tape of the latest frames. */
export class Recorder implements Probe {
  readonly tape = new Tape();
  readonly tracks = new Map<string, Track>();
  readonly lanes: Lane[] = [];
  readonly overheadMs = noOverhead();
  frames = 0;
  totalMs = 0;
  maxMs = 0;
  private readonly scheduler: Scheduler;
  private readonly frameTimes = new Float64Array(TIMED_FRAMES);
  private readonly openOverheadMs = noOverhead();
  private readonly openTracks: Track[] = [];
  private openCount = 0;
  /** False until a frame starts: a recorder that is attached during one must not take down its second half. */
  private inFrame = false;
  private start = 0;
  private threads = 1;
  private latest: ScheduledSystem | undefined = undefined;
  private latestTick = 0;
  private firstSlot = 0;
  private slots = 0;

  constructor(scheduler: Scheduler) {
    this.scheduler = scheduler;
  }

  /** The times of the latest frames, in no order. */
  get recentMs(): Float64Array {
    return this.frameTimes.subarray(0, Math.min(this.frames, TIMED_FRAMES));
  }

  frameStarted(): void {
    this.inFrame = true;
    this.threads = 1 + (this.scheduler.executor?.size ?? 0);
    this.coverLanes(this.threads);
    this.latest = undefined;
    this.slots = 0;
    this.start = this.scheduler.frame.now();
    this.tape.write(FRAME, undefined, this.frames, this.start, this.threads);
  }

  frameEnded(): void {
    if (!this.inFrame) return;
    const end = this.scheduler.frame.now();
    const ms = end - this.start;
    this.inFrame = false;
    this.tape.write(END, undefined, 0, 0, end);
    this.frameTimes[this.frames++ % TIMED_FRAMES] = ms;
    this.totalMs += ms;
    this.maxMs = Math.max(this.maxMs, ms);
    for (let n = 0; n < this.openCount; n++) this.openTracks[n].total.take(this.openTracks[n].open);
    this.openCount = 0;

    const { overheadMs: total, openOverheadMs: open, lanes } = this;
    // The main thread also runs the scheduler, so it is busy whenever it is not waiting.
    lanes[0].openMs = ms - open.wait;
    for (let thread = 0; thread < this.threads; thread++) {
      const lane = lanes[thread];
      lane.frames++;
      lane.presentMs += ms;
      lane.busyMs += Math.min(lane.openMs, ms);
      lane.openMs = 0;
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
    this.tape.write(OVERHEAD, kind, 0, start, end);
  }

  systemStarted(entry: ScheduledSystem): void {
    if (!this.inFrame) return;
    const track = this.tracks.get(entry.name) ?? this.addTrack(entry);
    if (track.open.runs === 0) this.openTracks[this.openCount++] = track;
    track.begin(entry);
    this.tape.write(RUN, track, this.slotOf(entry), track.entities, 0);
  }

  range(entry: ScheduledSystem, thread: number, start: number, end: number): void {
    const track = this.inFrame ? this.tracks.get(entry.name) : undefined;
    if (track === undefined) return;
    // A pool can start during an asynchronous frame.
    if (thread >= this.threads) this.coverLanes(thread + 1);
    track.addRange(thread, start, end);
    this.lanes[thread].openMs += end - start;
    this.tape.write(RANGE, track, thread, start, end);
  }

  /** Stages count from 0 in each phase and each fixed step. Slots go on counting through the frame. */
  private slotOf(entry: ScheduledSystem): number {
    const { tick } = this.scheduler.frame.time;
    if (entry.phase !== this.latest?.phase || tick !== this.latestTick) this.firstSlot = this.slots;
    this.latest = entry;
    this.latestTick = tick;
    this.slots = Math.max(this.slots, this.firstSlot + entry.stage + 1);
    return this.firstSlot + entry.stage;
  }

  private coverLanes(threads: number): void {
    this.threads = threads;
    while (this.lanes.length < threads) this.lanes.push(new Lane());
  }

  private addTrack(entry: ScheduledSystem): Track {
    const { tracks } = this;
    for (const [name, track] of tracks) {
      if (tracks.size < this.scheduler.systems.length + REMOVED_TRACKS) break;
      if (track.entry.removed) tracks.delete(name);
    }
    const track = new Track(entry);
    tracks.set(entry.name, track);
    return track;
  }
}
