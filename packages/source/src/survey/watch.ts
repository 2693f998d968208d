import { canGenerate, generate, intrinsicName, isObject } from '../../../core/src/internal.js';
import { ItemsReading, OTHER_OBJECTS, PropertyReading, type Reading, SAME, ScopeReading } from './readings.js';

/** Outer objects that are replaced every frame are surveyed every frame, and generating code would not pay for them. */
const POLLS_BEFORE_GENERATING = 8;
/** Engines do not optimise a much longer function. */
const MAX_GENERATED = 400;

/** Source that compares a value with what was seen of it. */
type Test = (present: string, seen: string) => string;

const sameValue: Test = (present, seen) => `Object.is(${present}, ${seen})`;
const sameObject: Test = (present, seen) =>
  `(isObject(${seen}) ? ${present} === ${seen} : typeof ${present} === "number" || !isObject(${present}))`;

/** The body of a function that returns true only if the reading has not changed; empty if it needs none. */
function guardOf(reading: Reading, same: Test): string {
  if (reading instanceof ScopeReading) {
    const tests = reading.variables.map(({ position, lazy }, n) =>
      same(`list[${position}]${lazy ? '()' : ''}`, `seen[${n}]`),
    );
    return `try { const list = uses(); return ${tests.join(' && ')}; } catch { return false; }`;
  }
  if (reading instanceof ItemsReading && Array.isArray(reading.object)) {
    return `for (let n = 0; n < object.length; n++) if (!${same('object[n]', 'seen[n]')}) return false;
      return object.length === seen.length;`;
  }
  if (!(reading instanceof PropertyReading) || reading.isAccessor || typeof reading.key !== 'string') return '';
  if (!reading.isFound && intrinsicName(reading.object) === undefined) return '';
  const value = `object[${/^(0|[1-9]\d{0,8})$/.test(reading.key) ? reading.key : JSON.stringify(reading.key)}]`;
  // A property that has gone reads as `undefined` too.
  return `return ${value} !== undefined && ${same(value, 'seen[0]')};`;
}

/**
 * Polls a survey's readings. A load that all readings share boxes every fraction, and a shared call of `uses` makes its
 * list. So each reading gets a guard with code of its own, and is polled only when that fails.
 */
export class Watch {
  private guarded: (() => number) | undefined = undefined;
  private polls = 0;

  /** Without `seesValues`, a change from one primitive to another may go unnoticed. */
  constructor(
    private readonly readings: readonly Reading[],
    private readonly seesValues: boolean,
  ) {}

  /** The greatest change of any reading since the last poll. */
  poll(): number {
    const { readings } = this;
    try {
      if (this.guarded !== undefined) return this.guarded();
      if (++this.polls === POLLS_BEFORE_GENERATING && readings.length <= MAX_GENERATED && canGenerate())
        this.guarded = this.generateGuarded();
      let change = SAME;
      for (let n = 0; n < readings.length; n++) change = Math.max(change, readings[n].poll());
      return change;
    } catch {
      return OTHER_OBJECTS;
    }
  }

  private generateGuarded(): () => number {
    const { readings } = this;
    const guards = readings.map((reading) => guardOf(reading, this.seesValues ? sameValue : sameObject));
    const definitions = guards.map(
      (guard, n) => `const holds${n} = (({ object, uses, seen }) => () => { ${guard} })(readings[${n}]);`,
    );
    const steps = guards.map((_, n) => `if (!holds${n}()) change = Math.max(change, readings[${n}].poll());`);
    return generate(
      { readings, isObject },
      `${definitions.join('\n')} return () => { let change = ${SAME}; ${steps.join('\n')} return change; };`,
    );
  }
}
