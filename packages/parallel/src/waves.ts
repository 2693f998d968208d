import {
  type Batch,
  type BoundSystem,
  CHUNK_WORDS,
  PAGE_WORDS,
  type ScheduledSystem,
} from '../../core/src/internal.js';
import { HAND_BACK, UNLISTED } from './board.js';
import type { Catalog } from './catalog.js';
import { cutChain, linkChains } from './chains.js';

/** Waking a worker costs about this much, so work that is shorter wakes nobody. */
export const WAKE_MS: number = 0.04;
/** Reading the clock costs as much as a small system, and allocates, so only one run in this many is timed. */
const TIMING_PERIOD = 16;
/** The period doubles up to this while a system's time stays within a factor of `STEADY` from one timing to the next. */
const LONGEST_PERIOD = 256;
const STEADY = 2;

/** A system in a batch, with what the pool has measured of it. Timing decides only how work is cut, never a result. */
export class Share {
  readonly scheduled: ScheduledSystem;
  readonly bound: BoundSystem;
  /** Its position among the workers' exports, `UNLISTED` if they have only its kernel, or -1 if it stays on the main thread. */
  readonly listing: number;
  /** Which of the rows that its kernel defers wait for the main thread, as a value of `HAND_BACK`. */
  readonly handsBack: number;
  /** Its system's, or an earlier one where systems are fused. */
  stage = 0;
  /** The systems that run page by page with it, itself included, in running order. */
  chain: readonly Share[] | undefined = undefined;
  /** Where its kernel is on the board for this run, or 0. */
  kernelAt = 0;
  /** Whether its `runIf` allows this run. */
  due = false;
  /** Until it has been timed, a system counts as heavy. */
  msPerWord = 1;
  /** The time that its last timed run took, summed over threads, and that the one under way has taken. */
  costMs = Infinity;
  spentMs = 0;
  /** Runs until the next timed one, which comes sooner if the number of entities passes `population`. */
  untimedRuns = 0;
  population = 0;
  private period = TIMING_PERIOD;

  constructor(scheduled: ScheduledSystem, catalog: Catalog) {
    this.scheduled = scheduled;
    this.bound = scheduled.bound as BoundSystem;
    const found = scheduled.placement[0] === 'main' ? -1 : catalog.find(this.bound.system, scheduled.replaced);
    this.listing = typeof found === 'string' ? UNLISTED : found;
    this.handsBack = HAND_BACK[scheduled.footprint.handsBack];
  }

  get expectedMs(): number {
    return this.msPerWord * this.bound.work.words;
  }

  learn(population: number): void {
    const { words } = this.bound.work;
    const steady = this.spentMs < this.costMs * STEADY && this.costMs < this.spentMs * STEADY;
    this.period = steady ? Math.min(this.period * 2, LONGEST_PERIOD) : TIMING_PERIOD;
    if (words > 0) this.msPerWord = this.spentMs / words;
    this.costMs = this.spentMs;
    this.untimedRuns = this.period;
    this.population = population;
  }
}

/** Stages that the workers can go through without the main thread, as one list in stage order. */
export type Wave = readonly Share[];

/** A batch as the pool runs it. */
export class Itinerary {
  /** In running order. */
  readonly shares: readonly Share[];
  readonly waves: readonly Wave[];
  /** Whether the systems that are due are worth sharing. */
  worthSharing = true;
  /** For how many more runs, and up to how many entities, all the systems together count as too light to share. */
  private lightRuns = 0;
  private lightPopulation = 0;

  constructor(batch: Batch, catalog: Catalog) {
    this.shares = batch.systems.map((scheduled) => new Share(scheduled, catalog));
    linkChains(this.shares);
    const waves: Share[][] = [];
    let joinable = false;
    for (const stage of [...new Set(this.shares.map((share) => share.stage))].sort((a, b) => a - b)) {
      const shares = this.shares.filter((share) => share.stage === stage);
      // The main thread runs such a system, or must stamp changes just before and after it.
      const independent = shares.every(({ listing, bound }) => listing >= 0 && !bound.readsChanges);
      // An index is built as its system's wave is posted, so the stages before must have ended.
      if (!independent || !joinable || shares.some(({ bound }) => bound.isIndexed)) waves.push([]);
      // Unsplit systems go first, so that the split ones can fill in around them.
      waves[waves.length - 1].push(...shares.sort((a, b) => +isSplit(a) - +isSplit(b)));
      // Rows that are handed back run, and sums are added up, when their wave has ended. Later stages may depend on both.
      joinable = independent && shares.every((share) => share.handsBack !== HAND_BACK.rows && !mayAccumulate(share));
    }
    this.waves = waves;
  }

