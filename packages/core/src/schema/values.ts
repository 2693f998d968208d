import { describeValue, SilvaError } from '../../../base/src/index.js';
import { ARRAY_TYPES, type Column } from '../memory/views.js';
import type { Definition, Field } from './definition.js';
import { type EntityLike, idOf, NULL_ENTITY } from './entity.js';
import type { FieldType } from './field-types.js';
import { utf8Length } from './text.js';

/** A stored string starts with its length in bytes, as a `u32`. */
export const LENGTH_BYTES: number = 4;

/** One checked value a field, in schema order; `undefined` where the field is left out. */
export type Checked = unknown[];

function refuse(definition: Definition, field: Field, expected: string, value: unknown): never {
  throw new SilvaError(
    'INVALID_VALUE',
    `${definition.name}.${field.name} takes ${expected}, not ${describeValue(value)}.`,
  );
}

function checkString(definition: Definition, field: Field, maxBytes: number, value: unknown): string {
  const bytes = typeof value === 'string' ? utf8Length(value) : Number.NaN;
  if (bytes <= maxBytes) return value as string;
  if (Number.isNaN(bytes)) refuse(definition, field, 'well-formed text', value);
  throw new SilvaError(
    'STRING_TOO_LONG',
    `${definition.name}.${field.name} holds ${maxBytes} bytes of UTF-8, and ${describeValue(value)} needs more. ` +
      'Shorten it, or raise the limit in string().',
  );
}

/**
 * Returns a value as `Cells.write` takes it: a handle becomes its id, and an array a typed copy. `provisional` is how
 * many ids `commands.create()` has handed out to the caller; they count down from just below `NULL_ENTITY`.
 */
export function checkValue(
  definition: Definition,
  field: Field,
  value: unknown,
  provisional = 0,
  type: FieldType = field.type,
): unknown {
  switch (type.kind) {
    case 'object':
      return value;
    case 'bool':
      return typeof value === 'boolean' ? value : refuse(definition, field, 'a boolean', value);
    case 'i64':
    case 'u64':
      return typeof value === 'bigint' ? value : refuse(definition, field, 'a bigint', value);
    case 'entity': {
      const id = idOf(value as EntityLike);
      if (Number.isSafeInteger(id) && id >= NULL_ENTITY - provisional) return id + 0;
      const hint = Number.isInteger(id) ? " (an id from commands.create() serves only that call's commands)" : '';
      return refuse(definition, field, `an entity${hint}`, value);
    }
    case 'enum':
      if (type.values.includes(value as string)) return value;
      return refuse(definition, field, `one of ${type.values.slice(0, 12).map(describeValue).join(', ')}`, value);
    case 'string':
      return checkString(definition, field, type.maxBytes, value);
    case 'array': {
      const source = value as ArrayLike<unknown>;
      if (typeof value !== 'object' || source?.length !== type.length) {
        refuse(definition, field, `an array of ${type.length}`, value);
      }
      const copy: Column = new ARRAY_TYPES[field.storage](type.length);
      for (let index = 0; index < type.length; index++) {
        copy[index] = checkValue(definition, field, source[index], provisional, type.element) as number;
      }
      return copy;
    }
    default:
      return typeof value === 'number' ? value : refuse(definition, field, 'a number', value);
  }
}

/** Whether a field reads as a `number` that is no entity. */
export function isNumberField({ type }: Field): boolean {
  return /^(f32|f64|[iu](8|16|32))$/.test(type.kind);
}

/** `checkValue` for what is to be added to a field. */
export function checkAmount(definition: Definition, field: Field, amount: unknown): unknown {
  if (isNumberField(field)) return checkValue(definition, field, amount);
  const subject = `${definition.name}.${field.name} has the type ${field.type.kind}`;
  throw new SilvaError('INVALID_VALUE', `${subject}, and increment() adds only to number fields. Use patch().`);
}

/** Checks every value before any is stored, so that a refused call changes nothing. */
export function checkValues(
  definition: Definition,
  values: unknown,
  provisional = 0,
  check: typeof checkValue = checkValue,
): Checked {
  const { name, fields } = definition;
  if (values === undefined) return fields.map(() => undefined);
  if (typeof values !== 'object' || values === null || Array.isArray(values) || ArrayBuffer.isView(values)) {
    throw new SilvaError('INVALID_VALUE', `${name} takes an object of field values, not ${describeValue(values)}.`);
  }
  // An instance, such as a vector class or a live reference, may inherit its fields and have others beside them.
  const plain = (Object.getPrototypeOf(values) ?? Object.prototype) === Object.prototype;
  const unknown = plain ? Object.keys(values).find((key) => !Object.hasOwn(definition.schema, key)) : undefined;
  if (unknown !== undefined) {
    const known = fields.map((field) => field.name).join(', ') || 'none';
    throw new SilvaError('UNKNOWN_FIELD', `${name} has no field ${describeValue(unknown)} (it has ${known}).`);
  }
  return fields.map((field) => {
    const value = plain && !Object.hasOwn(values, field.name) ? undefined : Reflect.get(values, field.name);
    return value === undefined ? undefined : check(definition, field, value, provisional);
  });
}

/** The function that makes a field's default anew for each entity, if it has one and no shared default. */
export function makerOf(field: Field): (() => unknown) | undefined {
  return field.type.kind === 'object' && field.default === undefined ? field.type.make : undefined;
}

/** A field's default, for one entity. It may run a user's function. */
export function defaultOf(field: Field): unknown {
  const make = makerOf(field);
  return make ? make() : field.default;
}

/** Fills the gaps with the definition's defaults. */
export function withDefaults(definition: Definition, checked: Checked, fill: typeof defaultOf = defaultOf): Checked {
  for (let index = 0; index < checked.length; index++) {
    if (checked[index] === undefined) checked[index] = fill(definition.fields[index]);
  }
  return checked;
}

/** What fills an array field that has no value. */
export function zeroElement(field: Field): number | bigint {
  if (field.storage === 'i64' || field.storage === 'u64') return 0n;
  return holdsEntities(field) ? NULL_ENTITY : 0;
}

export function holdsEntities({ type }: Field): boolean {
  return (type.kind === 'array' ? type.element : type).kind === 'entity';
}
