import { ARRAY_TYPES, type Column } from '../memory/views.js';
import type { EventType, Field } from '../schema/definition.js';
import { defaultOf, zeroElement } from '../schema/values.js';
import type { LogReader } from './log.js';

/** One element of each storage kind, made on demand. */
const rounding: Record<string, Column> = {};
/** An object with each event's fields. A copy of it has them as its own, whatever they are named. */
const blanks = new WeakMap<EventType, object>();

/** Reads an event's value, with numbers rounded or wrapped as a stored field's would be. */
export function readEvent(type: EventType, reader: LogReader): object {
  const { fields } = type;
  const value: Record<string, unknown> = { ...(blanks.get(type) ?? blankOf(type)) };
  for (let n = 0; n < fields.length; n++) value[fields[n].name] = asStored(fields[n], reader.value(fields[n]));
  return value;
}

function blankOf(type: EventType): object {
  const blank = Object.fromEntries(type.fields.map(({ name }) => [name, undefined]));
  blanks.set(type, blank);
  return blank;
}

function asStored(field: Field, value: unknown): unknown {
  const { type, storage, width } = field;
  if (type.kind === 'array') return value ?? new ARRAY_TYPES[storage](width).fill(zeroElement(field) as number);
  if (type.kind === 'object' && value === undefined) return defaultOf(field);
  if (type.kind !== storage) return value;
  rounding[storage] ??= new ARRAY_TYPES[storage](1);
  rounding[storage][0] = value as number;
  return rounding[storage][0];
}
