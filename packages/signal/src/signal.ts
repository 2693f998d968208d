import { invalid } from '../../base/src/index.js';
import type { Listener } from './listener.js';
import { Sink, Slots } from './sink.js';

/**
 * Calls its listeners in the order connected. One connected during a publish waits for the next, and one disconnected
 * is not called. When a listener throws, the rest still run, and then the first error is rethrown.
 */
export class Signal<Args extends unknown[] = [], Result = void> {
  /** The half to hand out: it connects and disconnects, and cannot publish. */
  readonly sink: Sink<Args, Result>;
  readonly #slots: Slots;

  /** `onSizeChange` runs after each change in the number of listeners, so a source can rest while it has none. */
  constructor(onSizeChange?: (size: number) => void) {
    if (onSizeChange !== undefined && typeof onSizeChange !== 'function') {
      throw invalid('a function as onSizeChange', onSizeChange);
    }
    this.#slots = new Slots(onSizeChange);
    this.sink = new Sink(this.#slots);
  }

  /** The number of listeners. */
  get size(): number {
    return this.#slots.list.length;
  }

  /** Calls every listener with `args`. */
  publish(...args: Args): void {
    this.#call(undefined, undefined, ...args);
  }

  /** @internal Publishes for as long as `holds`, which is asked before each listener but the first. */
  publishWhile(holds: () => boolean, ...args: Args): void {
    this.#call(undefined, holds, ...args);
  }

  /** Publishes, and hands each listener's result to `collector`. Stops as soon as that returns `true`. */
  collect(collector: (result: Result) => unknown, ...args: Args): void {
    if (typeof collector !== 'function') throw invalid('a function as the collector', collector);
    this.#call(collector, undefined, ...args);
  }

  // The arguments are only ever forwarded, which lets the engine pass them on without making an array.
  #call(collector: ((result: Result) => unknown) | undefined, holds: (() => boolean) | undefined, ...args: Args): void {
    const { list } = this.#slots;
    let errors: unknown[] | undefined;
    for (let index = 0, end = list.length; index < end; index++) {
      const slot = list[index];
      const { fn, owner } = slot;
      if (!fn) continue;
      if (holds !== undefined && index > 0 && !holds()) break;
      try {
        if (slot.once) this.#slots.release(slot);
        const result = (fn as Listener<Args, Result>).apply(owner, args);
        if (collector?.(result) === true) break;
      } catch (error) {
        errors ??= [error];
      }
    }
    if (errors) throw errors[0];
  }
}
