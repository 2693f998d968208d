import type { SystemPlan } from '../../../core/src/index.js';
import { explain, explainSystem, type Internals, measure } from '../../../core/src/internal.js';
import { threadName } from '../format.js';
import type { Recorder } from '../record/recorder.js';
import { type SystemRecord, Totals } from '../record/system-record.js';
import type { Report, SystemReport } from '../report.js';
import { percentile, ratio } from '../statistics.js';
import { advise } from './advice.js';
import { project, REPLAYED_FRAMES } from './projection.js';

function systemReport(
  { name, backend, ...plan }: SystemPlan,
  record: SystemRecord | undefined,
  frames: number,
): SystemReport {
  const { runs, entities, rowsScanned, bytes, wallMs, cpuMs } = record?.total ?? new Totals();
  return {
    name,
    backend,
    entities: ratio(entities, runs),
    nsPerEntity: ratio(wallMs * 1e6, entities),
    entitiesPerSecond: ratio(entities * 1e3, wallMs),
    bytesPerSecond: ratio(bytes * 1e3, wallMs),
    density: rowsScanned > 0 ? entities / rowsScanned : 1,
    threads: record?.threads.filter(Boolean).length ?? 0,
    runs,
    visits: entities,
    ms: ratio(wallMs, frames),
    cpuMs: ratio(cpuMs, frames),
    ...plan,
  };
}

/** It goes round the registry's front, so that it works while an update has the registry locked. */
export function summarise(recorder: Recorder, { world, scheduler }: Internals): Report {
  const { frames, records, recentMs } = recorder;
  const plans = explain(scheduler);
  const planned = new Set(plans.map(({ name }) => name));
  const removed = [...records.values()].filter(({ scheduled }) => !planned.has(scheduled.name));
  const systems = [...plans, ...removed.map(({ scheduled }) => explainSystem(scheduled, [...planned]))].map((plan) =>
    systemReport(plan, records.get(plan.name), frames),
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
  const threads = recorder.threads.map((record, thread) => ({
    name: threadName(thread),
    busyMs: ratio(record.busyMs, record.frames),
    idleMs: ratio(record.presentMs - record.busyMs, record.frames),
  }));
  const measured = { frames, frameMs, overheadMs, systems, threads };
  return {
    ...measured,
    memory: measure(world),
    advice: advise(measured, scheduler.systems, !!world.options.compiler),
    projection: project(recorder.log.frames(REPLAYED_FRAMES)),
  };
}
