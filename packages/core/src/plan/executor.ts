import type { Copy } from '../outer/copy.js';
import type { Examine } from '../outer/survey.js';
import type { System } from '../system/system.js';
import type { Batch } from './plan.js';
import type { ScheduledSystem } from './scheduled-system.js';

/** All that core knows of workers. */
export interface Executor {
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
  planned(systems: readonly ScheduledSystem[]): void;
  /** Runs a batch of constrained systems with the result of `Frame.runInOrder`. */
  run(batch: Batch): void;
  /** As `run`, without doing the workers' share or blocking. */
  runAsync(batch: Batch): Promise<void>;
}
