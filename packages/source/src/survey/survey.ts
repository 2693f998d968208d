import { type Copy, type Survey, textOf, type Uses } from '../../../core/src/internal.js';
import { Analysis, EXHAUSTED, Findings } from './analysis.js';
import { call, closureOf, enter, unitOf } from './calls.js';
import { type Difference, findDifference } from './compare.js';
import { sourceName } from './names.js';
import { OTHER_OBJECTS, type Reading, SAME, ScopeReading } from './readings.js';
import { assign, visit } from './statements.js';
import { sweep } from './sweep.js';
import { PLAINS, type Real } from './values.js';
import { Watch } from './watch.js';

export type Run = (...args: never[]) => void;

/** Goes over every function that the system reaches until nothing more is learnt. The last pass has seen everything. */
export function analyse(run: Run, uses: Uses | undefined): Analysis {
  const analysis = new Analysis(uses !== undefined, { call, assign });
  try {
    const unit = unitOf(analysis, analysis.lift(run, 'the function') as Real, { uses });
    if (unit) enter(analysis, closureOf(unit, unit.tree, undefined), PLAINS, { list: [], spread: PLAINS });
    while (analysis.changed) {
      analysis.changed = false;
      analysis.findings = new Findings();
      for (const frame of analysis.frames.values()) visit(analysis, frame);
    }
  } catch (thrown) {
    const isLimit = thrown === EXHAUSTED || thrown instanceof RangeError;
    analysis.cannotFollow(
      isLimit ? 'it reaches too much code or data to check' : `its outer values could not be read (${thrown})`,
    );
  }
  if (!analysis.declared)
    for (const unit of analysis.units.values()) if (unit?.real.object === run) sweep(analysis, unit);
  return analysis;
}

class OuterSurvey implements Survey {
  readonly hazard: string | undefined;
  readonly writes: boolean;
  readonly keys: ReadonlySet<string>;
  readonly names: readonly string[];
  readonly isVolatile: boolean;
  private readonly readings: readonly Reading[];
  private readonly watch: Watch;
  private readonly scopes = new Map<unknown, string | undefined>();
  /** The copies that `difference` is about. */
  private compared: readonly Copy[] | undefined = undefined;
  private difference: Difference | undefined = undefined;
  private valuesChanged = false;

  constructor({ declared, findings, readKeys, mentions, definitions, readings, units }: Analysis) {
    const { write, unknown, incomparable } = findings;
    const names = [...mentions].filter((each) => !definitions.has(each)).map((each) => sourceName(each).split('.')[0]);
    // With no scope and no text to read, there would not even be names to warn of.
    const isUnread = units.size === 0;
    this.hazard = declared || isUnread ? (write ?? unknown ?? incomparable) : write;
    this.writes = (write ?? unknown) !== undefined;
    this.keys = readKeys;
    this.names = [...new Set(names)];
    this.readings = readings.filter((each) => !each.isEmpty);
    this.watch = new Watch(this.readings, true);
    this.isVolatile = this.readings.some((each) => each instanceof ScopeReading);
    for (const [{ object }, unit] of units) this.scopes.set(object, unit?.scope && textOf(unit.scope.uses));
  }

  isCurrent(): boolean {
    const change = this.watch.poll();
    if (change !== SAME) this.valuesChanged = true;
    return change !== OTHER_OBJECTS;
  }

  differenceFrom(copies: readonly Copy[]): string | undefined {
    if (copies !== this.compared || (this.valuesChanged && !this.difference?.persists?.())) {
      try {
        this.difference = findDifference(this.readings, this.scopes, copies);
      } catch (thrown) {
        this.difference = { reason: `its outer values could not be compared with the workers' (${thrown})` };
      }
      this.compared = copies;
      this.valuesChanged = false;
    }
    return this.difference?.reason;
  }
}

/** Finds out what a function, run as JavaScript, may read and change outside itself. */
export function examine(run: Run, uses: Uses | undefined): Survey {
  return new OuterSurvey(analyse(run, uses));
}
