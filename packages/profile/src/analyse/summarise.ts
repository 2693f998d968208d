import type { SystemPlan } from '../../../core/src/index.js';
import { explain, explainSystem, type Internals, measure } from '../../../core/src/internal.js';
import { threadName } from '../output/format.js';
import type { Recorder } from '../record/recorder.js';
import { Tally, type Track } from '../record/track.js';
import type { Report, SystemReport } from '../report.js';
import { advise } from './advice.js';
import { project, REPLAYED_FRAMES } from './projection.js';
import { percentile, ratio } from './statistics.js';

function systemReport({ name, backend, ...plan }: SystemPlan, track: Track | undefined, frames: number): SystemReport {
  const { runs, entities, rowsScanned, bytes, wallMs, cpuMs } = track?.total ?? new Tally();
  return {
    name,
    backend,
    entities: ratio(entities, runs),
    nsPerEntity: ratio(wallMs * 1e6, entities),
    entitiesPerSecond: ratio(entities * 1e3, wallMs),
    bytesPerSecond: ratio(bytes * 1e3, wallMs),
    density: rowsScanned > 0 ? entities / rowsScanned : 1,
    threads: track?.threads.filter(Boolean).length ?? 0,
    runs,
    visits: entities,
    ms: ratio(wallMs, frames),
    cpuMs: ratio(cpuMs, frames),
    ...plan,
  };
}

/** It goes round the registry's front, so that it works while an update has the registry locked. */
export function summarise(recorder: Recorder, { world, scheduler }: Internals): Report {
  const { frames, tracks, recentMs } = recorder;
  const plans = explain(scheduler);
  const planned = new Set(plans.map(({ name }) => name));
  const removed = [...tracks.values()].filter(({ entry }) => !planned.has(entry.name));
  const systems = [...plans, ...removed.map(({ entry }) => explainSystem(entry, [...planned]))].map((plan) =>
    systemReport(plan, tracks.get(plan.name), frames),
  );
  const frameMs = {
    p50: percentile(recentMs, 0.5),
    p99: percentile(recentMs, 0.99),
    max: recorder.maxMs,
    mean: ratio(recorder.totalMs, frames),
  };
  const mean = (kind: keyof Report['overheadMs']): number => ratio(recorder.overheadMs[kind], frames);
  const overheadMs = {
    pack: mean('pack'),
    match: mean('match'),
    index: mean('index'),
    commands: mean('commands'),
    wait: mean('wait'),
  };
  return {
    frames,
    frameMs,
    overheadMs,
    systems,
    threads: recorder.lanes.map((lane, thread) => ({
      name: threadName(thread),
      busyMs: ratio(lane.busyMs, lane.frames),
      idleMs: ratio(lane.presentMs - lane.busyMs, lane.frames),
    })),
    memory: measure(world),
    advice: advise({ systems, frameMs, overheadMs }, scheduler.systems, !!world.options.compiler),
    projection: project(recorder.tape.frames(REPLAYED_FRAMES)),
  };
}
