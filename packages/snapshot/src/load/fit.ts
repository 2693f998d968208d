import type { Definition, Field, FieldType } from '../../../core/src/index.js';
import { checkValue, STORAGE_BYTES, zeroElement } from '../../../core/src/persistence/index.js';

type NumberType = FieldType & { readonly kind: Field['storage'] };

export function isNumberType(type: FieldType): type is NumberType {
  return Object.hasOwn(STORAGE_BYTES, type.kind);
}

/** The lowest and the highest value of an integer type. */
export function rangeOf(kind: Field['storage']): [bigint, bigint] {
  const count = 1n << BigInt(STORAGE_BYTES[kind] * 8);
  return kind.startsWith('u') ? [0n, count - 1n] : [-count / 2n, count / 2n - 1n];
}

/** A number as a field of this kind takes it, unless storing would change it. Only an `f32` may be told to round. */
export function fitNumber(kind: Field['storage'], value: number | bigint, round: boolean): number | bigint | undefined {
  if (kind === 'f32' || kind === 'f64') {
    const stored = kind === 'f32' ? Math.fround(Number(value)) : Number(value);
    if (typeof value === 'bigint') return Number.isFinite(stored) && BigInt(stored) === value ? stored : undefined;
    return Object.is(stored, value) || (round && Number.isFinite(stored)) ? stored : undefined;
  }
  if (typeof value === 'number' && !Number.isInteger(value)) return undefined;
  const bits = STORAGE_BYTES[kind] * 8;
  const whole = BigInt(value);
  if (whole !== (kind.startsWith('u') ? BigInt.asUintN(bits, whole) : BigInt.asIntN(bits, whole))) return undefined;
  return bits === 64 ? whole : Number(whole);
}

function familyOf(type: FieldType): string {
  if (type.kind === 'array') return `${familyOf(type.element)}[]`;
  if (isNumberType(type)) return 'number';
  return type.kind === 'enum' ? 'string' : type.kind;
}

/** Whether a value of one type can mean the same in the other. */
export function isConvertible(from: FieldType, to: FieldType): boolean {
  return familyOf(from) === familyOf(to);
}

/** A value as `checkValue` returns it, or `undefined` if the field cannot hold it as it is. */
export function fitValue(definition: Definition, field: Field, value: unknown, round: boolean): unknown {
  const { type } = field;
  const adapt = (each: unknown, to: FieldType): unknown => {
    if (!isNumberType(to)) return each;
    return typeof each === 'number' || typeof each === 'bigint' ? fitNumber(to.kind, each, round) : undefined;
  };
  let fitted: unknown;
  if (type.kind === 'array') {
    const given = Object(value) as ArrayLike<unknown>;
    if (!(given.length <= type.length)) return undefined;
    const fill = (field.default as ArrayLike<unknown> | undefined) ?? new Array(type.length).fill(zeroElement(field));
    fitted = Array.from(fill, (filler, n) => (n < given.length ? adapt(given[n], type.element) : filler));
  } else {
    fitted = adapt(value, type);
  }
  try {
    return checkValue(definition, field, fitted);
  } catch {
    return undefined;
  }
}
