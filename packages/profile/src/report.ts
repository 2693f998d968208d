import type { MemoryReport, SystemPlan } from '../../core/src/index.js';

/** What was measured of one system, with its place in the schedule. A rate is 0 where no entity was visited. */
export interface SystemReport extends SystemPlan {
  /** How many times it ran. */
  readonly runs: number;
  /** The entities that one run visited, on average. */
  readonly entities: number;
  /** The entities that all its runs visited. */
  readonly visits: number;
  /** Elapsed time for one entity. It falls as threads share the work. */
  readonly nsPerEntity: number;
  /** The inverse of `nsPerEntity`. */
  readonly entitiesPerSecond: number;
  /** Counts every field of the components that it is passed, once an entity. Lookups, indexes and singletons are left out. */
  readonly bytesPerSecond: number;
  /** Matches over rows scanned, from 0 to 1. It is 1 where nothing was scanned. */
  readonly density: number;
  /** How many different threads ran some of it. */
  readonly threads: number;
  /** Elapsed time in the average frame: what its busiest thread spent on it, without the systems that are fused with it. */
  readonly ms: number;
  /** Time in the average frame, summed over the threads. */
  readonly cpuMs: number;
}

/** One thread's share of the average frame. */
export interface ThreadReport {
  /** `main`, `worker 1`, and so on. */
  readonly name: string;
  /** Time at work. */
  readonly busyMs: number;
  /** The rest of the frame. */
  readonly idleMs: number;
}

/** Something that the measurements suggest. */
export interface Advice {
  /** Which rule it comes from. */
  readonly kind: 'javascript' | 'unused-write' | 'sparse' | 'one-thread' | 'commands' | 'conflict';
  /** The names of the systems that it is about. */
  readonly systems: readonly string[];
  /** What was found and what to do, for people to read. */
  readonly message: string;
  /** The time at stake: an estimate of the most that following it could take off the average frame, on these threads. */
  readonly ms: number;
}

/** A frame time that was worked out and not measured. It assumes cores that do not slow each other. */
export interface Projection {
  /** One thread each, the main one included. */
  readonly cores: number;
  /** The median of the replayed frames. */
  readonly frameMs: number;
  /** The measured median of the same frames, over `frameMs`. */
  readonly speedup: number;
}

/** Everything that a profiler has found, as plain data that `JSON.stringify` keeps whole. */
export interface Report {
  /** How many updates were recorded. */
  readonly frames: number;
  /** The time of an update. The percentiles are of the latest 8,192; `mean` and `max` are of all. */
  readonly frameMs: { readonly p50: number; readonly p99: number; readonly max: number; readonly mean: number };
  /** The main thread's time in the average frame on packing, finding matches, indexes, commands and waiting for workers. */
  readonly overheadMs: {
    readonly pack: number;
    readonly match: number;
    /** Building the indexes of `others` and `nearby`. */
    readonly index: number;
    readonly commands: number;
    readonly wait: number;
  };
  /** In running order, followed by those that have been removed. */
  readonly systems: readonly SystemReport[];
  /** The main thread first. */
  readonly threads: readonly ThreadReport[];
  /** The registry's memory when the report was made. */
  readonly memory: MemoryReport;
  /** All of it, with what could save the most time first. */
  readonly advice: readonly Advice[];
  /** For 2, 4, 8 and 16 cores. Empty until there is a frame. */
  readonly projection: readonly Projection[];
}
