import { expectFunction, invalid, SilvaError } from '../../../base/src/index.js';
import { expectCount } from '../arguments.js';
import { Cursor, Journal } from './cursor.js';
import { DenseIterator, type Part } from './iterator.js';
import { MOVED, SIZE, type Table } from './table.js';

/** The reading half of a `DenseMap`, which is what `DenseMap.view` gives a worker. */
export class ReadonlyDenseMap<Key extends number = number, Value extends number = number> {
  /** @internal */
  protected storage: Table;
  /** @internal */
  protected readonly journal: Journal = new Journal();

  /** @internal */
  constructor(table: Table) {
    this.storage = table;
  }

  /** How many entries there are. */
  get size(): number {
    return this.table().header[SIZE];
  }

  /** How many entries fit before the map moves to a larger buffer. */
  get capacity(): number {
    return this.table().keys.length;
  }

  /** How many buckets there are: a power of two. */
  get bucketCount(): number {
    return this.table().buckets.length;
  }

  /** `size / bucketCount`. */
  get loadFactor(): number {
    return this.size / this.bucketCount;
  }

  /** The memory that holds the map, for `DenseMap.view`. Growing or rehashing replaces it. */
  get buffer(): ArrayBufferLike {
    return this.table().buffer;
  }

  /** `'DenseMap'`. */
  get [Symbol.toStringTag](): string {
    return 'DenseMap';
  }

  /** The key's value, or `undefined`. */
  get(key: Key): Value | undefined {
    const table = this.table();
    const slot = table.find(key, table.bucketOf(key));
    return slot < 0 ? undefined : (table.values[slot] as Value);
  }

  /** The key's value. Throws `KEY_MISSING` if there is none. */
  at(key: Key): Value {
    const value = this.get(key);
    if (value !== undefined) return value;
    throw new SilvaError('KEY_MISSING', `The DenseMap has no key ${key}. Check has() first, or use get().`);
  }

  /** Whether the key has a value. */
  has(key: Key): boolean {
    const table = this.table();
    return table.find(key, table.bucketOf(key)) >= 0;
  }

  /** How many entries the bucket with this index holds. */
  bucketSize(bucket: number): number {
    const { buckets, links } = this.table();
    if (expectCount(bucket, 'the bucket') >= buckets.length) throw invalid(`a bucket below ${buckets.length}`, bucket);
    let count = 0;
    for (let link = buckets[bucket]; link > 0; link = links[link - 1]) count++;
    return count;
  }

  /** The keys, with no copy made. The array is good until an entry is added or deleted, or the map is rehashed. */
  packedKeys(): ArrayLike<Key> & Iterable<Key> {
    return this.table().keys.subarray(0, this.size) as unknown as ArrayLike<Key> & Iterable<Key>;
  }

  /** The values, in the order of `packedKeys` and good for as long. */
  packedValues(): Readonly<Float64Array> {
    return this.table().values.subarray(0, this.size);
  }

  /** Calls `callback` for each entry. As with `Map`, it may add and delete entries. */
  forEach(callback: (value: Value, key: Key, map: this) => void, thisArg?: unknown): void {
    expectFunction(callback, 'forEach()');
    const visit = thisArg === undefined ? callback : callback.bind(thisArg);
    const cursor = new Cursor(this.journal);
    try {
      for (;;) {
        const { header, keys, values } = this.table();
        const slot = cursor.advance(header[SIZE]);
        if (slot < 0) return;
        visit(values[slot] as Value, keys[slot] as Key, this);
      }
    } finally {
      cursor.close();
    }
  }

  /** Iterates over the keys. */
  keys(): MapIterator<Key> {
    return this.iterate('keys');
  }

  /** Iterates over the values. */
  values(): MapIterator<Value> {
    return this.iterate('values');
  }

  /** Iterates over `[key, value]` pairs. */
  entries(): MapIterator<[Key, Value]> {
    return this.iterate('entries');
  }

  /** As `entries`. */
  [Symbol.iterator](): MapIterator<[Key, Value]> {
    return this.iterate('entries');
  }

  /** @internal */
  table(): Table {
    if (this.storage.header[MOVED] === 0) return this.storage;
    throw new SilvaError(
      'MAP_MOVED',
      'The DenseMap has grown or been rehashed since this view was made. View its new buffer, or reserve() room first.',
    );
  }

  private iterate<Item>(part: Part): MapIterator<Item> {
    return new DenseIterator(this, new Cursor(this.journal), part) as unknown as MapIterator<Item>;
  }
}
