import { intrinsicName, isObject, isTypedArray, type Uses } from '../../../core/src/internal.js';
import type { Listed } from '../listing.js';

/** What has become of a reading's values. The greater includes the lesser. */
export const SAME = 0;
/** Only primitives have changed, and a survey does not depend on those. */
const OTHER_VALUES = 1;
export const OTHER_OBJECTS = 2;

/** Some outer values that a function depends on, and how to read them again without allocating. */
export abstract class Reading {
  /** The values at the last poll. */
  readonly seen: unknown[] = [];
  /** How the function spells the place, such as "tuning.goal". */
  readonly label: string;
  protected change = SAME;
  private count = 0;

  constructor(label: string) {
    this.label = label;
  }

  /** Whether there is nothing to read. */
  get isEmpty(): boolean {
    return false;
  }

  poll(): number {
    this.count = 0;
    this.change = SAME;
    this.read();
    if (this.count === this.seen.length) return this.change;
    this.seen.length = this.count;
    return OTHER_OBJECTS;
  }

  /** Calls `take` with each value. */
  protected abstract read(): void;

  protected take(value: unknown): void {
    const { seen } = this;
    const n = this.count++;
    if (n < seen.length && Object.is(seen[n], value)) return;
    const isPrimitive = n < seen.length && !isObject(value) && !isObject(seen[n]);
    this.change = Math.max(this.change, isPrimitive ? OTHER_VALUES : OTHER_OBJECTS);
    seen[n] = value;
  }
}

/** Stands for a variable whose declaration has not run yet. */
export const UNSET: object = {};

/** The variables of a function's declared scope that it was seen to use. */
export class ScopeReading extends Reading {
  readonly variables: (Listed & { readonly name: string })[] = [];

  /** `owner` is absent for the system's own function. */
  constructor(
    label: string,
    readonly owner: object | undefined,
    readonly uses: Uses,
  ) {
    super(label);
  }

  override get isEmpty(): boolean {
    return this.variables.length === 0;
  }

  protected read(): void {
    const { variables } = this;
    let values: readonly unknown[] | undefined;
    for (let n = 0; n < variables.length; n++) {
      let value: unknown;
      try {
        values ??= this.uses();
        value = values[variables[n].position];
        if (variables[n].lazy) value = (value as () => unknown)();
      } catch {
        value = UNSET;
      }
      this.take(value);
    }
  }
}

type Lookup = (this: object, key: PropertyKey) => unknown;
const accessors = Object.prototype as unknown as { __lookupGetter__: Lookup; __lookupSetter__: Lookup };

/** A property's value, or its getter and its setter. */
export class PropertyReading extends Reading {
  /** `isFound` is false if neither the object nor a prototype of the program's has the property. */
  constructor(
    label: string,
    readonly object: object,
    readonly key: PropertyKey,
    readonly isAccessor: boolean,
    readonly isFound: boolean,
  ) {
    super(label);
  }

  protected read(): void {
    const { object, key } = this;
    if (this.isAccessor) {
      this.take(accessors.__lookupGetter__.call(object, key));
      this.take(accessors.__lookupSetter__.call(object, key));
      return;
    }
    const value = (object as Record<PropertyKey, unknown>)[key];
    this.take(value);
    if (!this.isFound && (this.change !== SAME || Object.hasOwn(object, key)) && intrinsicName(object) === undefined)
      this.change = OTHER_OBJECTS;
    else if (this.isFound && value === undefined && !(key in object)) this.change = OTHER_OBJECTS;
  }
}

export class PrototypeReading extends Reading {
  constructor(
    label: string,
    readonly object: object,
  ) {
    super(label);
  }

  protected read(): void {
    this.take(Object.getPrototypeOf(this.object));
  }
}

/** An object's own enumerable keys, in order. */
export class KeysReading extends Reading {
  constructor(
    label: string,
    readonly object: object,
  ) {
    super(label);
  }

  protected read(): void {
    for (const key in this.object) if (Object.hasOwn(this.object, key)) this.take(key);
    // Another key is another property, which the survey has not followed.
    if (this.change !== SAME) this.change = OTHER_OBJECTS;
  }
}

/** The elements of an array or a Set, or a Map's keys and values in turn. */
export class ItemsReading extends Reading {
  private readonly takeItem = (value: unknown, key: unknown): void => {
    if (this.object instanceof Map) this.take(key);
    this.take(value);
  };

  constructor(
    label: string,
    readonly object: unknown[] | Set<unknown> | Map<unknown, unknown>,
  ) {
    super(label);
  }

  protected read(): void {
    const { object } = this;
    if (Array.isArray(object)) for (let n = 0; n < object.length; n++) this.take(object[n]);
    else (object instanceof Map ? Map : Set).prototype.forEach.call(object, this.takeItem);
  }
}

/** A typed array's memory, in words where it has whole ones. */
export function bitsOf({ buffer, byteOffset, byteLength }: Uint8Array): Int32Array | Uint8Array {
  const inWords = byteOffset % 4 === 0 && byteLength % 4 === 0;
  return inWords ? new Int32Array(buffer, byteOffset, byteLength / 4) : new Uint8Array(buffer, byteOffset, byteLength);
}

/** The contents of a typed array. */
export class BitsReading extends Reading {
  /** The contents at the last poll. */
  readonly bits: Int32Array | Uint8Array;
  private readonly live: Int32Array | Uint8Array;

  constructor(
    label: string,
    readonly object: Uint8Array,
  ) {
    super(label);
    this.live = bitsOf(object);
    this.bits = this.live.slice();
  }

  protected read(): void {
    const { bits, live } = this;
    this.take(this.object.byteLength);
    if (this.change !== SAME) this.change = OTHER_OBJECTS;
    let n = 0;
    while (n < live.length && live[n] === bits[n]) n++;
    if (n === live.length) return;
    bits.set(live);
    this.change = Math.max(this.change, OTHER_VALUES);
  }
}

export function isCollection(value: object): boolean {
  return Array.isArray(value) || value instanceof Map || value instanceof Set || isTypedArray(value);
}
