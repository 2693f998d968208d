import type { Uses } from '../../../core/src/internal.js';
import type { Variable } from './analysis.js';
import { BitsReading, OTHER_OBJECTS } from './readings.js';
import { analyse, type Run } from './survey.js';
import { ANY } from './values.js';
import { Watch } from './watch.js';

/** What a function may change outside itself, given the outer objects and functions that it has now. */
export interface OuterWrites {
  /** Why it may change anything at all, if it runs code that could not be followed. A clause that begins with "it". */
  readonly unknown: string | undefined;
  /** Whether the code that could be followed may change this property. */
  changes(object: unknown, key: string): boolean;
  /** Whether the code that could be followed may assign this variable. */
  assigns(variable: Variable): boolean;
  /** Whether all the objects and functions that these answers rest on are still the same. Once false, ask anew. */
  isCurrent(): boolean;
}

const sharesMemory = (a: unknown, b: unknown): boolean =>
  a !== b && ArrayBuffer.isView(a) && ArrayBuffer.isView(b) && a.buffer === b.buffer;

/** Two scopes may list one variable under different names, so all that tells their variables apart is their values. */
const mayBeSame = (a: Variable, b: Variable): boolean =>
  a.uses === b.uses ? a.position === b.position : Object.is(a.value, b.value);

export function outerWrites(run: Run, uses: Uses | undefined): OuterWrites {
  const { findings, readings } = analyse(run, uses);
  const { written, assigned, unknown } = findings;
  const watch = new Watch(
    readings.filter((each) => !each.isEmpty && !(each instanceof BitsReading)),
    false,
  );
  return {
    unknown,
    changes: (object, key) =>
      [...written].some(([target, keys]) => {
        const isReached = target === object || Object.prototype.isPrototypeOf.call(target, object as object);
        return isReached ? keys.has(key) || keys.has(ANY) : sharesMemory(target, object);
      }),
    assigns: (variable) => assigned.some((each) => mayBeSame(each, variable)),
    isCurrent: () => watch.poll() !== OTHER_OBJECTS,
  };
}
