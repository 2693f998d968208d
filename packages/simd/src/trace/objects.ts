import { isNative } from '../../../source/src/index.js';
import { descriptorOf, listKind, readsAsData, storageNamed, writesAsData } from '../outer/reflection.js';
import { CURES, Refusal } from '../refusal.js';
import { isIndex, isNumeric, setElement, setField } from './locals.js';
import { mathConstant } from './math.js';
import type { Tracer } from './tracer.js';
import { constantValue, type Local, numberValue, type Outer, toNumber, UNDEFINED, type Value } from './values.js';

// The properties of outer objects and of those that the function makes, as JavaScript finds them: on the object or its
// prototypes, as data or through accessors.

function callAccessor(tracer: Tracer, holder: Outer, key: string, receiver: Value, args: readonly Value[]): Value {
  const { outside } = tracer;
  const { reading } = holder;
  const label = `${reading.label}.${key}`;
  const accessor = outside.readings.read(reading, args.length ? 'setter' : 'getter', key, label);
  if (accessor.value === undefined) throw new Refusal(`assigns \`${label}\`, which is read-only`, CURES.mistake);
  return tracer.call(outside.valueOf(accessor), receiver, args);
}

export function readOuter(tracer: Tracer, object: Outer, key: string, receiver: Value = object): Value {
  const { graph, outside, scratch } = tracer;
  const { reading } = object;
  const value = reading.value as object;
  if (!readsAsData(value, key)) return callAccessor(tracer, object, key, receiver, []);
  const descriptor = descriptorOf(value, key);
  if (receiver !== object && descriptor?.get) throw new Refusal(`uses \`${key}\`, which is a native accessor`);
  if (outside.readings.isStandard(reading)) {
    const fixed = mathConstant(value, key);
    if (fixed !== undefined) return constantValue(graph, fixed);
    const builtIn = key === 'prototype' || (isNative(descriptor?.value) && descriptor?.value.name === key);
    if (!builtIn && !outside.isDeclared && value !== Math && !descriptor) return UNDEFINED;
    if (!builtIn && !outside.isDeclared)
      throw new Refusal(`uses \`${reading.label}.${key}\`, which has been replaced or added`, CURES.declare);
  }
  return scratch.read(object, key);
}

/** Whether a property is certain to hold a constant already. Constructors often set such flags on their prototype. */
function holdsAlready(tracer: Tracer, object: Outer, key: string, value: Value): boolean {
  if (object.reading.key !== 'prototype' || value.kind !== 'boolean' || value.node.op !== 'constant') return false;
  const present = tracer.scratch.read(object, key);
  return present.kind === 'boolean' && tracer.outside.pin(present.node) === value.node.value;
}

export function writeOuter(tracer: Tracer, object: Outer, key: string, value: Value): void {
  const { graph, outside, scratch } = tracer;
  const { reading } = object;
  const target = reading.value as object;
  const kind = listKind(target);
  const refuse = (why: string): Refusal => new Refusal(`assigns \`${reading.label}.${key}\`, ${why}`, CURES.separate);
  if (kind && kind !== 'Array' && isNumeric(key)) {
    const storage = storageNamed(kind);
    if (!storage) throw refuse(`which is in a ${kind}`);
    const length = outside.pin(toNumber(graph, readOuter(tracer, object, 'length'))) as number;
    const stored = numberValue(graph.stored(toNumber(graph, value), storage));
    if (isIndex(key) && Number(key) < length) scratch.write(object, key, stored, tracer.place);
    return;
  }
  const { get, set } = descriptorOf(target, key) ?? {};
  if (get || set) callAccessor(tracer, object, key, object, [value]);
  else if (!writesAsData(target, key)) throw refuse('which is read-only');
  else if (kind && key === 'length') throw refuse('which changes the array');
  else if (outside.readings.isStandard(reading)) throw refuse('which is global');
  else if (!holdsAlready(tracer, object, key, value)) scratch.write(object, key, value, tracer.place);
}

export function readLocal(tracer: Tracer, object: Local, key: string): Value {
  const { flow } = tracer;
  const slot = object.fields.get(key);
  if (slot) return flow.resolve(flow.get(slot) as Value);
  const accessor = object.accessors.get(key);
  if (accessor) return accessor.get ? tracer.call(accessor.get, object, []) : UNDEFINED;
  return object.elements && isNumeric(key) ? UNDEFINED : readOuter(tracer, object.prototype, key, object);
}

/** Gives an object a property of its own, whatever its prototype has. */
export function defineLocal(tracer: Tracer, object: Local, key: string, value: Value): void {
  object.accessors.delete(key);
  setField(tracer, object, key, value);
}

export function writeLocal(tracer: Tracer, object: Local, key: string, value: Value): void {
  const { prototype, accessors, fields, elements } = object;
  const inherited = fields.has(key) ? undefined : descriptorOf(prototype.reading.value as object, key);
  const accessor = accessors.get(key);
  if (elements && key === 'length') throw new Refusal('assigns the length of an array');
  if (elements && isIndex(key)) setElement(tracer, object, Number(key), value);
  else if (elements && elements !== 'any' && isNumeric(key)) toNumber(tracer.graph, value);
  else if (accessor?.set) tracer.call(accessor.set, object, [value]);
  else if (accessor || inherited?.writable === false)
    throw new Refusal(`assigns \`${key}\`, which is read-only`, CURES.mistake);
  else if (inherited?.get || inherited?.set) callAccessor(tracer, prototype, key, object, [value]);
  else setField(tracer, object, key, value, fields.has(key) ? UNDEFINED : absentValue(tracer, object, key));
}

/** What a new property reads as where it has not been assigned. Reading it also notices a setter that comes later. */
function absentValue(tracer: Tracer, object: Local, key: string): Value {
  const isStandard = tracer.outside.readings.isStandard(object.prototype.reading);
  return isStandard || key[0] === '#' ? UNDEFINED : readOuter(tracer, object.prototype, key, object);
}
