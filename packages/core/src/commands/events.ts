import { canGenerate, generate, remember } from '../access/generate.js';
import { ARRAY_TYPES, type Column } from '../memory/views.js';
import type { Definition, Field } from '../schema/definition.js';
import { defaultOf, isNumberField, zeroElement } from '../schema/values.js';
import type { LogReader } from './log.js';

/** Reads an event's value, with numbers rounded or wrapped as a stored field's would be. */
export type EventReader = (reader: LogReader, fields: readonly Field[]) => object;

/** One element of each storage kind, made on demand. */
const rounding: Record<string, Column> = {};
const readers = new Map<string, EventReader>();

/** What a store into each kind of column does to the number `$`. */
const ROUNDED: Record<string, string> = {
  f32: 'Math.fround($)',
  f64: '$',
  i8: '$ << 24 >> 24',
  u8: '$ & 255',
  i16: '$ << 16 >> 16',
  u16: '$ & 65535',
  i32: '$ | 0',
  u32: '$ >>> 0',
};

export function eventReader({ fields, signature }: Definition): EventReader {
  return remember(readers, signature, () => (canGenerate() ? generatedReader(fields) : plainReader(fields)));
}

function generatedReader(fields: readonly Field[]): EventReader {
  const properties = fields.map((field, n) => {
    const { name, type } = field;
    // Only a computed key makes `__proto__` a property.
    const key = name === '__proto__' ? '["__proto__"]' : JSON.stringify(name);
    if (isNumberField(field)) return `${key}: ${ROUNDED[type.kind].replace('$', 'reader.word()')}`;
    if (type.kind === 'string') return `${key}: reader.refAt(reader.word())`;
    return `${key}: ${type.kind === 'entity' ? 'reader.entity()' : `readField(reader, fields[${n}])`}`;
  });
  return generate({ readField }, `return (reader, fields) => ({ ${properties} });`);
}

function plainReader(model: readonly Field[]): EventReader {
  // A copy of it has the fields as its own, whatever they are named.
  const blank = Object.fromEntries(model.map(({ name }) => [name, undefined]));
  return (reader, fields) => {
    const value: Record<string, unknown> = { ...blank };
    for (let n = 0; n < fields.length; n++) value[fields[n].name] = readField(reader, fields[n]);
    return value;
  };
}

function readField(reader: LogReader, field: Field): unknown {
  const { type, storage, width } = field;
  const value = reader.value(field);
  if (type.kind === 'array') return value ?? new ARRAY_TYPES[storage](width).fill(zeroElement(field) as number);
  if (type.kind === 'object' && value === undefined) return defaultOf(field);
  if (type.kind !== storage) return value;
  rounding[storage] ??= new ARRAY_TYPES[storage](1);
  rounding[storage][0] = value as number;
  return rounding[storage][0];
}
