import { checkOptions, expectFunction, invalid, SilvaError } from '../../../base/src/index.js';
import { expectCount, expectOptionalFunction } from '../arguments.js';
import { ALL } from './cursor.js';
import { ReadonlyDenseMap } from './readonly-dense-map.js';
import { createTable, type Hash, MOVED, openTable, SIZE, type Table } from './table.js';

/** What `new DenseMap` takes after its entries. */
export interface DenseMapOptions<Key extends number = number> {
  /** How many entries to make room for. */
  capacity?: number;
  /** The most entries a bucket, on average, before the map grows: above 0, and at most 64. The default is 0.875. */
  maxLoadFactor?: number;
  /** Gives any number for a key, and always the same one. Keys with equal results share a bucket. */
  hash?: (key: Key) => number;
  /** Keeps the map in a `SharedArrayBuffer`, for workers to read through `DenseMap.view`. */
  shared?: boolean;
}

const DEFAULT_MAX_LOAD = 0.875;
const OPTION_NAMES = ['capacity', 'maxLoadFactor', 'hash', 'shared'];
const LARGEST_MAX_LOAD = 64;

function expectMaxLoad(value: number): number {
  if (typeof value === 'number' && value > 0 && value <= LARGEST_MAX_LOAD) return value;
  throw invalid(`a number above 0 and at most ${LARGEST_MAX_LOAD} as maxLoadFactor`, value);
}

function firstTable(options: DenseMapOptions<never>): Table {
  const {
    capacity = 0,
    maxLoadFactor = DEFAULT_MAX_LOAD,
    shared = false,
    hash,
  } = checkOptions('DenseMap', options, OPTION_NAMES);
  expectOptionalFunction(hash, 'The option hash');
  if (shared && typeof SharedArrayBuffer === 'undefined') {
    throw new SilvaError(
      'SHARING_UNAVAILABLE',
      'A shared DenseMap needs a cross-origin isolated page. Serve it with Cross-Origin-Opener-Policy: same-origin ' +
        'and Cross-Origin-Embedder-Policy: require-corp, or leave out `shared`.',
    );
  }
  return createTable(expectCount(capacity, 'capacity'), 0, expectMaxLoad(maxLoadFactor), shared, hash as Hash);
}

/**
 * A hash map from numbers to numbers, with its entries packed in typed arrays. Entries are in the order added, except
 * that a deletion moves the last one into the gap.
 */
export class DenseMap<Key extends number = number, Value extends number = number>
  extends ReadonlyDenseMap<Key, Value>
  implements Map<Key, Value>
{
  readonly #shared: boolean;
  #maxLoad: number;

  constructor(entries?: Iterable<readonly [NoInfer<Key>, NoInfer<Value>]> | null, options: DenseMapOptions<Key> = {}) {
    super(firstTable(options));
    this.#shared = Boolean(options.shared);
    this.#maxLoad = options.maxLoadFactor ?? DEFAULT_MAX_LOAD;
    if (entries === undefined || entries === null) return;
    if (typeof entries[Symbol.iterator] !== 'function') throw invalid('entries first and options second', entries);
    for (const entry of entries) this.set(entry?.[0], entry?.[1]);
  }

  /** Reads the map whose `buffer` this is, on any thread, with no copy made. Give it the map's `hash`, if any. */
  static view<Key extends number = number, Value extends number = number>(
    buffer: ArrayBufferLike,
    options: Pick<DenseMapOptions<Key>, 'hash'> = {},
  ): ReadonlyDenseMap<Key, Value> {
    expectOptionalFunction(checkOptions('DenseMap.view()', options, OPTION_NAMES).hash, 'The option hash');
    return new ReadonlyDenseMap(openTable(buffer, options.hash as Hash | undefined));
  }

  /** The `loadFactor` that the map grows to stay within. Assigning it rehashes. */
  get maxLoadFactor(): number {
    return this.#maxLoad;
  }

  set maxLoadFactor(value: number) {
    this.#move(this.size, this.bucketCount, expectMaxLoad(value));
  }

  /** Stores a value in place of any other under its key. */
  set(key: Key, value: Value): this {
    const slot = this.#insert(key, value);
    if (slot >= 0) this.storage.values[slot] = value;
    return this;
  }

  /** Stores a value only if the key has none, and returns whether it did. */
  tryInsert(key: Key, value: Value): boolean {
    return this.#insert(key, value) < 0;
  }

  /** The key's value; if there is none, `value` is stored first. */
  getOrInsert(key: Key, value: Value): Value {
    const slot = this.#insert(key, value);
    return slot < 0 ? value : (this.storage.values[slot] as Value);
  }

  /** The key's value; if there is none, what `compute` gives is stored first. */
  getOrInsertComputed(key: Key, compute: (key: Key) => Value): Value {
    expectFunction(compute, 'getOrInsertComputed()');
    return this.get(key) ?? this.set(key, compute(key)).at(key);
  }

  /** Removes an entry, and returns whether it was there. */
  delete(key: Key): boolean {
    const table = this.storage;
    const bucket = table.bucketOf(key);
    const slot = table.find(key, bucket);
    if (slot < 0) return false;
    table.remove(slot, bucket);
    this.journal.record(slot, table.header[SIZE]);
    return true;
  }

  /** Removes every entry, and keeps the memory. */
  clear(): void {
    this.storage.buckets.fill(0);
    this.storage.header[SIZE] = 0;
    this.journal.record(ALL, 0);
  }

  /** Makes room for `count` entries in all. */
  reserve(count: number): void {
    if (expectCount(count, 'the count') > this.capacity) this.#move(count, 0, this.#maxLoad);
  }

  /** Uses at least `bucketCount` buckets, and enough for the entries. `rehash(0)` shrinks the map to fit. */
  rehash(bucketCount: number): void {
    this.#move(this.size, expectCount(bucketCount, 'the bucket count'), this.#maxLoad);
  }

  /** The values, in the order of `packedKeys` and good for as long. Assigning an element changes the map. */
  override packedValues(): Float64Array {
    return super.packedValues() as Float64Array;
  }

  /** Adds an absent key and returns -1, or returns the slot of one that is present. */
  #insert(key: number, value: number): number {
    if (typeof value !== 'number') throw invalid('a number as the value', value);
    const table = this.storage;
    const bucket = table.bucketOf(key);
    const slot = table.find(key, bucket);
    if (slot >= 0) return slot;
    if (table.header[SIZE] < table.keys.length) {
      table.append(key, value, bucket);
    } else {
      this.reserve(table.keys.length + 1);
      this.storage.append(key, value, this.storage.bucketOf(key));
    }
    return -1;
  }

  /** Entries keep their slots, so open loops carry on. */
  #move(entries: number, buckets: number, maxLoad: number): void {
    const { header, keys, values, hash } = this.storage;
    const table = createTable(entries, buckets, maxLoad, this.#shared, hash);
    for (let slot = 0; slot < header[SIZE]; slot++) table.append(keys[slot], values[slot], table.bucketOf(keys[slot]));
    header[MOVED] = 1;
    this.storage = table;
    this.#maxLoad = maxLoad;
  }
}
