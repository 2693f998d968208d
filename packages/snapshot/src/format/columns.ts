import { type Field, NULL_ENTITY } from '../../../core/src/index.js';
import {
  ARRAY_TYPES,
  type Column,
  fromRaw,
  holdsEntities,
  toRaw,
  zeroElement,
} from '../../../core/src/persistence/index.js';
import { isText } from './layout.js';

export function elementsOf(field: Field, bytes: Uint8Array, count: number): Float64Array {
  return new ARRAY_TYPES[field.storage](bytes.buffer, bytes.byteOffset, count * field.width);
}

/** A value as `checkValue` would return it. An array is a view of the column. */
export function valueAt(field: Field, column: Column, n: number): unknown {
  if (Array.isArray(column)) return column[n];
  if (field.type.kind === 'array') return column.subarray(n * field.width, (n + 1) * field.width);
  return fromRaw(field, column[n]);
}

/** A column of `count` checked values. */
export function columnOf(field: Field, count: number, valueFor: (n: number) => unknown): Column {
  if (isText(field)) return Array.from({ length: count }, (_, n) => valueFor(n));
  const { width } = field;
  const column = new ARRAY_TYPES[field.storage](count * width);
  for (let n = 0; n < count; n++) {
    const value = valueFor(n);
    if (field.type.kind !== 'array') column[n] = toRaw(field, value);
    else if (value === undefined) column.fill(zeroElement(field) as number, n * width, (n + 1) * width);
    else column.set(value as Float64Array, n * width);
  }
  return column;
}

/** An element that stands for no value of the field's type, if there is one. */
export function findImpossible(field: Field, elements: Float64Array): number | undefined {
  const { type } = field;
  if (holdsEntities(field)) return elements.find((id) => !Number.isSafeInteger(id) || id < NULL_ENTITY);
  if (type.kind !== 'enum' && type.kind !== 'bool') return undefined;
  const choices = type.kind === 'enum' ? type.values.length : 2;
  for (let n = 0; n < elements.length; n++) if (elements[n] >= choices) return elements[n];
  return undefined;
}
