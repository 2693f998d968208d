import { canGenerate, generate, isHeapArray, type OuterBlock, textOf } from '../../../core/src/internal.js';
import { isNative } from '../../../source/src/index.js';
import { hashOfKeys, type Reading, type Readings, take } from './readings.js';
import { isDefinition, isObject, listKind, readsAsData, writesAsData } from './reflection.js';
import type { Table } from './tables.js';

/** Copies the numbers and booleans, if every object is the one last seen and every other value fits. */
type Copy = () => boolean;

const isFresh = ({ step }: Reading): boolean => step === 'list' || step === 'thunk';
/** These follow from the identity of what they are read from. */
const isImplied = ({ step }: Reading): boolean => step === 'root' || step === 'scope' || step === 'target';

/** Unlike `getOwnPropertyDescriptor`, these allocate nothing. */
const [getter, setter] = ['Getter', 'Setter'].map((kind) => Reflect.get(Object.prototype, `__lookup${kind}__`));

/** The lookup that shows if a property of an object, which was plain data, has been redefined as an accessor. */
function accessorLookup({ step, from, key }: Reading): 'getter' | 'setter' | undefined {
  if (!from || from.step === 'root' || isFresh(from) || typeof from.value !== 'object' || listKind(from.value))
    return undefined;
  if (step === 'target') return 'setter';
  return step === 'member' && !getter.call(from.value, key) ? 'getter' : undefined;
}

/** Whether a kernel that was traced with one object or function holds for another. */
function isAlike(traced: object, present: unknown): boolean {
  if (typeof traced !== typeof present || present === null) return false;
  // A definition's schema is compiled into the kernel.
  if (isDefinition(traced)) return false;
  if (typeof traced === 'function') return !isNative(traced) && textOf(traced) === textOf(present);
  return listKind(traced) === listKind(present);
}

function fits(reading: Reading, present: unknown): boolean {
  const { value, pinned } = reading;
  if (!pinned) return typeof present === typeof value;
  return Object.is(present, value) || (isObject(value) && isAlike(value, present));
}

/** The bytes of one typed array that another covers too would be two values to the kernel. */
function overlap(first: unknown, second: unknown): boolean {
  if (first === second || !ArrayBuffer.isView(first) || !ArrayBuffer.isView(second)) return false;
  const [start, end] = [first.byteOffset, first.byteOffset + first.byteLength];
  return first.buffer === second.buffer && start < second.byteOffset + second.byteLength && second.byteOffset < end;
}

/** An assignment to a typed array that overlaps another. `values` is by reading. */
export function findOverlap(readings: readonly Reading[], values: readonly unknown[]): Reading | undefined {
  return readings.find(({ step, from }) => {
    const written = step === 'target' && from ? values[from.id] : undefined;
    return ArrayBuffer.isView(written) && values.some((other) => overlap(written, other));
  });
}

/** Whether an object that is read has come to inherit that property from one that is assigned. */
function inheritsWrite(readings: readonly Reading[], values: readonly unknown[]): boolean {
  const inherits = (heir: unknown, from: unknown): boolean => Object.prototype.isPrototypeOf.call(from, heir as object);
  return readings.some(({ step, key, from: written }) => {
    if (step !== 'target' || !written) return false;
    const isNewHeir = ({ id, value }: Reading): boolean =>
      inherits(values[id], values[written.id]) && !inherits(value, written.value);
    return readings.some((read) => read.step === 'member' && read.key === key && read.from && isNewHeir(read.from));
  });
}

/**
 * Checks before each run that the outer values still fit a kernel, and copies its numbers. While every object is the one
 * last seen, that takes a load and a comparison for each. Another object is examined once, and needs no new kernel if it
 * is like the old.
 */
export class Reader {
  /** By reading, the object that was last examined. */
  readonly seen: unknown[];
  /** Of the properties that are read. */
  readonly keys: ReadonlySet<string>;
  private readonly readings: readonly Reading[];
  private readonly tables: readonly Table[];
  private readonly values: unknown[];
  private readonly lookups: readonly ReturnType<typeof accessorLookup>[];
  /** The start of the outer block. It is put together here, because the block moves when a table grows. */
  private readonly doubles: Float64Array;
  private copy: Copy | undefined = undefined;

  constructor({ all: readings, slots, tables }: Readings) {
    this.readings = readings;
    this.tables = [...tables.values()];
    this.doubles = new Float64Array(slots);
    const members = readings.filter(({ step, from }) => step === 'member' && from?.step !== 'list');
    const readsAny = this.tables.length > 0 || readings.some(({ step }) => step === 'keys');
    this.keys = new Set(readsAny ? ['*'] : members.map(({ key }) => key));
    this.seen = readings.map((reading) => reading.value);
    this.values = [...this.seen];
    this.lookups = readings.map(accessorLookup);
    this.noteWritten();
  }

