import type { Definition, FieldType } from '../../../core/src/index.js';
import type { Class, ValueType } from './value-type.js';

/** Free-form notes for tools, such as a tooltip or a range. The library does not read them. */
export type Props = Readonly<Record<string, unknown>>;

/** One way to construct a type. */
export interface MetaConstructor {
  /** The types of its arguments; `undefined` if it takes any. */
  readonly params: readonly ValueType[] | undefined;
  /** Its free-form properties. */
  readonly props: Props;
  /** @internal */
  readonly make: (...args: unknown[]) => unknown;
}

/** A data member. */
export interface MetaData {
  /** What `get` and `set` know it by. */
  readonly name: string;
  /** The type as registered; for a schema's field, its field type. */
  readonly type: ValueType | FieldType;
  /** Whether `set` is refused. */
  readonly readonly: boolean;
  /** Whether it belongs to the class, and needs no instance. */
  readonly static: boolean;
  /** Its free-form properties. */
  readonly props: Props;
  /** @internal */
  readonly read: (instance: unknown) => unknown;
  /** @internal */
  readonly write: (instance: unknown, value: unknown) => void;
}

/** A method, or one of its overloads. */
export interface MetaMethod {
  /** What `invoke` knows it by. */
  readonly name: string;
  /** The types of its arguments; `undefined` if it takes any. */
  readonly params: readonly ValueType[] | undefined;
  /** Whether it belongs to the class, and needs no instance. */
  readonly static: boolean;
  /** Its free-form properties. */
  readonly props: Props;
  /** @internal */
  readonly call: (instance: unknown, ...args: unknown[]) => unknown;
}

/** @internal What has been registered for one type, without what it inherits. Any copy of the library may read it. */
export interface Declaration {
  readonly name: string;
  readonly target: Class | Definition;
  readonly constructors: MetaConstructor[];
  readonly data: Map<string, MetaData>;
  readonly methods: MetaMethod[];
  readonly bases: Set<Class>;
  readonly conversions: Map<ValueType, (instance: unknown) => unknown>;
  props: Props;
}

/** @internal */
export function declare(name: string, target: Class | Definition): Declaration {
  const members = { constructors: [], data: new Map(), methods: [] };
  return { name, target, ...members, bases: new Set(), conversions: new Map(), props: {} };
}

/** @internal */
export function sameParams(a: MetaMethod['params'], b: MetaMethod['params']): boolean {
  return a && b ? a.length === b.length && a.every((type, n) => type === b[n]) : a === b;
}
