import type { AnyNode } from 'acorn';
import { isNative, parseFunction, soleResult } from '../../../source/src/index.js';
import type { Cell } from '../ir/node.js';

const STORAGES: Readonly<Record<string, Cell['storage']>> = {
  Float32Array: 'f32',
  Float64Array: 'f64',
  Int8Array: 'i8',
  Uint8Array: 'u8',
  Int16Array: 'i16',
  Uint16Array: 'u16',
  Int32Array: 'i32',
  Uint32Array: 'u32',
};

export const isObject = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);

export const isDefinition = (value: object): boolean => Object.hasOwn(value, 'signature') && Object.isFrozen(value);

export const storageNamed = (name: string): Cell['storage'] | undefined =>
  Object.hasOwn(STORAGES, name) ? STORAGES[name] : undefined;

/** 'Array', a typed array's class, or '' for any other object. */
export function listKind(value: unknown): string {
  if (Array.isArray(value)) return 'Array';
  return (ArrayBuffer.isView(value) && (value as Float32Array)[Symbol.toStringTag]) || '';
}

/** The object itself or the first of its prototypes that has a property. */
export function holderOf(object: object, key: string): object | undefined {
  let holder: object | null = object;
  while (holder !== null && !Object.hasOwn(holder, key)) holder = Object.getPrototypeOf(holder);
  return holder ?? undefined;
}

export function descriptorOf(object: object, key: string): PropertyDescriptor | undefined {
  const holder = holderOf(object, key);
  return holder && Object.getOwnPropertyDescriptor(holder, key);
}

/** Whether a property is the same all through a run, so that reading it once will do. */
export function readsAsData(object: object, key: string): boolean {
  const { get } = descriptorOf(object, key) ?? {};
  if (get === undefined || isNative(get)) return true;
  // Bundlers give a module's exports getters, which only return its variables.
  const tag = Object.getOwnPropertyDescriptor(object, Symbol.toStringTag)?.value;
  if (tag === 'Module' || Object.hasOwn(object, '__esModule')) return true;
  const parsed = parseFunction(get);
  if (typeof parsed === 'string' || parsed.tree.type !== 'ArrowFunctionExpression') return false;
  return soleResult(parsed.tree as AnyNode)?.type === 'Identifier';
}

/** Whether assigning a property only stores the value. */
export function writesAsData(object: object, key: string): boolean {
  const descriptor = descriptorOf(object, key);
  if (descriptor && !descriptor.writable) return false;
  return Object.hasOwn(object, key) || Object.isExtensible(object);
}
