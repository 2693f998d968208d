import { invalid, refuseSecond, SilvaError } from '../../base/src/index.js';
import { Signal } from './signal.js';
import type { Sink } from './sink.js';

/** What a dispatcher needs of the definition that `event(name, schema)` returns. */
interface EventDefinition<Value> {
  readonly kind: 'event';
  readonly name: string;
  /** Carries the value's type. It is never set. */
  readonly payload?: Value;
  /** @internal */
  readonly signature: string;
}

/** Names a type of event whose listeners receive a `Value`: a class, or what `event(name, schema)` returns. */
export type EventKey<Value = unknown> = EventDefinition<Value> | (abstract new (...args: never) => Value);

interface Channel {
  readonly signal: Signal<[unknown]>;
  /** Absent for a class. */
  readonly signature?: string;
}

function expectOneType(call: string, type: unknown, second: unknown, third: unknown): void {
  const isType = typeof second === 'function' || (second as EventDefinition<unknown> | undefined)?.kind === 'event';
  if (isType) refuseSecond(call, 'type of event', type, second, third);
}

/** Routes events to listeners by type, at once or from a queue. */
export class Dispatcher {
  /** By class, or by a definition's name. */
  readonly #channels = new Map<unknown, Channel>();
  // The queue is two parallel arrays. An event that is delivered or dropped leaves a hole, and holes close only when
  // no update is running, so a listener may call anything without moving the events under its caller.
  readonly #queued: (Channel | undefined)[] = [];
  readonly #values: unknown[] = [];
  #updates = 0;
  /** Events come in runs of one type, which this spares a search of the map. */
  #lastType: EventKey | undefined = undefined;
  #lastChannel: Channel | undefined = undefined;

  /** Where listeners of this type connect. */
  sink<Value>(type: EventKey<Value>): Sink<[event: Value]>;
  sink<Value>(type: EventKey<Value>, second?: unknown, third?: unknown): Sink<[event: Value]> {
    expectOneType('sink()', type, second, third);
    return this.#channel(type).signal.sink as Sink<[Value]>;
  }

  /** Delivers `value` now, ahead of anything queued. */
  trigger<Value>(type: EventKey<Value>, value: NoInfer<Value>): void {
    this.#channel(type).signal.publish(value);
  }

  /** Keeps `value`, uncopied, until the next `update`. */
  enqueue<Value>(type: EventKey<Value>, value: NoInfer<Value>): void {
    this.#queued.push(this.#channel(type));
    this.#values.push(value);
  }

  /**
   * Delivers the queued events, or those of one type, in the order enqueued. What listeners enqueue meanwhile waits
   * for the next update. When a listener throws, the rest are still delivered, and then the first error is rethrown.
   */
  update(type?: EventKey): void;
  update(type?: EventKey, second?: unknown, third?: unknown): void {
    expectOneType('update()', type, second, third);
    this.#take(type, true);
  }

  /** Drops the queued events, or those of one type. Listeners stay connected. */
  clear(type?: EventKey): void;
  clear(type?: EventKey, second?: unknown, third?: unknown): void {
    expectOneType('clear()', type, second, third);
    this.#take(type, false);
  }

  /** How many events are queued, in all or of one type. Takes time linear in the queue's length. */
  pending(type?: EventKey): number;
  pending(type?: EventKey, second?: unknown, third?: unknown): number {
    expectOneType('pending()', type, second, third);
    const only = type === undefined ? type : this.#channel(type);
    return this.#queued.filter((channel) => channel && (!only || channel === only)).length;
  }

  #take(type: EventKey | undefined, deliver: boolean): void {
    const only = type === undefined ? type : this.#channel(type);
    const queued = this.#queued;
    const values = this.#values;
    let errors: unknown[] | undefined;
    this.#updates++;
    for (let index = 0, end = queued.length; index < end; index++) {
      const channel = queued[index];
      if (!channel || (only && channel !== only)) continue;
      queued[index] = undefined;
      try {
        if (deliver) channel.signal.publish(values[index]);
      } catch (error) {
        errors ??= [error];
      }
    }
    if (--this.#updates === 0 && queued.length > 0) {
      let kept = 0;
      for (let index = 0; index < queued.length; index++) {
        if (!queued[index]) continue;
        queued[kept] = queued[index];
        values[kept++] = values[index];
      }
      queued.length = values.length = kept;
    }
    if (errors) throw errors[0];
  }

  #channel(type: EventKey): Channel {
    if (type !== this.#lastType || this.#lastChannel === undefined) {
      this.#lastChannel = this.#find(type);
      this.#lastType = type;
    }
    return this.#lastChannel;
  }

  #find(type: EventKey): Channel {
    let key: unknown = type;
    let signature: string | undefined;
    if (typeof type !== 'function') {
      if (type?.kind !== 'event') throw invalid('a class or what event() returns as the event type', type);
      key = type.name;
      signature = type.signature;
    }
    let channel = this.#channels.get(key);
    if (!channel) {
      channel = { signal: new Signal(), signature };
      this.#channels.set(key, channel);
    } else if (channel.signature !== signature) {
      throw new SilvaError(
        'SCHEMA_CONFLICT',
        `The event ${key} has two schemas: ${channel.signature} and ${signature}. Rename one, or share one definition.`,
      );
    }
    return channel;
  }
}
