import type { Component, Definition } from './definition.js';
import type { Entity, EntityLike } from './entity.js';
import type {
  ArrayType,
  EnumType,
  FieldType,
  NumberKind,
  ObjectType,
  ScalarType,
  Schema,
  StringType,
} from './field-types.js';

/** A `Float64Array` whose elements are entity ids. */
export interface EntityArray extends Float64Array {
  [index: number]: Entity;
}

interface Arrays {
  f32: Float32Array;
  f64: Float64Array;
  i8: Int8Array;
  u8: Uint8Array;
  i16: Int16Array;
  u16: Uint16Array;
  i32: Int32Array;
  u32: Uint32Array;
  i64: BigInt64Array;
  u64: BigUint64Array;
  bool: Uint8Array;
  entity: EntityArray;
}

type ScalarValue<Kind> = Kind extends 'bool'
  ? boolean
  : Kind extends 'entity'
    ? Entity
    : Kind extends 'i64' | 'u64'
      ? bigint
      : number;

type ValueOf<Type extends FieldType> =
  Type extends ScalarType<infer Kind>
    ? ScalarValue<Kind>
    : Type extends EnumType<infer Name>
      ? Name
      : Type extends StringType
        ? string
        : Type extends ArrayType<infer Kind>
          ? Arrays[Kind]
          : Type extends ObjectType<infer Value>
            ? Value
            : never;

type InputOf<Type extends FieldType> =
  Type extends ScalarType<'entity'>
    ? EntityLike
    : Type extends ArrayType<infer Kind>
      ? ArrayLike<Kind extends 'entity' ? EntityLike : ScalarValue<Kind>>
      : ValueOf<Type>;

type ColumnOf<Type extends FieldType> =
  Type extends ScalarType<infer Kind>
    ? Arrays[Kind]
    : Type extends ArrayType<infer Kind>
      ? Arrays[Kind]
      : Uint8Array | Uint16Array;

type ColumnNames<S extends Schema> = {
  [K in keyof S]: S[K] extends StringType | { kind: 'object' } ? never : K;
}[keyof S];

/** A component's fields, to read and assign. */
export type Ref<S extends Schema> = { -readonly [K in keyof S]: ValueOf<S[K]> };

/** A component's fields, to read. */
export type ReadonlyRef<S extends Schema> = {
  readonly [K in keyof S]: S[K] extends ArrayType ? Readonly<ValueOf<S[K]>> : ValueOf<S[K]>;
};

/** Values for some of a schema's fields. */
export type Values<S extends Schema> = keyof S extends never
  ? { readonly [field: string]: never }
  : { readonly [K in keyof S]?: InputOf<S[K]> };

/** A spawner's arguments: optional values for each of the definitions that has fields. */
type SpawnValues<List extends readonly Definition[]> = List extends readonly [
  infer First extends Definition,
  ...infer Rest extends readonly Definition[],
]
  ? keyof First['schema'] extends never
    ? SpawnValues<Rest>
    : [Values<First['schema']>?, ...SpawnValues<Rest>]
  : List extends readonly []
    ? []
    : (object | undefined)[];

/** What `registry.spawner` returns for a list of components, as in `Spawner<[typeof Position, typeof Bullet]>`. */
export type Spawner<Components extends readonly Component[] = readonly Component[]> = (
  ...values: SpawnValues<Components>
) => Entity;

/** What to add to some of a schema's number fields. */
export type Amounts<S extends Schema> = keyof S extends never
  ? { readonly [field: string]: never }
  : { readonly [K in keyof S]?: S[K] extends ScalarType<NumberKind> ? number : never };

/** The names of a schema's number fields. */
export type NumberFields<S extends Schema> = string extends keyof S
  ? string
  : { [K in keyof S]: S[K] extends ScalarType<NumberKind> ? K : never }[keyof S] & string;

/** One page of a component, as a typed array a field. `string` and `object` fields have none. */
export type Columns<S extends Schema> = { readonly [K in ColumnNames<S>]: ColumnOf<S[K]> };

/** One page of a component, to read. */
export type ReadonlyColumns<S extends Schema> = { readonly [K in ColumnNames<S>]: Readonly<ColumnOf<S[K]>> };

/** The type of a definition's value: `Infer<typeof Position>` is `{ x: number; y: number }`. */
export type Infer<D extends Definition> = Ref<D['schema']>;
