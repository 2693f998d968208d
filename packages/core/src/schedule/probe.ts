import type { ScheduledSystem } from '../plan/scheduled-system.js';

/** Work of the main thread that belongs to no system: packing, finding matches, building indexes, applying commands, waiting for workers. */
export type Overhead = 'pack' | 'match' | 'index' | 'commands' | 'wait';

/** All that core knows of a profiler. Every call comes on the main thread, with times from its `performance.now()`. */
export interface Probe {
  frameStarted(): void;
  /** Also called after a frame that failed. */
  frameEnded(): void;
  overhead(kind: Overhead, start: number, end: number): void;
  /** A system is about to run, and its work list is current. */
  systemStarted(scheduled: ScheduledSystem): void;
  /** One range of a system has run. Thread 0 is the main one. */
  range(scheduled: ScheduledSystem, thread: number, start: number, end: number): void;
}
