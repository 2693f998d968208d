import { HeapBuffer } from '../memory/buffer.js';
import type { Stores } from '../storage/stores.js';
import { IndexBuilder } from './builder.js';
import type { IndexLayout } from './layout.js';

const indexes = new WeakMap<Stores, Map<string, SharedIndex>>();

/** An index in the heap, which all the systems of a registry that ask for the same one share. */
export class SharedIndex {
  readonly builder: IndexBuilder;
  private readonly buffer: HeapBuffer;
  private readonly forget: () => void;
  private users = 0;
  private builtAt = -1;
  private epoch = -1;

  private constructor(stores: Stores, layout: IndexLayout, forget: () => void) {
    this.buffer = new HeapBuffer(stores.entities.heap, `the index of ${layout.grid ? 'nearby()' : 'others()'}`);
    this.builder = new IndexBuilder(stores, layout, this.buffer);
    this.forget = forget;
  }

  static acquire(stores: Stores, layout: IndexLayout): SharedIndex {
    const { signature } = layout;
    const known = indexes.get(stores) ?? new Map<string, SharedIndex>();
    const index = known.get(signature) ?? new SharedIndex(stores, layout, () => known.delete(signature));
    indexes.set(stores, known.set(signature, index));
    index.users++;
    return index;
  }

  /** Builds it again unless nothing can have changed its components, and returns whether it did. */
  refresh(): boolean {
    const { args, entities } = this.builder.query;
    const { space } = entities;
    let stale = space.openedAt > this.builtAt || space.epoch !== this.epoch;
    for (let n = 0; n < args.length; n++) stale ||= args[n].writtenAt > this.builtAt;
    if (!stale) return false;
    this.builder.build();
    this.builtAt = space.editions;
    this.epoch = space.epoch;
    return true;
  }

  release(): void {
    if (--this.users > 0) return;
    this.buffer.dispose();
    this.forget();
  }
}
