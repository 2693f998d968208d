import { invalid } from '../../../base/src/index.js';

export type Class<Instance = unknown> = abstract new (...args: never[]) => Instance;

interface Primitives {
  number: number;
  string: string;
  boolean: boolean;
  bigint: bigint;
  any: unknown;
}

/** What a member or parameter holds: `'number'`, `'string'`, `'boolean'`, `'bigint'`, `'any'` or a class. */
export type ValueType = keyof Primitives | Class;

export type ValueOf<Type> = Type extends keyof Primitives
  ? Primitives[Type]
  : Type extends Class<infer Instance>
    ? Instance
    : never;

export type ValuesOf<Types extends readonly ValueType[]> = { -readonly [N in keyof Types]: ValueOf<Types[N]> };

export function isClass(value: unknown): value is Class {
  return typeof value === 'function' && typeof value.prototype === 'object';
}

export function expectValueType(type: ValueType, role: string): ValueType {
  if (isClass(type) || ['number', 'string', 'boolean', 'bigint', 'any'].includes(type)) return type;
  throw invalid(`'number', 'string', 'boolean', 'bigint', 'any' or a class as ${role}`, type);
}

export function expectParams(params: readonly ValueType[], owner: string): readonly ValueType[] {
  if (!Array.isArray(params)) throw invalid(`an array of types as the parameters of ${owner}`, params);
  return Array.from(params, (type) => expectValueType(type, `a parameter of ${owner}`));
}

export function nameOf(type: ValueType): string {
  return typeof type === 'string' ? type : type.name;
}
