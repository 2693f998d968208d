import {
  intrinsicName,
  isHeapArray,
  isTypedArray,
  keyName,
  MAX_COMPARED_BYTES,
  RECORD,
} from '../../../core/src/internal.js';
import { isNative } from '../parse.js';
import type { Analysis } from './analysis.js';
import { BitsReading, ItemsReading, isCollection, KeysReading, PropertyReading, PrototypeReading } from './readings.js';
import { ANY, NOTHING, only, PLAIN, PLAINS, type Real, type Value, type Values } from './values.js';

// Looking at real objects. No getter of the program's is called, and all that is looked at is recorded as a reading.

/** What a key may mean on an object. */
interface Member {
  readonly values: Values;
  readonly getters: Values;
  readonly setters: Values;
}

const PROTOTYPE = Symbol('prototype');
const KEYS = Symbol('keys');
const ITEMS = Symbol('items');
const LABEL_LENGTH = 60;

export function labelOf(base: string, key: PropertyKey): string {
  if (base.length > LABEL_LENGTH) return base;
  if (typeof key === 'symbol') return `${base}[…]`;
  return /^\d+$/.test(String(key)) ? `${base}[${key}]` : `${base}.${key}`;
}

export function prototypeOf(analysis: Analysis, { object, label }: Real): Real | undefined {
  const [prototype] = analysis.observe(object, PROTOTYPE, () => new PrototypeReading(label, object)).seen;
  const value = analysis.lift(prototype, label);
  return value.kind === 'real' ? value : undefined;
}

/** An object and its prototypes, up to and including the first that is the language's own. */
export function* chainOf(analysis: Analysis, real: Real): Generator<Real> {
  for (let each: Real | undefined = real; each; each = prototypeOf(analysis, each)) {
    yield each;
    if (intrinsicName(each.object) !== undefined) return;
  }
}

function findProperty(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  return object
    ? (Object.getOwnPropertyDescriptor(object, key) ?? findProperty(Object.getPrototypeOf(object), key))
    : undefined;
}

/** Whether a typed array's contents can be compared at all. */
function isComparable(analysis: Analysis, { object, label }: Real): boolean {
  if (isHeapArray(object)) analysis.cannotFollow(`it uses \`${label}\`, an array in a registry, outside its terms`);
  else if ((object as Uint8Array).byteLength <= MAX_COMPARED_BYTES) return true;
  analysis.findings.incomparable ??= `it reads \`${label}\`, which is too large to compare with the workers' copy`;
  return false;
}

function namedMember(analysis: Analysis, real: Real, key: PropertyKey): Member {
  const { object } = real;
  const label = labelOf(real.label, key);
  if (isTypedArray(object)) isComparable(analysis, real);
  let holder: object | undefined;
  for (const each of chainOf(analysis, real)) {
    holder = each.object;
    if (Object.hasOwn(holder, key)) break;
  }
  const property = findProperty(object, key);
  const isAccessor = property !== undefined && !('value' in property);
  const isFound = property !== undefined && intrinsicName(holder) === undefined;
  const { seen } = analysis.observe(object, key, () => new PropertyReading(label, object, key, isAccessor, isFound));
  analysis.readKeys.add(keyName(key));
  if (!isAccessor && !Object.is(seen[0], property?.value))
    analysis.cannotFollow(`it reads \`${label}\` through a proxy`);
  const [first, second] = seen.map((value): Value => {
    const lifted = analysis.lift(value, label, holder);
    // What a program has put on a built-in object is not in a worker's description.
    const isAdded =
      !isFound && (lifted.kind === 'real' ? intrinsicName(value) === undefined && !isNative(value) : false);
    if (isAdded) analysis.cannotFollow(`it uses \`${label}\`, which the program has put on a built-in object`);
    return isAdded ? PLAIN : lifted;
  });
  if (!isAccessor) return { values: only(first), getters: NOTHING, setters: NOTHING };
  const callable = (value: Value): Values => (value.kind === 'real' ? only(value) : NOTHING);
  return { values: first.kind === 'real' ? NOTHING : PLAINS, getters: callable(first), setters: callable(second) };
}

/** The elements of an array, a typed array or a Set, or a Map's keys and values. */
export function itemsOf(analysis: Analysis, real: Real): Values {
  const { object, label } = real;
  analysis.readKeys.add('*');
  prototypeOf(analysis, real);
  if (isTypedArray(object)) {
    if (isComparable(analysis, real)) analysis.observe(object, ITEMS, () => new BitsReading(label, object));
    return PLAINS;
  }
  const list = object as unknown[];
  analysis.step((list.length ?? (object as Set<unknown>).size) >> 4);
  const { seen } = analysis.observe(object, ITEMS, () => new ItemsReading(label, list));
  const items = new Set<Value>([PLAIN]);
  const itemLabel = labelOf(label, ANY);
  for (const item of seen) items.add(analysis.lift(item, itemLabel));
  return items;
}

/** The keys that a key chosen at run time could be, elements aside. */
function keysOf(analysis: Analysis, real: Real): PropertyKey[] {
  analysis.readKeys.add('*');
  return [...chainOf(analysis, real)].flatMap(({ object, label }) => {
    if (Array.isArray(object) || isTypedArray(object)) return [];
    if (intrinsicName(object) !== undefined) return object === real.object ? Reflect.ownKeys(object) : [];
    analysis.observe(object, KEYS, () => new KeysReading(label, object));
    return Reflect.ownKeys(object).filter((key) => key !== 'constructor' && key !== Symbol.for(RECORD));
  });
}

export function memberOf(analysis: Analysis, real: Real, key: PropertyKey): Member {
  const { object, label } = real;
  if (typeof key === 'string' && key.startsWith('#')) {
    const values = analysis.cannotFollow(`it uses \`${labelOf(label, key)}\`, which is private and cannot be read`);
    return { values, getters: NOTHING, setters: NOTHING };
  }
  if (object === globalThis && key === ANY) {
    return { values: analysis.cannotFollow('it uses `globalThis`'), getters: NOTHING, setters: NOTHING };
  }
  if (key !== ANY) return namedMember(analysis, real, key);
  const members = keysOf(analysis, real).map((each) => namedMember(analysis, real, each));
  const items = isCollection(object) ? itemsOf(analysis, real) : PLAINS;
  return {
    values: analysis.union(
      items,
      analysis.gather(members, ({ values }) => values),
    ),
    getters: analysis.gather(members, ({ getters }) => getters),
    setters: analysis.gather(members, ({ setters }) => setters),
  };
}

/** Whether all of an object's state is in its properties and items, unlike that of a Date or an element of the DOM. */
export function isTransparent(analysis: Analysis, real: Real): boolean {
  if (typeof real.object === 'function' || isCollection(real.object)) return true;
  return [...chainOf(analysis, real)].every(({ object }) => {
    const maker = Object.getOwnPropertyDescriptor(object, 'constructor')?.value;
    return maker === Object || !isNative(maker);
  });
}
