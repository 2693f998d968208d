import { type Entity, INDEX_SPAN } from '../schema/entity.js';

const LEAST_ENTRIES = 16;
const DELETED = 0;

/**
 * A map from ids to a boolean, in the order of insertion. An id whose slot has often been reused is no small integer, and
 * a `Map` would allocate it and call out to hash it.
 */
export class EntityMap {
  size = 0;
  /** Entries are numbered from 1, so that 0 can end a chain. A deleted one leaves a gap until `rebuild`. */
  private used = 0;
  private buckets!: Int32Array;
  private next!: Int32Array;
  private ids!: Float64Array;
  /** `DELETED`, or the value plus 1. */
  private states!: Uint8Array;

  constructor() {
    this.allocate(LEAST_ENTRIES);
  }

  has(id: Entity): boolean {
    return this.find(id) !== 0;
  }

  get(id: Entity): boolean | undefined {
    const entry = this.find(id);
    return entry === 0 ? undefined : this.states[entry] > 1;
  }

  set(id: Entity, value = false): void {
    const entry = this.find(id) || this.append(id);
    this.states[entry] = value ? 2 : 1;
  }

  delete(id: Entity): boolean {
    const entry = this.find(id);
    if (entry === 0) return false;
    const { buckets, next } = this;
    const bucket = this.bucketOf(id);
    let before = buckets[bucket];
    if (before === entry) buckets[bucket] = next[entry];
    else {
      while (next[before] !== entry) before = next[before];
      next[before] = next[entry];
    }
    this.states[entry] = DELETED;
    this.size--;
    return true;
  }

  clear(): void {
    // After a burst, the table must not cost its peak size at each later call.
    if (this.buckets.length > Math.max(LEAST_ENTRIES, this.used) * 16) this.allocate(this.buckets.length / 2);
    else if (this.used > 0) this.buckets.fill(0);
    this.size = this.used = 0;
  }

  /** The ids, as a new array. */
  keys(): Entity[] {
    if (this.used > LEAST_ENTRIES + this.size * 4) this.rebuild();
    const { ids, states, used } = this;
    const keys = new Array<Entity>(this.size);
    for (let entry = 1, n = 0; entry <= used; entry++) if (states[entry] !== DELETED) keys[n++] = ids[entry] as Entity;
    return keys;
  }

  private bucketOf(id: number): number {
    // Neighbouring slots of one version get neighbouring buckets.
    const version = Math.imul((id / INDEX_SPAN) | 0, 0x9e3779b1);
    return ((id | 0) + (version >>> 8)) & (this.buckets.length - 1);
  }

  private find(id: Entity): number {
    if (this.size === 0) return 0;
    let entry = this.buckets[this.bucketOf(id)];
    while (entry !== 0 && this.ids[entry] !== id) entry = this.next[entry];
    return entry;
  }

  private append(id: number): number {
    if (this.used === this.buckets.length) this.rebuild();
    const entry = ++this.used;
    const bucket = this.bucketOf(id);
    this.ids[entry] = id;
    this.next[entry] = this.buckets[bucket];
    this.buckets[bucket] = entry;
    this.size++;
    return entry;
  }

  /** Drops the deleted entries, and leaves room for at least as many again as are live. */
  private rebuild(): void {
    const { ids, states, used } = this;
    const capacity = Math.max(LEAST_ENTRIES, 2 ** Math.ceil(Math.log2(this.size * 2)));
    if (capacity > this.buckets.length || capacity * 16 < this.buckets.length) this.allocate(capacity);
    else this.buckets.fill(0);
    this.size = this.used = 0;
    for (let entry = 1; entry <= used; entry++) {
      if (states[entry] !== DELETED) this.states[this.append(ids[entry])] = states[entry];
    }
  }

  private allocate(capacity: number): void {
    this.buckets = new Int32Array(capacity);
    this.next = new Int32Array(capacity + 1);
    this.ids = new Float64Array(capacity + 1);
    this.states = new Uint8Array(capacity + 1);
  }
}
