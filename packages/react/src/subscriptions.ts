import type { Internals, Watcher } from '../../core/src/internal.js';

/** Something in a registry that a hook shows. */
export interface Source<Value = unknown> {
  /** What it was when it was last looked at. It is the same object until something in it changes. */
  readonly value: Value;
  /** Looks again. It takes no notice of the registry's lock, and allocates only if something has changed. */
  refresh(): void;
}

interface Subscription {
  readonly source: Source;
  readonly notify: () => void;
  /** The value that it was last told of. */
  told: unknown;
  position: number;
}

/**
 * Compares each mounted hook's value with the registry's when a frame ends, and after code outside a frame has used the
 * registry. Systems record nothing for it, so a hook costs them nothing however many entities they write.
 */
export class Subscriptions implements Watcher {
  private readonly internals: Internals;
  private readonly list: Subscription[] = [];
  private scheduled = false;

  private constructor(internals: Internals) {
    this.internals = internals;
  }

  static of(internals: Internals): Subscriptions {
    const { space } = internals.world;
    space.watcher ??= new Subscriptions(internals);
    return space.watcher as Subscriptions;
  }

  /** A source's value. While a frame runs it stays as it was, so that one render sees one moment. */
  read<Value>(source: Source<Value>): Value {
    if (!this.internals.scheduler.frame.running) source.refresh();
    return source.value;
  }

  /** Returns the function that ends the subscription. */
  add(source: Source, notify: () => void): () => void {
    const { list } = this;
    const subscription = { source, notify, told: source.value, position: list.length };
    list.push(subscription);
    // A comparison that is due would take the watch for a sign that it had been made already. It renews the watch itself.
    if (!this.scheduled && !this.internals.scheduler.frame.running) this.internals.world.space.watch();
    return () => {
      if (list[subscription.position] !== subscription) return;
      const last = list.pop() as Subscription;
      if (last !== subscription) list[subscription.position] = Object.assign(last, { position: subscription.position });
    };
  }

  /** The call has yet to do its work, and more may follow, so the comparison waits until the caller has finished. */
  used(): void {
    if (this.scheduled || this.list.length === 0) return;
    this.scheduled = true;
    queueMicrotask(this.afterUse);
  }

  frameEnded(): void {
    const { list } = this;
    if (list.length > 0) this.internals.world.space.watch();
    // Backwards, because a render that `notify` causes at once may end subscriptions.
    for (let n = list.length - 1; n >= 0; n = Math.min(n, list.length) - 1) {
      const subscription = list[n];
      const { source } = subscription;
      source.refresh();
      if (source.value === subscription.told) continue;
      subscription.told = source.value;
      subscription.notify();
    }
  }

  private readonly afterUse = (): void => {
    const { world, scheduler } = this.internals;
    this.scheduled = false;
    // If the call was an update, its end has compared everything, or will.
    if (!scheduler.frame.running && world.space.lock === undefined) this.frameEnded();
  };
}
