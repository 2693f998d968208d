import { CHUNK_WORDS } from '../../../core/src/internal.js';
import { MAX_RANGES_PER_THREAD, RANGE_MS, WAKE_MS } from '../../../parallel/src/internal.js';
import { durationOf, type RecordedFrame, type Run, type Span } from '../record/frame-log.js';
import type { Projection } from '../report.js';
import { groupBy, largest, percentile, ratio, sum } from '../statistics.js';

export const PROJECTED_CORES: readonly number[] = [2, 4, 8, 16];
/** How many of the latest frames a projection replays. */
export const REPLAYED_FRAMES: number = 100;

/** About what it costs a worker to claim a range. */
const CLAIM_MS = 0.0003;

const TURN = { main: 0, single: 1, split: 2 };

function placementOf({ record: { scheduled } }: Run): keyof typeof TURN {
  const [placement] = scheduled.placement;
  return placement === 'single' && scheduled.bound?.kernelSplits ? 'split' : placement;
}

/** The time during which at least one of the spans is going on. */
function coveredMs(spans: readonly Span[]): number {
  let covered = 0;
  let reached = -Infinity;
  for (const { start, end } of [...spans].sort((a, b) => a.start - b.start)) {
    covered += Math.max(0, end - Math.max(start, reached));
    reached = Math.max(reached, end);
  }
  return covered;
}

/** The recorded ranges of a run, cut as finely as a pool of this size would. Within a range, rows count as equal. */
function piecesOf(run: Run, threads: number): number[] {
  const recorded = run.ranges.map(durationOf);
  const total = sum(recorded);
  const { bound } = run.record.scheduled;
  // In a narrow tree, each piece waits for the one before it.
  const isChain = bound?.work.cuts !== undefined && bound.work.barriers.every((waits) => waits);
  if (placementOf(run) !== 'split' || isChain) return [total];
  const grain = bound?.system.chunked ? CHUNK_WORDS * 32 : 32;
  const count = Math.min(Math.ceil(total / RANGE_MS), threads * MAX_RANGES_PER_THREAD, Math.ceil(run.entities / grain));
  const cuts = Math.max(1, Math.round(ratio(count, recorded.length)));
  return recorded.flatMap((ms) => new Array<number>(cuts).fill(ms / cuts));
}

/** How long a frame would take on `threads`: stage by stage, each range goes to the thread that is free first. */
export function replay(frame: RecordedFrame, threads: number): number {
  const serialMs = durationOf(frame) - coveredMs(frame.runs.flatMap((run) => run.ranges));
  const free = new Array<number>(threads).fill(WAKE_MS);
  let now = 0;
  free[0] = 0;
  for (const [, stage] of [...groupBy(frame.runs, (run) => run.stage)].sort(([a], [b]) => a - b)) {
    const ends = [now];
    for (const run of stage.sort((a, b) => TURN[placementOf(a)] - TURN[placementOf(b)])) {
      for (const ms of piecesOf(run, threads)) {
        const thread = placementOf(run) === 'main' ? 0 : free.indexOf(Math.min(...free));
        free[thread] = Math.max(free[thread], now) + ms + (thread === 0 ? 0 : CLAIM_MS);
        ends.push(free[thread]);
      }
    }
    now = largest(ends);
    // Workers fall asleep while an exclusive system runs.
    if (!stage[0].record.scheduled.bound) free.fill(now + WAKE_MS, 1);
  }
  return serialMs + now;
}

export function project(frames: readonly RecordedFrame[], coreCounts = PROJECTED_CORES): Projection[] {
  if (frames.length === 0) return [];
  const measuredMs = percentile(frames.map(durationOf), 0.5);
  return coreCounts.map((cores) => {
    const replayed = frames.map((frame) => replay(frame, cores));
    const frameMs = percentile(replayed, 0.5);
    return { cores, frameMs, speedup: frameMs > 0 ? measuredMs / frameMs : 1 };
  });
}
