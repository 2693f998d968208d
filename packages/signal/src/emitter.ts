import { invalid } from '../../base/src/index.js';
import type { Listener } from './listener.js';
import { Signal } from './signal.js';
import type { Connection, Sink } from './sink.js';

function checkName(name: unknown): void {
  if (typeof name !== 'string' && typeof name !== 'symbol' && typeof name !== 'number') {
    throw invalid("a string, symbol or number as the event's name", name);
  }
}

/**
 * A base class for objects that announce events by name. `Events` maps each name to its listeners' arguments, as in
 * `{ progress: [percent: number]; done: [] }`. Each name behaves as a `Signal` does.
 */
export class Emitter<Events extends Record<keyof Events, unknown[]> = Record<PropertyKey, unknown[]>> {
  /** Holds only names that have listeners, so names made at run time do not pile up. */
  readonly #signals = new Map<keyof Events, Signal<Events[keyof Events]>>();

  /** Connects `fn`, to be called with `owner` as `this`. */
  on<Name extends keyof Events, Owner extends object | undefined = undefined>(
    name: Name,
    fn: Listener<Events[Name], void, Owner>,
    owner?: Owner,
  ): Connection {
    return this.#sink(name).connect(fn, owner);
  }

  /** Connects `fn` for one call. */
  once<Name extends keyof Events, Owner extends object | undefined = undefined>(
    name: Name,
    fn: Listener<Events[Name], void, Owner>,
    owner?: Owner,
  ): Connection {
    return this.#sink(name).once(fn, owner);
  }

  /** Disconnects one pair; without `fn`, every listener of the name; without arguments, every listener. */
  off<Name extends keyof Events>(
    ...args: [] | [name: Name] | [name: Name, fn: Listener<Events[Name], void, never>, owner?: object]
  ): void {
    // Arguments are counted so that one undefined by mistake is refused, and does not disconnect other listeners.
    if (args.length === 0) for (const signal of this.#signals.values()) signal.sink.clear();
    else if (args.length === 1) this.#sink(args[0]).clear();
    else this.#sink(args[0]).disconnect(args[1], args[2]);
  }

  /** Calls the name's listeners with `args`. */
  publish<Name extends keyof Events>(name: Name, ...args: Events[Name]): void {
    checkName(name);
    this.#signals.get(name)?.publish(...args);
  }

  #sink<Name extends keyof Events>(name: Name): Sink<Events[Name]> {
    checkName(name);
    const signals = this.#signals;
    const signal: Signal<Events[keyof Events]> =
      signals.get(name) ?? new Signal((size) => (size > 0 ? signals.set(name, signal) : signals.delete(name)));
    return signal.sink as unknown as Sink<Events[Name]>;
  }
}
