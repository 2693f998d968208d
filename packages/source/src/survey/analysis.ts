import type { AnyNode } from 'acorn';
import { isDefinition, isObject } from '../../../core/src/internal.js';
import type { Reading } from './readings.js';
import {
  ANY,
  type Args,
  type Cell,
  type Closure,
  type Foreign,
  type Frame,
  type Local,
  PLAIN,
  type Plain,
  type Real,
  type Site,
  type Unit,
  type Value,
  type Values,
} from './values.js';

// The limits count and never time, so that a system is placed alike on all machines.
const MAX_STEPS = 1_000_000;
const MAX_READINGS = 20_000;

/** Thrown when a limit is passed. */
export const EXHAUSTED: object = {};

/** An outer variable, as one declared scope lists it. */
export interface Variable {
  readonly uses: unknown;
  readonly position: number;
  readonly value: unknown;
}

/** What the last pass over the functions found. Reasons are clauses that begin with "it". */
export class Findings {
  /** The first change to anything outside. */
  write: string | undefined = undefined;
  /** The first thing that could not be followed, and so may do anything. */
  unknown: string | undefined = undefined;
  /** The first value that cannot be compared with a worker's. */
  incomparable: string | undefined = undefined;
  /** The keys that are assigned on each outer object. */
  readonly written: Map<object, Set<PropertyKey>> = new Map();
  readonly assigned: Variable[] = [];
}

/** The two steps that lead back to the modules above, which would otherwise be imported in a cycle. */
interface Recursion {
  call(analysis: Analysis, callees: Values, self: Values, args: Args, site: Site): Values;
  assign(analysis: Analysis, frame: Frame, node: AnyNode, values: Values): void;
}

/** The state of one survey. */
export class Analysis {
  /** Whether the system has a declared scope. Without one, only its own text is read. */
  readonly declared: boolean;
  /** Whether any cell has grown in this pass. */
  changed = false;
  findings: Findings = new Findings();
  readonly frames: Map<Closure, Frame> = new Map();
  readonly units: Map<Real, Unit | undefined> = new Map();
  /** In the order of discovery. */
  readonly readings: Reading[] = [];
  readonly readKeys: Set<string> = new Set();
  /** The outer names in the system's own text, each with the members that follow it. */
  readonly mentions: Set<string> = new Set();
  /** Those of the mentions that are definitions, or are passed as such. */
  readonly definitions: Set<string> = new Set();
  readonly thrown: Cell = new Set();
  private readonly reals = new Map<object, Real>();
  private readonly foreigns = new Map<string, Foreign>();
  private readonly methods = new Map<string, Plain>();
  private readonly readingsOf = new Map<object, Map<unknown, Reading>>();
  private readonly recursion: Recursion;
  private steps = 0;

  constructor(declared: boolean, recursion: Recursion) {
    this.declared = declared;
    this.recursion = recursion;
  }

  call(callees: Values, self: Values, args: Args, site: Site): Values {
    return this.recursion.call(this, callees, self, args, site);
  }

  assign(frame: Frame, node: AnyNode, values: Values): void {
    this.recursion.assign(this, frame, node, values);
  }

  step(count = 1): void {
    this.steps += count;
    if (this.steps > MAX_STEPS) throw EXHAUSTED;
  }

  add(cell: Cell, values: Values): void {
    const { size } = cell;
    this.step(values.size);
    for (const value of values) cell.add(value);
    if (cell.size !== size) this.changed = true;
  }

  cell<Key>(cells: Map<Key, Cell>, key: Key): Cell {
    const cell = cells.get(key) ?? new Set();
    cells.set(key, cell);
    return cell;
  }

  /** All that `each` gives for any of the items. */
  gather<Item>(items: Iterable<Item>, each: (item: Item) => Values): Values {
    const all = new Set<Value>();
    // A copy, because `each` may add to the cell that the items are in.
    for (const item of [...items]) {
      const values = each(item);
      this.step(values.size + 1);
      for (const value of values) all.add(value);
    }
    return all;
  }

  union(...sets: readonly Values[]): Values {
    return this.gather(sets, (values) => values);
  }

  /** The value that stands for something outside. A definition never changes, so it is as good as a primitive. */
  lift(object: unknown, label: string, home?: object): Value {
    if (!isObject(object) || isDefinition(object)) return PLAIN;
    const real = this.reals.get(object) ?? { kind: 'real', object, label, home };
    real.home ??= home;
    this.reals.set(object, real);
    return real;
  }

  foreign(label: string): Foreign {
    const value = this.foreigns.get(label) ?? { kind: 'foreign', label };
    this.foreigns.set(label, value);
    return value;
  }

  method(method: string): Plain {
    const value = this.methods.get(method) ?? { kind: 'plain', method };
    this.methods.set(method, value);
    return value;
  }

  local({ unit, node }: Site, isList: boolean): Local {
    const local = unit.locals.get(node) ?? { kind: 'local', fields: new Map(), prototypes: new Set(), isList };
    unit.locals.set(node, local);
    return local;
  }

  /** The list that an expression makes, with these among its elements. */
  list(site: Site, elements: Values): Local {
    const list = this.local(site, true);
    this.add(this.cell(list.fields, ANY), elements);
    return list;
  }

  /** The one reading of an aspect of an object. */
  observe<Kind extends Reading>(object: object, aspect: unknown, make: () => Kind): Kind {
    const known = this.readingsOf.get(object) ?? new Map<unknown, Reading>();
    this.readingsOf.set(object, known);
    if (known.has(aspect)) return known.get(aspect) as Kind;
    const reading = make();
    if (this.readings.push(reading) > MAX_READINGS) throw EXHAUSTED;
    known.set(aspect, reading);
    reading.poll();
    return reading;
  }

  writes(reason: string, target?: Value, key: PropertyKey = ANY): void {
    const { written } = this.findings;
    this.findings.write ??= reason;
    if (target?.kind === 'real') written.set(target.object, (written.get(target.object) ?? new Set()).add(key));
  }

  cannotFollow(reason: string): Values {
    this.findings.unknown ??= reason;
    return new Set([PLAIN]);
  }
}
