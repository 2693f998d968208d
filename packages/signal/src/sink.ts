/// <reference lib="esnext.disposable" preserve="true" />

import { invalid, SilvaError } from '../../base/src/index.js';
import { checkListener, checkOwner, type Listener } from './listener.js';

/** One listener's place in a signal. */
export interface Connection {
  /** Disconnects the listener. Does nothing once it is gone, even if the same pair has been connected anew. */
  release(): void;
  /** The same as `release`, for `using`. */
  [Symbol.dispose](): void;
}

/** @internal A connected pair. */
interface Slot {
  /** Cleared on disconnection, which is how a publish in progress knows to pass over it. */
  fn: object | undefined;
  owner: object | undefined;
  once: boolean;
}

/** @internal What a signal shares with its sinks. */
export class Slots {
  // A publish walks the array that it found, up to the length that it found. So an array may be appended to, and any
  // other change replaces it.
  list: Slot[] = [];

  constructor(readonly onSizeChange?: (size: number) => void) {}

  remove(matches: (slot: Slot) => boolean): void {
    const { list } = this;
    for (const slot of list) if (matches(slot)) slot.fn = slot.owner = undefined;
    this.list = list.filter((slot) => slot.fn);
    if (this.list.length < list.length) this.onSizeChange?.(this.list.length);
  }

  release(slot: Slot): void {
    this.remove((other) => other === slot);
  }
}

/** The half of a signal that manages listeners and cannot publish. Each call takes time linear in their number. */
export class Sink<Args extends unknown[] = [], Result = void> {
  readonly #slots: Slots;
  readonly #goesBefore?: (slot: Slot) => boolean;

  /** @internal */
  constructor(slots: Slots, goesBefore?: (slot: Slot) => boolean) {
    this.#slots = slots;
    this.#goesBefore = goesBefore;
  }

  /** Whether the signal has no listeners. */
  get empty(): boolean {
    return this.#slots.list.length === 0;
  }

  /** Connects `fn`, to be called with `owner` as `this`. A pair that is already connected keeps its one place. */
  connect<Owner extends object | undefined = undefined>(fn: Listener<Args, Result, Owner>, owner?: Owner): Connection {
    return this.#add(fn, owner, false);
  }

  /** Connects `fn` for one call. A pair that `connect` also holds stays connected. */
  once<Owner extends object | undefined = undefined>(fn: Listener<Args, Result, Owner>, owner?: Owner): Connection {
    return this.#add(fn, owner, true);
  }

  /** Disconnects exactly this pair, if it is connected. */
  disconnect(fn: Listener<Args, Result, never>, owner?: object): void {
    checkListener(fn, owner);
    this.#slots.remove((slot) => slot.fn === fn && slot.owner === owner);
  }

  /** Disconnects every listener that was connected with this owner. */
  disconnectOwner(owner: object): void {
    checkOwner(owner);
    this.#slots.remove((slot) => slot.owner === owner);
  }

  /** Disconnects every listener. */
  clear(): void;
  clear(stray?: unknown): void {
    // As a callback it may be passed anything, but one of its own listeners shows that only that one was meant.
    if (stray !== undefined && this.#slots.list.some((slot) => slot.fn === stray))
      throw new SilvaError('INVALID_ARGUMENT', 'clear() removes every listener. To remove one, use disconnect().');
    this.#slots.remove(() => true);
  }

  /**
   * A sink that connects ahead of the first listener with this function or owner, or last while there is none.
   * Given both, it connects ahead of that pair. Without an argument, it connects ahead of all.
   */
  before(fn: Listener<Args, Result, never>, owner: object | undefined): Sink<Args, Result>;
  before(fnOrOwner?: object): Sink<Args, Result>;
  before(fnOrOwner?: object, ...rest: (object | undefined)[]): Sink<Args, Result> {
    const [owner] = rest;
    const isOwnerless = rest.length === 1 && owner === undefined && typeof fnOrOwner === 'function';
    if (isOwnerless || Object(owner) === owner) {
      checkListener(fnOrOwner, owner);
      return new Sink(this.#slots, (slot) => slot.fn === fnOrOwner && slot.owner === owner);
    }
    if (fnOrOwner !== undefined && Object(fnOrOwner) !== fnOrOwner) throw invalid('a listener or an owner', fnOrOwner);
    return new Sink(this.#slots, (slot) => !fnOrOwner || slot.fn === fnOrOwner || slot.owner === fnOrOwner);
  }

  #add(fn: Listener<Args, Result, never>, owner: object | undefined, once: boolean): Connection {
    checkListener(fn, owner);
    const slots = this.#slots;
    const { list } = slots;
    const held = list.find((slot) => slot.fn === fn && slot.owner === owner);
    const slot = held ?? { fn, owner, once };
    slot.once &&= once;
    if (!held) {
      const index = this.#goesBefore ? list.findIndex(this.#goesBefore) : -1;
      if (index < 0) list.push(slot);
      else slots.list = [...list.slice(0, index), slot, ...list.slice(index)];
      slots.onSizeChange?.(slots.list.length);
    }
    const release = (): void => slots.release(slot);
    // Where the engine has no Symbol.dispose, esbuild and Babel compile `using` to the registered symbol.
    return { release, [Symbol.dispose ?? Symbol.for('Symbol.dispose')]: release } as unknown as Connection;
  }
}
