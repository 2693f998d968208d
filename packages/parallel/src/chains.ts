import { PAGE_WORDS } from '../../core/src/internal.js';
import type { RangeSink, Share } from './waves.js';

/**
 * Links consecutive systems whose kernels can be fused (core's fusion.ts), and gives each share its stage. A chain has one
 * stage, and a system joins it only if it need wait for nothing more than the chain does.
 */
export function linkChains(shares: readonly Share[]): void {
  const byName = new Map(shares.map((share) => [share.scheduled.name, share]));
  let chain: Share[] = [];
  let pinnedStage = 0;
  for (const share of shares) {
    const { scheduled, bound, listing } = share;
    const awaited = scheduled.waitsFor.flatMap(({ name }) => byName.get(name) ?? []);
    const after = (others: readonly Share[]): number => Math.max(0, ...others.map(({ stage }) => stage + 1));
    const fuses = (logIsTaken: boolean): boolean => scheduled.placement[0] === 'split' && bound.canFuse(logIsTaken);
    const joins = chain.length > 0 && after(awaited.filter((other) => !chain.includes(other))) <= chain[0].stage;
    if (joins && fuses(chain.some((other) => other.bound.logs))) {
      share.stage = chain[0].stage;
      chain.push(share);
      for (const member of chain) member.chain = chain;
      continue;
    }
    // Systems on the main thread keep their order.
    share.stage = Math.max(after(awaited), listing < 0 ? pinnedStage : 0);
    if (listing < 0) pinnedStage = share.stage;
    chain = fuses(false) ? [share] : [];
  }
}

/** Whether the kernels that a chain's systems have now can still be fused. */
export function stillHolds(chain: readonly Share[]): boolean {
  for (let n = 0, logs = false; n < chain.length; n++) {
    if (!chain[n].bound.canFuse(logs)) return false;
    logs ||= chain[n].bound.logs;
  }
  return true;
}

/** Cuts the rows of a chain into about `count` pieces of equal cost. Each is a range for every system that is due. */
export function cutChain(chain: readonly Share[], count: number, sink: RangeSink): void {
  // Cuts follow the dearest system's work, which is near enough, since systems that are worth fusing share their rows.
  let dearest = chain[0];
  for (let n = 1; n < chain.length; n++)
    if (!dearest.due || (chain[n].due && chain[n].expectedMs > dearest.expectedMs)) dearest = chain[n];
  if (!dearest.due) return;
  const { work } = dearest.bound;
  const size = Math.ceil(work.words / Math.max(count, 1));
  let start = 0;
  for (let record = 0, gathered = 0; count > 1 && record < work.records; record++) {
    const first = work.pageOf(record) * PAGE_WORDS;
    let word = work.fromOf(record);
    for (; gathered + work.toOf(record) - word > size; gathered = 0) {
      word += size - gathered;
      addPiece(chain, start, first + word, sink);
      start = first + word;
    }
    gathered += work.toOf(record) - word;
  }
  addPiece(chain, start, LAST_WORD, sink);
}

/** Beyond any word of the entity table. */
const LAST_WORD = 2 ** 29;

function addPiece(chain: readonly Share[], from: number, to: number, sink: RangeSink): void {
  let parts = 0;
  for (let n = 0; n < chain.length; n++) {
    const { due, bound } = chain[n];
    const start = due ? bound.work.positionOf(from) : 0;
    const end = due ? bound.work.positionOf(to) : 0;
    if (start >= end) continue;
    sink.addRange(chain[n], start, end);
    parts++;
  }
  if (parts > 1) sink.fuse(parts);
}
