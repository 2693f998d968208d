import type { Copy } from '../outer/copy.js';
import type { Examine } from '../outer/survey.js';
import type { Entry } from './entry.js';
import type { Batch } from './plan.js';
import type { System } from './system.js';

/** All that core knows of workers. */
export interface Crew {
  /** How many workers there are. */
  readonly size: number;
  /** Absent if the parser did not load, or no system can need it. */
  readonly examine: Examine | undefined;
  /** Throws if the workers export another system of this name. */
  check(system: System): void;
  /** Why the workers cannot run a system's function, if they cannot. `replaced` says that it came by `replaceSystem`. */
  refusal(system: System, replaced: boolean): string | undefined;
  /** Each worker's outer values for a system that it does not refuse. The list is the same until the workers change. */
  copiesOf(system: System, replaced: boolean): readonly Copy[];
  /** Hears of each new plan. */
  planned(entries: readonly Entry[]): void;
  /** Runs a batch of constrained systems with the result of `Frame.runInOrder`. */
  run(batch: Batch): void;
  /** As `run`, without doing the workers' share or blocking. */
  runAsync(batch: Batch): Promise<void>;
}

/** Work of the main thread that belongs to no system: packing, finding matches, building indexes, applying commands, waiting for workers. */
export type Overhead = 'pack' | 'match' | 'index' | 'commands' | 'wait';

/** All that core knows of a profiler. Every call comes on the main thread, with times from its `performance.now()`. */
export interface Probe {
  frameStarted(): void;
  /** Also called after a frame that failed. */
  frameEnded(): void;
  overhead(kind: Overhead, start: number, end: number): void;
  /** A system is about to run, and its work list is current. */
  systemStarted(entry: Entry): void;
  /** One range of a system has run. Thread 0 is the main one. */
  range(entry: Entry, thread: number, start: number, end: number): void;
}
