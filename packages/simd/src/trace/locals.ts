import { MAX_LOCAL_ELEMENTS } from '../limits.js';
import { Refusal } from '../refusal.js';
import { ownSlot } from './flow.js';
import type { Tracer } from './tracer.js';
import { constantValue, type Local, numberValue, type Outer, toNumber, UNDEFINED, type Value } from './values.js';

export const isIndex = (key: string): boolean => /^(0|[1-9]\d{0,8})$/.test(key);

/** Whether a typed array takes a key for an index, and so never for the name of a property. */
export const isNumeric = (key: string): boolean => String(Number(key)) === key;

export function newObject({ flow, outside }: Tracer, prototype?: Outer, elements?: Local['elements']): Local {
  const made = ownSlot();
  flow.set(made, UNDEFINED);
  return {
    kind: 'object',
    fields: new Map(),
    accessors: new Map(),
    made,
    prototype: prototype ?? outside.standard(Object.prototype, 'Object.prototype'),
    elements,
  };
}

/** `absent` is what the property reads as on the paths that do not assign it. */
export function setField(
  { flow }: Tracer,
  object: Local,
  key: string,
  value: Value,
  absent = UNDEFINED as Value,
): void {
  const slot = object.fields.get(key) ?? { owner: object.made, initial: absent };
  object.fields.set(key, slot);
  flow.set(slot, value);
}

export function checkLength(length: number): number {
  if (length <= MAX_LOCAL_ELEMENTS) return length;
  throw new Refusal(`makes an array of more than ${MAX_LOCAL_ELEMENTS} elements`, 'Use an array field or a singleton.');
}

export function newArray(
  tracer: Tracer,
  values: readonly Value[],
  prototype?: Outer,
  elements?: Local['elements'],
): Local {
  const { graph, outside } = tracer;
  const array = newObject(tracer, prototype ?? outside.standard(Array.prototype, 'Array.prototype'), elements ?? 'any');
  setField(tracer, array, 'length', constantValue(graph, checkLength(values.length)));
  values.forEach((value, index) => {
    setElement(tracer, array, index, value);
  });
  return array;
}

export function setElement(tracer: Tracer, array: Local, index: number, value: Value): void {
  const { graph, flow } = tracer;
  const length = toNumber(graph, flow.get(array.fields.get('length') ?? {}) as Value);
  if (array.elements === 'any') {
    const needed = checkLength(index + 1);
    if (needed > length.low) setField(tracer, array, 'length', numberValue(graph.apply('max', length, needed)));
    setField(tracer, array, `${index}`, value);
  } else if (array.elements && index < length.value) {
    setField(tracer, array, `${index}`, numberValue(graph.stored(toNumber(graph, value), array.elements)));
  }
}
