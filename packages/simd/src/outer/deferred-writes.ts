import { isDefinition, type KernelSource, type OuterBlock } from '../../../core/src/internal.js';
import { type OuterWrites, outerWrites } from '../../../source/src/index.js';
import { Refusal } from '../refusal.js';
import type { Reader } from './reader.js';
import { type Reading, take } from './readings.js';
import { isObject } from './reflection.js';

const CURE = 'Emit an event in that branch, and do the rest of its work in a listener.';

/**
 * A kernel takes its outer values once a run, so the rows that it leaves to JavaScript must not change them. The tracer
 * does not follow those rows, and what they call may be replaced later, so this checks them along with each reading.
 */
export class DeferredWrites {
  /** Why there can be no kernel, if there cannot. */
  readonly refusal: Refusal | undefined;
  private writes: OuterWrites;
  private holds = true;

  constructor(
    private readonly source: KernelSource,
    private readonly readings: readonly Reading[],
    private readonly reader: Reader,
  ) {
    this.writes = outerWrites(source.run, source.uses);
    this.refusal = this.findConflict();
  }

  /** As `Reader.read`, and also false if the verdict no longer holds. */
  read(block: OuterBlock): boolean {
    if (!this.reader.read(block)) return false;
    if (this.writes.isCurrent()) return this.holds;
    this.writes = outerWrites(this.source.run, this.source.uses);
    this.holds = this.findConflict()?.reason === this.refusal?.reason;
    return this.holds;
  }

  private findConflict(): Refusal | undefined {
    const { writes } = this;
    const values: unknown[] = [];
    for (const reading of this.readings) {
      const { id, step, from, key, label } = reading;
      const value = step === 'root' ? reading.value : take(reading, values);
      values[id] = value;
      if (!from || (step !== 'member' && step !== 'result')) continue;
      const element = step === 'result' ? from : reading;
      const list = element.from?.step === 'list' ? element.from : undefined;
      const isWritten = list
        ? writes.assigns({ uses: values[(list.from as Reading).id], position: Number(element.key), value })
        : writes.changes(values[from.id], key);
      if (isWritten)
        return new Refusal(`reads \`${label}\`, and may change it in a branch that is left to JavaScript`, CURE);
      // Nobody rebinds the name of a definition, and the language's own objects are taken to stay as they are.
      const isFixed = (isObject(value) && isDefinition(value)) || (!list && from.step === 'root');
      if (writes.unknown === undefined || isFixed) continue;
      const reason = `reads \`${label}\`, and a branch that is left to JavaScript may change it, because ${writes.unknown}`;
      return new Refusal(reason, CURE);
    }
    return undefined;
  }
}
