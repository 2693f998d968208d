import { checkOptions, describeValue, expectFunction, invalid, SilvaError } from '../../../base/src/index.js';
import { expectOptionalFunction, isThenable } from '../arguments.js';
import { disposeSymbol, Holding, type ResourceHandle, resourceFailed } from './handle.js';

/** What `new ResourceCache` takes after its loader. */
export interface ResourceCacheOptions<Resource, Id = string> {
  /** Runs once the cache and the last handle have let go. By default, the resource's own `Symbol.dispose`, if any. */
  free?(resource: Resource, id: Id): void;
}

/** A handle if the loader gives a resource, and a promise of one if it gives a promise. `any` counts as a resource. */
type Loading<Result, Id> = unknown extends Result
  ? ResourceHandle<Result, Id>
  : Result extends PromiseLike<unknown>
    ? Promise<ResourceHandle<Awaited<Result>, Id>>
    : ResourceHandle<Result, Id>;

interface Waiter<Resource, Id> {
  resolve(handle: ResourceHandle<Resource, Id>): void;
  reject(error: unknown): void;
}

function disposeOf(resource: unknown): void {
  (resource as Partial<Disposable> | undefined)?.[disposeSymbol()]?.();
}

/** Resources by id, each loaded once. `Result` is what the loader returns: a resource, or a promise of one. */
export class ResourceCache<Result, Id extends string | number = string, Args extends unknown[] = []> {
  readonly #loader: (id: Id, ...args: Args) => Result;
  readonly #free: (resource: Awaited<Result>, id: Id) => void;
  readonly #loaded = new Map<Id, Holding<Awaited<Result>, Id>>();
  /** The callers of the one load an id whose result will be cached. */
  readonly #pending = new Map<Id, Waiter<Awaited<Result>, Id>[]>();
  /** The ids whose loader is on the stack. */
  readonly #calling = new Set<Id>();

  constructor(loader: (id: Id, ...args: Args) => Result, options: ResourceCacheOptions<Awaited<Result>, Id> = {}) {
    expectFunction(loader, 'ResourceCache');
    expectOptionalFunction(checkOptions('ResourceCache', options, ['free']).free, 'The option free');
    this.#loader = loader;
    this.#free = options.free ?? disposeOf;
  }

  /** How many resources are cached. Loads in flight do not count. */
  get size(): number {
    return this.#loaded.size;
  }

  /** A new handle. The loader runs, with `args`, only if the resource is neither cached nor on its way. */
  load(id: Id, ...args: Args): Loading<Result, Id> {
    const holding = this.#loaded.get(id);
    if (holding) return (holding.awaited ? Promise.resolve(holding.handle()) : holding.handle()) as Loading<Result, Id>;
    const waiters = this.#pending.get(id);
    return waiters ? this.#wait(waiters) : this.reload(id, ...args);
  }

  /** Runs the loader again. The old resource stays cached until that succeeds, and its handles keep it afterwards. */
  reload(id: Id, ...args: Args): Loading<Result, Id> {
    const result = this.#callLoader(id, args);
    if (!isThenable(result)) {
      const holding = new Holding(id, result as Awaited<Result>, false, this.#free);
      // Taken first, because freeing the old resource runs code that may discard the new one.
      const handle = holding.handle();
      this.#install(id, holding, [handle]);
      return handle as Loading<Result, Id>;
    }
    const waiters: Waiter<Awaited<Result>, Id>[] = [];
    this.#pending.set(id, waiters);
    Promise.resolve(result)
      .then(
        (resource) => this.#deliver(id, resource as Awaited<Result>, waiters),
        (cause) => {
          if (this.#pending.get(id) === waiters) this.#pending.delete(id);
          throw resourceFailed('Loading', id, cause);
        },
      )
      .catch((error) => {
        for (const waiter of waiters) waiter.reject(error);
      });
    return this.#wait(waiters);
  }

  /** A new handle to a cached resource, at once. Throws `RESOURCE_MISSING` if there is none. */
  get(id: Id): ResourceHandle<Awaited<Result>, Id> {
    const handle = this.tryGet(id);
    if (handle) return handle;
    const why = this.isLoading(id) ? 'is still loading. Wait for load()' : 'is not cached. Call load() first';
    throw new SilvaError('RESOURCE_MISSING', `${describeValue(id)} ${why}, or use tryGet().`);
  }

  /** A new handle to a cached resource, or `undefined`. */
  tryGet(id: Id): ResourceHandle<Awaited<Result>, Id> | undefined {
    return this.#loaded.get(id)?.handle();
  }

  /** Whether the resource is loaded and cached. */
  contains(id: Id): boolean {
    return this.#loaded.has(id);
  }

  /** Whether a load or reload is on its way to the cache. */
  isLoading(id: Id): boolean {
    return this.#pending.has(id);
  }

  /** Lets go of a resource, and returns whether it was cached or loading. A load in flight serves its callers only. */
  discard(id: Id): boolean {
    const holding = this.#loaded.get(id);
    const wasLoading = this.#pending.delete(id);
    this.#loaded.delete(id);
    holding?.evict();
    return wasLoading || holding !== undefined;
  }

  /** Discards everything. If `free` throws, the rest are still freed, and then the first error is thrown. */
  clear(): void {
    const holdings = [...this.#loaded.values()];
    const errors: unknown[] = [];
    this.#loaded.clear();
    this.#pending.clear();
    for (const holding of holdings) {
      try {
        holding.evict();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }

  /** The cached resources with their ids, oldest first. It takes no handles. */
  *[Symbol.iterator](): IterableIterator<[id: Id, resource: Awaited<Result>]> {
    for (const [id, holding] of this.#loaded) yield [id, holding.resource];
  }

  #callLoader(id: Id, args: Args): Result {
    if (typeof id !== 'string' && typeof id !== 'number') throw invalid('a string or a number as the id', id);
    if (this.#calling.has(id)) {
      const path = [...this.#calling, id].map(describeValue).join(' -> ');
      throw new SilvaError('RESOURCE_CYCLE', `A resource needs itself to load: ${path}. Break the cycle.`);
    }
    this.#calling.add(id);
    try {
      return this.#loader(id, ...args);
    } catch (cause) {
      throw resourceFailed('Loading', id, cause);
    } finally {
      this.#calling.delete(id);
    }
  }

  #wait(waiters: Waiter<Awaited<Result>, Id>[]): Loading<Result, Id> {
    return new Promise((resolve, reject) => waiters.push({ resolve, reject })) as Loading<Result, Id>;
  }

  /** Every waiter's handle is counted here, so that the first to resume cannot free it under the others. */
  #deliver(id: Id, resource: Awaited<Result>, waiters: Waiter<Awaited<Result>, Id>[]): void {
    const holding = new Holding(id, resource, true, this.#free);
    const handles = waiters.map(() => holding.handle());
    if (this.#pending.get(id) === waiters) this.#install(id, holding, handles);
    else holding.evict();
    for (const [n, waiter] of waiters.entries()) waiter.resolve(handles[n]);
  }

  /** If freeing the old resource throws, nobody receives `handles`, so they are released. */
  #install(id: Id, holding: Holding<Awaited<Result>, Id>, handles: { release(): void }[]): void {
    const old = this.#loaded.get(id);
    this.#pending.delete(id);
    this.#loaded.set(id, holding);
    try {
      old?.evict();
    } catch (error) {
      for (const handle of handles) handle.release();
      throw error;
    }
  }
}
