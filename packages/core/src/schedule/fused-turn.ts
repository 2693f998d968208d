import { systemFailed } from '../commands/failure.js';
import type { BoundSystem } from '../execution/bound-system.js';
import { FusedRun } from '../execution/fusion.js';
import type { ScheduledSystem } from '../plan/scheduled-system.js';
import { NULL_ENTITY } from '../schema/entity.js';
import type { Frame } from './frame.js';

/** Takes the turns of consecutive systems together on the main thread, where their kernels can be fused. */
export class FusedTurn {
  private readonly frame: Frame;
  private readonly fused = new FusedRun();

  constructor(frame: Frame) {
    this.frame = frame;
  }

  /** Runs the system at `first`, which is due, with those that can join it. Returns their number, or 0 if it ran none. */
  take(systems: readonly ScheduledSystem[], first: number): number {
    const end = this.gather(systems, first);
    // One that nobody joined still runs here, or its outer values would be read a second time.
    if (end === first) return 0;
    const { frame, fused } = this;
    let begun = first;
    let finished = false;
    try {
      for (fused.count = 0; begun < end; ) {
        const scheduled = systems[begun++];
        const { runner, work } = scheduled.bound as BoundSystem;
        frame.begin(scheduled, scheduled.bound as BoundSystem, 1);
        fused.add(runner, work.block, 0, work.end, work.tracked);
      }
      this.run(systems, first);
      finished = true;
    } finally {
      for (let n = first; n < begun; n++) systems[n].bound?.end(finished);
    }
    return end - first;
  }

  /** Reads the outer values of the systems that can be fused from `first` on, and returns where those end. */
  private gather(systems: readonly ScheduledSystem[], first: number): number {
    let end = first;
    for (let logs = false; end < systems.length; end++) {
      const { bound, runIf, removed } = systems[end];
      // A `runIf` may read what the systems before it write.
      if (end > first ? runIf !== undefined || removed : !systems[end + 1]?.bound?.canFuse(false)) break;
      if (!bound?.canFuse(logs)) break;
      bound.refresh();
      if (!bound.canFuse(logs)) break;
      logs ||= bound.logs;
    }
    return end;
  }

  private run(systems: readonly ScheduledSystem[], first: number): void {
    const { frame, fused } = this;
    let start = frame.now();
    try {
      fused.run(frame.time, frame.probe !== undefined);
    } catch (error) {
      throw systemFailed(`The system ${systems[first + fused.current].name}`, NULL_ENTITY, error);
    }
    for (let n = 0; n < fused.count; n++) {
      const scheduled = systems[first + n];
      if (scheduled.bound?.logs) frame.queue.seal(scheduled, 0);
      if (frame.probe === undefined) continue;
      frame.probe.range(scheduled, 0, start, start + fused.parts[n].ms);
      start += fused.parts[n].ms;
    }
  }
}