  /** Whether this run can go as if there were no pool, with nothing weighed or timed. */
  staysLight(population: number): boolean {
    if (this.lightRuns === 0 || population > this.lightPopulation) return false;
    this.lightRuns--;
    return true;
  }

  /**
   * Whether the event loop must not turn while the batch runs. It could change an outer value between a kernel's rows
   * and the rows that it leaves to the main thread's JavaScript. A kernel that stays on the main thread runs both at
   * once, but with values that were read before the first wave.
   */
  get mustBlock(): boolean {
    return this.shares.some((share) => {
      const { kernel } = share.bound.backend;
      if (!share.due || kernel?.outer === undefined) return false;
      if (share.listing >= 0) return share.handsBack === HAND_BACK.rows;
      return kernel.defers !== 'none' && !this.waves[0].includes(share);
    });
  }

  /** Weighs the systems that are due, and returns whether this run should be timed. */
  weigh(population: number): boolean {
    let costMs = 0;
    let timed = false;
    for (let n = 0; n < this.shares.length; n++) {
      const share = this.shares[n];
      if (!share.due) continue;
      share.spentMs = 0;
      costMs += share.costMs;
      if (--share.untimedRuns <= 0 || population > share.population) timed = true;
    }
    this.worthSharing = costMs >= WAKE_MS;
    return timed;
  }

  /** Takes in the times of a run. */
  learn(population: number): void {
    const { shares } = this;
    let costMs = 0;
    this.lightPopulation = population + (population >> 1);
    for (let n = 0; n < shares.length; n++) {
      if (shares[n].due) shares[n].learn(this.lightPopulation);
      costMs += shares[n].costMs;
    }
    this.lightRuns = costMs < WAKE_MS ? TIMING_PERIOD : 0;
    // The light runs stand in for the untimed ones.
    for (let n = 0; this.lightRuns > 0 && n < shares.length; n++) shares[n].untimedRuns = 0;
  }
}

/** Long enough for a claim to cost nothing beside it, and short enough for threads to end together. */
export const RANGE_MS: number = 0.025;
export const MAX_RANGES_PER_THREAD: number = 24;

function mayAccumulate({ bound: { system, backend } }: Share): boolean {
  const { perEntity, args } = system.selection;
  return perEntity && backend.mayCompile && args.some(({ kind, writable }) => kind === 'singleton' && writable);
}

function isSplit(share: Share): boolean {
  return share.scheduled.placement[0] === 'split' || share.bound.kernelSplits;
}

/** Receives the ranges that a system's work is cut into. */
export interface RangeSink {
  addRange(share: Share, from: number, to: number): void;
  /** Has the ranges that follow wait for all those so far. */
  addBarrier(): void;
  /** Has one thread run the last `count` ranges together. */
  fuse(count: number): void;
}

/** Cuts on word boundaries, so that no two threads write the same word of a bitset. */
export function cut(share: Share, threads: number, sink: RangeSink): void {
  const { chain } = share;
  if (chain !== undefined) {
    let expectedMs = 0;
    for (let n = 0; n < chain.length; n++) if (chain[n].due) expectedMs += chain[n].expectedMs;
    if (share === chain[0])
      cutChain(chain, Math.min(Math.ceil(expectedMs / RANGE_MS), threads * MAX_RANGES_PER_THREAD), sink);
    return;
  }
  if (!share.due) return;
  const { work, system } = share.bound;
  const count = isSplit(share) ? Math.min(Math.ceil(share.expectedMs / RANGE_MS), threads * MAX_RANGES_PER_THREAD) : 1;
  const size = Math.ceil(work.words / Math.max(count, 1));
  const grain = system.chunked ? CHUNK_WORDS : 1;
  let start = 0;
  let gathered = 0;
  if (count > 1 && work.cuts !== undefined) {
    for (let n = 0; n < work.cuts.length; n++) {
      if (!work.barriers[n] && work.cuts[n] - start < size) continue;
      sink.addRange(share, start, work.cuts[n]);
      start = work.cuts[n];
      if (work.barriers[n]) sink.addBarrier();
    }
    sink.addRange(share, start, work.end);
    return;
  }
  for (let record = 0; count > 1 && record < work.records; record++) {
    for (let word = work.fromOf(record), to = work.toOf(record); word < to; ) {
      const next = Math.min(to, Math.ceil((word + size - gathered) / grain) * grain);
      gathered += next - word;
      word = next;
      if (gathered < size) continue;
      sink.addRange(share, start, record * PAGE_WORDS + word);
      start = record * PAGE_WORDS + word;
      gathered = 0;
    }
  }
  if (count > 1 ? gathered > 0 : work.words > 0) sink.addRange(share, start, work.end);
}
