const TYPED = 'Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float32 Float64 BigInt64 BigUint64';
const GLOBALS =
  'Object Function Array Math Number Boolean String Symbol BigInt JSON Reflect Atomics Map Set WeakMap WeakSet Date ' +
  'RegExp ArrayBuffer DataView Error RangeError TypeError SyntaxError ReferenceError isFinite isNaN parseInt parseFloat';

let names: Map<unknown, string> | undefined;

const isBuiltIn = (value: unknown): boolean =>
  typeof value === 'function' && /\[native code\]\s*\}\s*$/.test(Function.prototype.toString.call(value));

function collect(): Map<unknown, string> {
  const found = new Map<unknown, string>([[globalThis, 'globalThis']]);
  const add = (value: unknown, name: string): void => {
    if (found.has(value) || (typeof value === 'function' && !isBuiltIn(value))) return;
    found.set(value, name);
    for (const key of Reflect.ownKeys(value as object)) {
      const { value: member, get } = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      const path = `${name}.${typeof key === 'symbol' ? key.description?.replace('Symbol.', '@@') : key}`;
      if (key === 'prototype') add(member, path);
      else if (key !== 'constructor' && isBuiltIn(member ?? get) && !found.has(member ?? get))
        found.set(member ?? get, path);
    }
  };
  for (const name of [...GLOBALS.split(' '), ...TYPED.split(' ').map((kind) => `${kind}Array`)]) {
    if (name in globalThis) add(Reflect.get(globalThis, name), name);
  }
  add(Object.getPrototypeOf(Int8Array), 'TypedArray');
  return found;
}

/** The name that one of the language's own objects or functions has on every thread, such as "Array.prototype.push". */
export function intrinsicName(value: unknown): string | undefined {
  names ??= collect();
  return names.get(value);
}
