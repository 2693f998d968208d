import { CHUNK_WORDS, PAGE_WORDS } from '../../../core/src/internal.js';
import { isSplit, type PooledSystem } from './pooled-system.js';

/** Long enough for a claim to cost nothing beside it, and short enough for threads to end together. */
export const RANGE_MS: number = 0.025;
export const MAX_RANGES_PER_THREAD: number = 24;

/** Receives the ranges that a system's work is cut into. */
export interface RangeSink {
  addRange(pooled: PooledSystem, from: number, to: number): void;
  /** Has the ranges that follow wait for all those so far. */
  addBarrier(): void;
  /** Has one thread run the last `count` ranges together. */
  fuse(count: number): void;
}

/** Cuts on word boundaries, so that no two threads write the same word of a bitset. */
export function cut(pooled: PooledSystem, threads: number, sink: RangeSink): void {
  const { fusionGroup: group } = pooled;
  if (group !== undefined) {
    let expectedMs = 0;
    for (let n = 0; n < group.length; n++) if (group[n].due) expectedMs += group[n].expectedMs;
    if (pooled === group[0])
      cutGroup(group, Math.min(Math.ceil(expectedMs / RANGE_MS), threads * MAX_RANGES_PER_THREAD), sink);
    return;
  }
  if (!pooled.due) return;
  const { work, system } = pooled.bound;
  const count = isSplit(pooled)
    ? Math.min(Math.ceil(pooled.expectedMs / RANGE_MS), threads * MAX_RANGES_PER_THREAD)
    : 1;
  const size = Math.ceil(work.words / Math.max(count, 1));
  const grain = system.chunked ? CHUNK_WORDS : 1;
  let start = 0;
  let gathered = 0;
  if (count > 1 && work.cuts !== undefined) {
    for (let n = 0; n < work.cuts.length; n++) {
      if (!work.barriers[n] && work.cuts[n] - start < size) continue;
      sink.addRange(pooled, start, work.cuts[n]);
      start = work.cuts[n];
      if (work.barriers[n]) sink.addBarrier();
    }
    sink.addRange(pooled, start, work.end);
    return;
  }
  for (let record = 0; count > 1 && record < work.records; record++) {
    for (let word = work.fromOf(record), to = work.toOf(record); word < to; ) {
      const next = Math.min(to, Math.ceil((word + size - gathered) / grain) * grain);
      gathered += next - word;
      word = next;
      if (gathered < size) continue;
      sink.addRange(pooled, start, record * PAGE_WORDS + word);
      start = record * PAGE_WORDS + word;
      gathered = 0;
    }
  }
  if (count > 1 ? gathered > 0 : work.words > 0) sink.addRange(pooled, start, work.end);
}

/** Cuts the rows of a group into about `count` pieces of equal cost. Each is a range for every system that is due. */
function cutGroup(group: readonly PooledSystem[], count: number, sink: RangeSink): void {
  // Cuts follow the dearest system's work, which is near enough, since systems that are worth fusing share their rows.
  let dearest = group[0];
  for (let n = 1; n < group.length; n++)
    if (!dearest.due || (group[n].due && group[n].expectedMs > dearest.expectedMs)) dearest = group[n];
  if (!dearest.due) return;
  const { work } = dearest.bound;
  const size = Math.ceil(work.words / Math.max(count, 1));
  let start = 0;
  for (let record = 0, gathered = 0; count > 1 && record < work.records; record++) {
    const first = work.pageOf(record) * PAGE_WORDS;
    let word = work.fromOf(record);
    for (; gathered + work.toOf(record) - word > size; gathered = 0) {
      word += size - gathered;
      addPiece(group, start, first + word, sink);
      start = first + word;
    }
    gathered += work.toOf(record) - word;
  }
  addPiece(group, start, LAST_WORD, sink);
}

/** Beyond any word of the entity table. */
const LAST_WORD = 2 ** 29;

function addPiece(group: readonly PooledSystem[], from: number, to: number, sink: RangeSink): void {
  let parts = 0;
  for (let n = 0; n < group.length; n++) {
    const { due, bound } = group[n];
    const start = due ? bound.work.positionOf(from) : 0;
    const end = due ? bound.work.positionOf(to) : 0;
    if (start >= end) continue;
    sink.addRange(group[n], start, end);
    parts++;
  }
  if (parts > 1) sink.fuse(parts);
}
