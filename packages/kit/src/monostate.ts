import { describeValue, SilvaError } from '../../base/src/index.js';
import { expectString } from './arguments.js';

// Copies of the library have only the global object, registered symbols and strings in common.
function sharedValues(): Map<string, unknown> {
  const slot = Symbol.for('silva-ecs.monostate');
  if (!(slot in globalThis)) Object.defineProperty(globalThis, slot, { value: new Map() });
  return Reflect.get(globalThis, slot);
}

/**
 * Program-wide configuration. Every instance on a thread, from any copy of the library, reads and writes one store.
 * `Settings` gives the keys and their types.
 */
export class Monostate<Settings extends object = Record<string, unknown>> {
  readonly #values = sharedValues();

  /** Stores a value in place of any other under its key, and returns it. */
  set<Name extends keyof Settings & string>(key: Name, value: Settings[Name]): Settings[Name] {
    this.#values.set(expectString(key, 'the key'), value);
    return value;
  }

  /** Throws `SETTING_MISSING` when nothing is set. */
  get<Name extends keyof Settings & string>(key: Name): Settings[Name] {
    if (this.has(key)) return this.#values.get(key) as Settings[Name];
    throw new SilvaError('SETTING_MISSING', `${describeValue(key)} is not set. Call set() first, or use tryGet().`);
  }

  /** The value, or `undefined`. */
  tryGet<Name extends keyof Settings & string>(key: Name): Settings[Name] | undefined {
    return this.has(key) ? this.get(key) : undefined;
  }

  /** The value; if there is none, `initial` is stored first. A function there is called to make the value. */
  getOrSet<Name extends keyof Settings & string>(
    key: Name,
    initial: Settings[Name] | (() => Settings[Name]),
  ): Settings[Name] {
    if (this.has(key)) return this.get(key);
    return this.set(key, typeof initial === 'function' ? (initial as () => Settings[Name])() : initial);
  }

  /** Whether a value is set. */
  has(key: keyof Settings & string): boolean {
    return this.#values.has(expectString(key, 'the key'));
  }

  /** Forgets a value, and returns whether it was set. */
  unset(key: keyof Settings & string): boolean {
    return this.#values.delete(expectString(key, 'the key'));
  }
}
