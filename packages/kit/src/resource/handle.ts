import { describeValue, SilvaError } from '../../../base/src/index.js';

/** A counted hold on a resource, which stays alive at least until the handle is released. */
export interface ResourceHandle<Resource, Id = string> {
  /** The id that it was loaded under. */
  readonly id: Id;
  /** The resource. Throws `RESOURCE_RELEASED` after `release`. */
  readonly value: Resource;
  /** How many handles hold this resource, not counting the cache. */
  readonly useCount: number;
  /** Whether this handle has let go. */
  readonly released: boolean;
  /** Another handle to the same resource, to be released separately. */
  clone(): ResourceHandle<Resource, Id>;
  /** Lets go. A second call does nothing. */
  release(): void;
  /** As `release`, for `using`. */
  [Symbol.dispose](): void;
}

/** Where the engine has no Symbol.dispose, esbuild and Babel compile `using` to the registered symbol. */
export function disposeSymbol(): typeof Symbol.dispose {
  return Symbol.dispose ?? Symbol.for('Symbol.dispose');
}

/** One result of the loader, and who holds it. The cache does from the start. */
export class Holding<Resource, Id> {
  /** Whether the loader gave a promise, in which case every `load` of it gives one too. */
  readonly awaited: boolean;
  readonly resource: Resource;
  readonly #id: Id;
  readonly #free: (resource: Resource, id: Id) => void;
  #handles = 0;
  #cached = true;

  constructor(id: Id, resource: Resource, awaited: boolean, free: (resource: Resource, id: Id) => void) {
    this.awaited = awaited;
    this.resource = resource;
    this.#id = id;
    this.#free = free;
  }

  handle(): ResourceHandle<Resource, Id> {
    const holding = this;
    let released = false;
    const held = (): this => {
      if (!released) return this;
      throw new SilvaError(
        'RESOURCE_RELEASED',
        `This handle to ${describeValue(this.#id)} has been released. Load it again, or clone() a handle to keep it.`,
      );
    };
    const release = (): void => {
      if (released) return;
      released = true;
      this.#handles--;
      this.#freeIfUnheld();
    };
    this.#handles++;
    return {
      id: this.#id,
      get value() {
        return held().resource;
      },
      get useCount() {
        return holding.#handles;
      },
      get released() {
        return released;
      },
      clone: () => held().handle(),
      release,
      [disposeSymbol()]: release,
    } as unknown as ResourceHandle<Resource, Id>;
  }

  /** The cache lets go. */
  evict(): void {
    this.#cached = false;
    this.#freeIfUnheld();
  }

  #freeIfUnheld(): void {
    if (this.#cached || this.#handles > 0) return;
    try {
      this.#free(this.resource, this.#id);
    } catch (cause) {
      throw resourceFailed('Freeing', this.#id, cause);
    }
  }
}

export function resourceFailed(action: string, id: unknown, cause: unknown): SilvaError {
  const detail = cause instanceof Error ? ` (${cause.message})` : '';
  const message = `${action} ${describeValue(id)} failed${detail}. See this error's cause.`;
  return new SilvaError('RESOURCE_FAILED', message, { cause });
}
