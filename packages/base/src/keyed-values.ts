import { refuseSecond } from './arguments.js';
import { expectKey, type Key } from './key.js';

function expectOneKey(call: string, key: unknown, second: unknown, third: unknown): void {
  const isKey = typeof second === 'function' || (second as { kind?: string } | undefined)?.kind === 'key';
  if (isKey) refuseSecond(call, 'key', key, second, third);
}

/** Values by class or typed key. */
export abstract class KeyedValues {
  readonly #values = new Map<Key<unknown>, unknown>();

  /** Stores a value in place of any other under its key, and returns it. */
  set<Value>(key: Key<Value>, value: NoInfer<Value>): Value {
    this.#values.set(expectKey(key), value);
    return value;
  }

  /** Throws when nothing is set. */
  get<Value>(key: Key<Value>): Value {
    if (this.has(key)) return this.#values.get(key) as Value;
    throw this.missingError(key.name);
  }

  /** The value, or `undefined` when nothing is set. */
  tryGet<Value>(key: Key<Value>): Value | undefined {
    return this.#values.get(expectKey(key)) as Value | undefined;
  }

  /** The stored value; if there is none, `initial` is stored first. A function there is called to make the value. */
  getOrSet<Value>(key: Key<Value>, initial: NoInfer<Value> | (() => NoInfer<Value>)): Value {
    if (this.has(key)) return this.get(key);
    return this.set(key, typeof initial === 'function' ? (initial as () => Value)() : initial);
  }

  /** Whether a value is set, even if it is `undefined`. */
  has(key: Key<unknown>): boolean;
  has(key: Key<unknown>, second?: unknown, third?: unknown): boolean {
    expectOneKey('has()', key, second, third);
    return this.#values.has(expectKey(key));
  }

  /** Forgets a value, and returns whether it was set. */
  unset(key: Key<unknown>): boolean;
  unset(key: Key<unknown>, second?: unknown, third?: unknown): boolean {
    expectOneKey('unset()', key, second, third);
    return this.#values.delete(expectKey(key));
  }

  /** @internal */
  protected unsetAll(): void {
    this.#values.clear();
  }

  /** @internal */
  protected abstract missingError(name: string): Error;
}
