import { expectKey, type Key, SilvaError } from '../../base/src/index.js';

/** Services by class or typed key. It has the calls of `registry.ctx`, for what belongs to no one registry. */
export class Locator {
  readonly #services = new Map<Key<unknown>, unknown>();

  /** Stores a service in place of any other under its key, and returns it. */
  set<Service>(key: Key<Service>, service: NoInfer<Service>): Service {
    this.#services.set(expectKey(key), service);
    return service;
  }

  /** Throws `SERVICE_MISSING` when nothing is set. */
  get<Service>(key: Key<Service>): Service {
    if (this.has(key)) return this.#services.get(key) as Service;
    throw new SilvaError('SERVICE_MISSING', `The locator has no ${key.name}. Call set() first, or use getOrSet().`);
  }

  /** The service, or `undefined`. */
  tryGet<Service>(key: Key<Service>): Service | undefined {
    return this.#services.get(expectKey(key)) as Service | undefined;
  }

  /** The service; if there is none, `initial` is stored first. A function there is called to make the service. */
  getOrSet<Service>(key: Key<Service>, initial: NoInfer<Service> | (() => NoInfer<Service>)): Service {
    if (this.has(key)) return this.get(key);
    return this.set(key, typeof initial === 'function' ? (initial as () => Service)() : initial);
  }

  /** Whether a service is set. */
  has(key: Key<unknown>): boolean {
    return this.#services.has(expectKey(key));
  }

  /** Forgets one service, and returns whether it was set. */
  unset(key: Key<unknown>): boolean {
    return this.#services.delete(expectKey(key));
  }

  /** Forgets the given services; with no keys, all of them. */
  reset(...keys: Key<unknown>[]): void {
    if (keys.length === 0) this.#services.clear();
    for (const key of keys.map(expectKey)) this.#services.delete(key);
  }
}
