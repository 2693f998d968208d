import { STORAGE_BYTES } from '../memory/layout.js';
import type { Definition, Field } from '../schema/definition.js';
import { checkValue } from '../schema/values.js';
import { toRaw } from './cells.js';

// Fragments of generated source for the fields that are stored as one plain number. The code that uses them must have
// `fieldScope` in scope.

/** Whether a field is one number that can be stored without telling anyone. */
export function isScalar(definition: Definition, field: Field): boolean {
  return !definition.onTargetDestroyed && !/^(string|array|object|[iu]64)$/.test(field.type.kind);
}

export function fieldScope(definition: Definition): Record<string, unknown> {
  return {
    names: definition.fields.map(({ type }) => type.kind === 'enum' && type.values),
    encode: definition.fields.map((field) => (value: unknown) => toRaw(field, checkValue(definition, field, value))),
  };
}

/** The position of `block`'s first byte plus `row` elements, in an array whose elements take `bytes`. */
export function indexSource(bytes: number, block: string, row: string): string {
  if (bytes === 1) return `${block} * 4 + ${row}`;
  return `${bytes === 4 ? block : `(${block} ${bytes === 8 ? '>>' : '<<'} 1)`} + ${row} | 0`;
}

/** A field's element, given its heap array and an `indexSource`. */
export function cellSource(field: Field, array: string, index: string): string {
  return `${array}[(${index}) + ${field.offset / STORAGE_BYTES[field.storage]}]`;
}

export function loadSource({ type }: Field, position: number, cell: string): string {
  if (type.kind === 'bool') return `${cell} !== 0`;
  return type.kind === 'enum' ? `names[${position}][${cell}]` : cell;
}

/** The number to store for `value`. It throws for a value of the wrong type, unless `trusted` spares it the check. */
export function rawSource({ type }: Field, position: number, value: string, trusted = false): string {
  const checked = `encode[${position}](${value})`;
  if (type.kind === 'enum' || type.kind === 'entity') return checked;
  if (type.kind === 'bool')
    return trusted ? `${value} ? 1 : 0` : `typeof ${value} === "boolean" ? +${value} : ${checked}`;
  return trusted ? value : `typeof ${value} === "number" ? ${value} : ${checked}`;
}