  /** False if the kernel does not hold for the present values. */
  read(block: OuterBlock): boolean {
    const { doubles, tables, seen } = this;
    // An arrow function here would cost every call a context for `this`.
    this.copy ??= canGenerate() ? this.generateCopy() : this.plainCopy.bind(this);
    if (!this.copy()) {
      if (!this.examine()) return false;
      this.store();
    }
    let bytes = doubles.byteLength;
    for (let n = 0; n < tables.length; n++) {
      const more = tables[n].collect(seen[tables[n].reading.id] as unknown[]);
      if (more < 0) return false;
      bytes += more;
    }
    if (bytes === 0) return true;
    const start = block.reserve(bytes) / 8;
    const { f64 } = block.views;
    for (let n = 0; n < doubles.length; n++) f64[start + n] = doubles[n];
    for (let n = 0, at = (start + doubles.length) * 8; n < tables.length; n++)
      at = tables[n].write(block.views, start, at);
    return true;
  }

  /** Roughly, in arithmetic operations, what the last copy of the tables took. */
  get tablesCost(): number {
    let cost = 0;
    for (let n = 0; n < this.tables.length; n++) cost += this.tables[n].cost;
    return cost;
  }

  private noteWritten(): void {
    for (const { written } of this.tables) {
      written.clear();
      for (const { step, from } of this.readings) if (step === 'target' && from) written.add(this.seen[from.id]);
    }
  }

  private store(): void {
    const { readings, values, doubles } = this;
    for (let n = 0; n < readings.length; n++) if (readings[n].slot >= 0) doubles[readings[n].slot] = Number(values[n]);
  }

  private plainCopy(): boolean {
    const { readings, values, seen } = this;
    for (let n = 0; n < readings.length; n++) {
      const reading = readings[n];
      const lookup = this.lookups[n] && (this.lookups[n] === 'getter' ? getter : setter);
      if (lookup?.call(values[(reading.from as Reading).id], reading.key)) return false;
      const value = isImplied(reading) ? seen[n] : take(reading, values);
      values[n] = value;
      if (isFresh(reading) ? typeof value !== typeof seen[n] : !this.isAsSeen(reading, value)) return false;
    }
    this.store();
    return true;
  }

  private isAsSeen({ pinned, id }: Reading, value: unknown): boolean {
    return pinned ? Object.is(value, this.seen[id]) : typeof value === typeof this.seen[id];
  }

  /** Code of its own gives each load one shape of object, and lets the engine drop the lists. */
  private generateCopy(): Copy {
    const lines = this.readings.map((reading) => {
      const { id, step, from, key, value, pinned, slot } = reading;
      const [source, name] = [`v${from?.id}`, JSON.stringify(key)];
      const guard = this.lookups[id] ? `if (${this.lookups[id]}.call(${source}, ${name})) return false;` : '';
      if (isImplied(reading)) return `${guard} const v${id} = seen[${id}];`;
      const loads: Record<string, string> = {
        list: `${source}()`,
        result: `${source}()`,
        getter: `getter.call(${source}, ${name})`,
        setter: `setter.call(${source}, ${name})`,
        prototype: `Object.getPrototypeOf(${source})`,
        keys: `hashOfKeys(${source})`,
        has: `${source}.has(readings[${id}].argument)`,
        get: `${source}.get(readings[${id}].argument)`,
      };
      const load = `${guard} const v${id} = ${loads[step] ?? `${source}[${/^\d+$/.test(key) ? key : name}]`};`;
      if (isFresh(reading) && isObject(value)) return load;
      const same = typeof value === 'number' ? `Object.is(v${id}, seen[${id}])` : `v${id} === seen[${id}]`;
      const store = slot < 0 ? '' : `doubles[${slot}] = ${typeof value === 'number' ? `v${id}` : `v${id} ? 1 : 0`};`;
      return `${load} if (!(${pinned ? same : `typeof v${id} === "${typeof value}"`})) return false; ${store}`;
    });
    return generate(
      { seen: this.seen, readings: this.readings, doubles: this.doubles, getter, setter, hashOfKeys },
      `return () => { try { ${lines.join('\n')} return true; } catch { return false; } };`,
    );
  }

  private examine(): boolean {
    const { readings, values, seen } = this;
    // Paths that led to one object must still do so, and no others may.
    const [tracedAs, presentAs] = [new Map<unknown, unknown>(), new Map<unknown, unknown>()];
    for (const reading of readings) {
      const { id, step, from, key, value } = reading;
      if (from && (values[from.id] !== seen[from.id] || this.lookups[id]) && !isFresh(from)) {
        const source = values[from.id] as object;
        if (step === 'member' ? !readsAsData(source, key) : step === 'target' && !writesAsData(source, key))
          return false;
      }
      const present = step === 'root' ? value : take(reading, values);
      values[id] = present;
      if (isFresh(reading) ? typeof present !== typeof value : !fits(reading, present)) return false;
      if (!isObject(value) || isFresh(reading) || step === 'scope') continue;
      if ((tracedAs.get(present) ?? value) !== value || (presentAs.get(value) ?? present) !== present) return false;
      if (present !== value && isHeapArray(present)) return false;
      tracedAs.set(present, value);
      presentAs.set(value, present);
    }
    if (findOverlap(readings, values) || inheritsWrite(readings, values)) return false;
    for (let n = 0; n < values.length; n++) seen[n] = values[n];
    this.noteWritten();
    return true;
  }
}
