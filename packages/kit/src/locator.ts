import { expectKey, type Key, KeyedValues, SilvaError } from '../../base/src/index.js';

/** Services by class or typed key. It has the calls of `registry.ctx`, for what belongs to no one registry. */
export class Locator extends KeyedValues {
  /** Forgets the given services; with no keys, all of them. */
  reset(...keys: Key<unknown>[]): void {
    if (keys.length === 0) this.unsetAll();
    for (const key of keys.map(expectKey)) this.unset(key);
  }

  /** @internal */
  protected missingError(name: string): Error {
    return new SilvaError('SERVICE_MISSING', `The locator has no ${name}. Call set() first, or use getOrSet().`);
  }
}
