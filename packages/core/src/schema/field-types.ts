import { describeValue, SilvaError } from '../../../base/src/index.js';
import type { StorageKind } from '../memory/layout.js';

/** The field types that read as a `number`. */
export type NumberKind = 'f32' | 'f64' | 'i8' | 'u8' | 'i16' | 'u16' | 'i32' | 'u32';

/** A field type that takes no parameters. */
export interface ScalarType<Kind extends StorageKind | 'bool' | 'entity' = StorageKind | 'bool' | 'entity'> {
  readonly kind: Kind;
}

/** The type that `enumOf` makes. */
export interface EnumType<Name extends string = string> {
  readonly kind: 'enum';
  readonly values: readonly Name[];
}

/** The type that `string` makes. */
export interface StringType {
  readonly kind: 'string';
  readonly maxBytes: number;
}

/** The type that `array` makes. */
export interface ArrayType<Kind extends StorageKind | 'entity' = StorageKind | 'entity'> {
  readonly kind: 'array';
  readonly element: ScalarType<Kind>;
  readonly length: number;
}

/** The type that `object` makes. */
export interface ObjectType<Value = unknown> {
  readonly kind: 'object';
  /** Carries the value's type for inference; never present at run time. */
  readonly value?: Value;
  /** @internal Makes a default. JSON leaves a function out, so it is no part of a signature. */
  readonly make?: () => Value;
}

/** Any field type. Tell them apart by `kind`. */
export type FieldType = ScalarType | EnumType | StringType | ArrayType | ObjectType;

/** Field names and their types. */
export type Schema = { readonly [field: string]: FieldType };

/** A 32-bit float. */
export const f32: ScalarType<'f32'> = { kind: 'f32' };
/** A 64-bit float: any JavaScript number. */
export const f64: ScalarType<'f64'> = { kind: 'f64' };
/** A signed 8-bit integer. */
export const i8: ScalarType<'i8'> = { kind: 'i8' };
/** An unsigned 8-bit integer. */
export const u8: ScalarType<'u8'> = { kind: 'u8' };
/** A signed 16-bit integer. */
export const i16: ScalarType<'i16'> = { kind: 'i16' };
/** An unsigned 16-bit integer. */
export const u16: ScalarType<'u16'> = { kind: 'u16' };
/** A signed 32-bit integer. */
export const i32: ScalarType<'i32'> = { kind: 'i32' };
/** An unsigned 32-bit integer. */
export const u32: ScalarType<'u32'> = { kind: 'u32' };
/** A signed 64-bit integer, read as a `bigint`. */
export const i64: ScalarType<'i64'> = { kind: 'i64' };
/** An unsigned 64-bit integer, read as a `bigint`. */
export const u64: ScalarType<'u64'> = { kind: 'u64' };
/** A boolean, stored in one byte. */
export const bool: ScalarType<'bool'> = { kind: 'bool' };
/** An entity's id, `NULL_ENTITY` by default. */
export const entity: ScalarType<'entity'> = { kind: 'entity' };

const MAX_ENUM_VALUES = 65536;
const MAX_LENGTH = 2 ** 28;

export function invalidSchema(message: string): SilvaError {
  return new SilvaError('INVALID_SCHEMA', message);
}

function checkLength(call: string, length: number): number {
  if (Number.isInteger(length) && length >= 1 && length <= MAX_LENGTH) return length;
  throw invalidSchema(`${call}() takes a whole size from 1 to ${MAX_LENGTH}, not ${describeValue(length)}.`);
}

/** One of the given names, stored as its position. The first is the default. */
export function enumOf<const Name extends string>(...values: readonly Name[]): EnumType<Name> {
  const distinct = new Set(values.filter((value) => typeof value === 'string')).size;
  if (distinct === 0 || distinct !== values.length || distinct > MAX_ENUM_VALUES) {
    throw invalidSchema(`enumOf() takes from 1 to ${MAX_ENUM_VALUES} strings, all different.`);
  }
  return { kind: 'enum', values };
}

/** Text of at most `maxBytes` bytes of UTF-8. A longer one is refused, never cut. */
export function string(maxBytes: number): StringType {
  return { kind: 'string', maxBytes: checkLength('string', maxBytes) };
}

/** A fixed number of elements, read as a typed array over the stored ones. */
export function array<Kind extends StorageKind | 'entity'>(element: ScalarType<Kind>, length: number): ArrayType<Kind> {
  if (!/^(f32|f64|[iu](8|16|32|64)|entity)$/.test(element?.kind)) {
    throw invalidSchema('array() takes a number type or entity as its element. For flags, use u8.');
  }
  return { kind: 'array', element, length: checkLength('array', length) };
}

/**
 * Any JavaScript value. It lives on the main thread, so systems that use it run there. The default is `undefined`, or what
 * `make` returns, which is called anew for each entity.
 */
export function object<Value = unknown>(make: () => Value): ObjectType<Value>;
export function object<Value = unknown>(): ObjectType<Value>;
export function object(make?: unknown): ObjectType {
  if (typeof make === 'function') return { kind: 'object', make: make as () => unknown };
  if (Object(make) !== make) return { kind: 'object' };
  throw invalidSchema(
    `object() takes a function that makes the default, such as () => [], not ${describeValue(make)}.`,
  );
}
