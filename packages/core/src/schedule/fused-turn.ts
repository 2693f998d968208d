import { systemFailed } from '../commands/failure.js';
import { NULL_ENTITY } from '../schema/entity.js';
import type { Entry } from './entry.js';
import type { Frame } from './frame.js';
import { FusedRun } from './fusion.js';
import type { Job } from './job.js';

/** Takes the turns of consecutive systems together on the main thread, where their kernels can be fused. */
export class FusedTurn {
  private readonly frame: Frame;
  private readonly fused = new FusedRun();

  constructor(frame: Frame) {
    this.frame = frame;
  }

  /** Runs the system at `first`, which is due, with those that can join it. Returns their number, or 0 if it ran none. */
  take(entries: readonly Entry[], first: number): number {
    const end = this.gather(entries, first);
    // One that nobody joined still runs here, or its outer values would be read a second time.
    if (end === first) return 0;
    const { frame, fused } = this;
    let begun = first;
    let finished = false;
    try {
      for (fused.count = 0; begun < end; ) {
        const entry = entries[begun++];
        const { task, work } = entry.job as Job;
        frame.begin(entry, entry.job as Job, 1);
        fused.add(task, work.block, 0, work.end, work.tracked);
      }
      this.run(entries, first);
      finished = true;
    } finally {
      for (let n = first; n < begun; n++) entries[n].job?.end(finished);
    }
    return end - first;
  }

  /** Reads the outer values of the systems that can be fused from `first` on, and returns where those end. */
  private gather(entries: readonly Entry[], first: number): number {
    let end = first;
    for (let logs = false; end < entries.length; end++) {
      const { job, runIf, removed } = entries[end];
      // A `runIf` may read what the systems before it write.
      if (end > first ? runIf !== undefined || removed : !entries[end + 1]?.job?.canFuse(false)) break;
      if (!job?.canFuse(logs)) break;
      job.refresh();
      if (!job.canFuse(logs)) break;
      logs ||= job.logs;
    }
    return end;
  }

  private run(entries: readonly Entry[], first: number): void {
    const { frame, fused } = this;
    let start = frame.now();
    try {
      fused.run(frame.time, frame.probe !== undefined);
    } catch (error) {
      throw systemFailed(`The system ${entries[first + fused.current].name}`, NULL_ENTITY, error);
    }
    for (let n = 0; n < fused.count; n++) {
      const entry = entries[first + n];
      if (entry.job?.logs) frame.queue.seal(entry, 0);
      if (frame.probe === undefined) continue;
      frame.probe.range(entry, 0, start, start + fused.parts[n].ms);
      start += fused.parts[n].ms;
    }
  }
}
