import { describeValue, SilvaError } from './error.js';

/** Names a value of type `Value` in a store such as `registry.ctx`. Each key is distinct, whatever its name. */
export interface TypedKey<Value> {
  readonly kind: 'key';
  readonly name: string;
  /** Carries the value's type for inference; never present at run time. */
  readonly valueType?: Value;
}

/** A class, standing for one of its instances, or a typed key. */
export type Key<Value> = (abstract new (...args: never[]) => Value) | TypedKey<Value>;

/** Makes a key for a value that has no class of its own. The name appears in error messages. */
export function typedKey<Value>(name: string): TypedKey<Value> {
  return { kind: 'key', name };
}

export function expectKey<K extends Key<unknown>>(key: K): K {
  if (typeof key === 'function' || key?.kind === 'key') return key;
  throw new SilvaError('INVALID_ARGUMENT', `A key is a class or what typedKey() returns, not ${describeValue(key)}.`);
}
