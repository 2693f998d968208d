import { invalid, SilvaError } from '../../../base/src/index.js';

// One buffer holds a whole map:
//
//   header     keys            values          links           buckets
//   i32 x 8    f64 x capacity  f64 x capacity  i32 x capacity  i32 x bucketCount
//
// Entries fill slots 0..size-1. A bucket holds its first entry's slot plus one and a link the next one's, so that
// zeroed memory is an empty map.
const MAGIC = 0;
const CAPACITY = 1;
const BUCKET_COUNT = 2;
const CUSTOM_HASH = 3;
export const SIZE = 4;
/** Set when the map has moved to another buffer. */
export const MOVED = 5;
const HEADER_WORDS = 8;
const HEADER_BYTES = 32;
const ENTRY_BYTES = 20;
const BUCKET_BYTES = 4;
const MAGIC_VALUE = 0x31704d44;
const MAX_SLOTS = 0x40000000;
/** 2^32 over the golden ratio. The top bits of a product with it spread runs and strides evenly. */
const GOLDEN = 0x9e3779b1;

export type Hash = (key: number) => number;

const scratch = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** 32 bits that depend on all of a number's, and are the same for every NaN. */
function fold(value: number): number {
  if (Number.isNaN(value)) return 0;
  scratch.setFloat64(0, value, true);
  const low = scratch.getInt32(0, true);
  const mixed = Math.imul(low ^ (low >>> 15), 0x85ebca6b) ^ scratch.getInt32(4, true);
  return mixed ^ (mixed >>> 16);
}

function bytesFor(capacity: number, bucketCount: number): number {
  return HEADER_BYTES + capacity * ENTRY_BYTES + bucketCount * BUCKET_BYTES;
}

/** A chained hash table of fixed size. */
export class Table {
  readonly buffer: ArrayBufferLike;
  readonly header: Int32Array;
  readonly keys: Float64Array;
  readonly values: Float64Array;
  readonly links: Int32Array;
  readonly buckets: Int32Array;
  readonly hash: Hash | undefined;
  private readonly shift: number;

  constructor(buffer: ArrayBufferLike, hash: Hash | undefined) {
    this.buffer = buffer;
    this.header = new Int32Array(buffer, 0, HEADER_WORDS);
    const capacity = this.header[CAPACITY];
    this.keys = new Float64Array(buffer, HEADER_BYTES, capacity);
    this.values = new Float64Array(buffer, this.keys.byteOffset + this.keys.byteLength, capacity);
    this.links = new Int32Array(buffer, this.values.byteOffset + this.values.byteLength, capacity);
    this.buckets = new Int32Array(buffer, bytesFor(capacity, 0), this.header[BUCKET_COUNT]);
    this.hash = hash;
    this.shift = Math.clz32(this.buckets.length) + 1;
  }

  bucketOf(key: number): number {
    if (typeof key !== 'number') throw invalid('a number as the key (for a Handle, its id)', key);
    const code = this.hash === undefined ? key : this.hash(key + 0);
    if (typeof code !== 'number') throw invalid('a number from the hash function', code);
    return Math.imul((code | 0) === code ? code : fold(code), GOLDEN) >>> this.shift;
  }

  /** The slot of a key within its bucket, or -1. */
  find(key: number, bucket: number): number {
    const { keys, links } = this;
    let slot = this.buckets[bucket] - 1;
    if (Number.isNaN(key)) while (slot >= 0 && !Number.isNaN(keys[slot])) slot = links[slot] - 1;
    else while (slot >= 0 && keys[slot] !== key) slot = links[slot] - 1;
    return slot;
  }

  /** The key must be absent, and there must be room. */
  append(key: number, value: number, bucket: number): void {
    const slot = this.header[SIZE]++;
    // Adding zero turns -0 into 0, as Map does.
    this.keys[slot] = key + 0;
    this.values[slot] = value;
    this.links[slot] = this.buckets[bucket];
    this.buckets[bucket] = slot + 1;
  }

  /** Fills the slot with the last entry. */
  remove(slot: number, bucket: number): void {
    const { keys, values, links } = this;
    const last = this.header[SIZE] - 1;
    // Hashed before anything changes, because the user's function may throw.
    const lastBucket = this.bucketOf(keys[last]);
    this.relink(bucket, slot + 1, links[slot]);
    if (slot !== last) {
      this.relink(lastBucket, last + 1, slot + 1);
      keys[slot] = keys[last];
      values[slot] = values[last];
      links[slot] = links[last];
    }
    this.header[SIZE] = last;
  }

  private relink(bucket: number, from: number, to: number): void {
    const { buckets, links } = this;
    let slot = buckets[bucket] - 1;
    if (slot + 1 === from) {
      buckets[bucket] = to;
      return;
    }
    while (slot >= 0 && links[slot] !== from) slot = links[slot] - 1;
    links[slot] = to;
  }
}

/** An empty table with the fewest buckets, a power of two, that are at least `buckets` and have room for `entries`. */
export function createTable(entries: number, buckets: number, maxLoad: number, shared: boolean, hash?: Hash): Table {
  let bucketCount = 8;
  while (bucketCount <= MAX_SLOTS && (bucketCount < buckets || bucketCount * maxLoad < entries)) bucketCount *= 2;
  const capacity = Math.floor(bucketCount * maxLoad);
  let buffer: ArrayBufferLike;
  try {
    if (Math.max(capacity, bucketCount) > MAX_SLOTS) throw new RangeError('Slots are numbered in 30 bits.');
    buffer = new (shared ? SharedArrayBuffer : ArrayBuffer)(bytesFor(capacity, bucketCount));
  } catch (cause) {
    const message = `There is no room for a DenseMap of ${entries} entries in ${bucketCount} buckets. Ask for fewer.`;
    throw new SilvaError('OUT_OF_MEMORY', message, { cause });
  }
  const header = new Int32Array(buffer, 0, HEADER_WORDS);
  header[MAGIC] = MAGIC_VALUE;
  header[CAPACITY] = capacity;
  header[BUCKET_COUNT] = bucketCount;
  header[CUSTOM_HASH] = hash ? 1 : 0;
  return new Table(buffer, hash);
}

const KEYS_TO_VERIFY = 16;

/** The table that another map has laid out in `buffer`. */
export function openTable(buffer: ArrayBufferLike, hash: Hash | undefined): Table {
  const isBuffer = /^\[object (Shared)?ArrayBuffer\]$/.test(Object.prototype.toString.call(buffer));
  const header = isBuffer && buffer.byteLength >= HEADER_BYTES ? new Int32Array(buffer, 0, HEADER_WORDS) : undefined;
  if (header?.[MAGIC] !== MAGIC_VALUE || buffer.byteLength !== bytesFor(header[CAPACITY], header[BUCKET_COUNT])) {
    throw invalid('the buffer of a DenseMap', buffer);
  }
  const table = new Table(buffer, hash);
  const sample = table.keys.subarray(0, Math.min(header[SIZE], KEYS_TO_VERIFY));
  if (header[CUSTOM_HASH] !== (hash ? 1 : 0) || sample.some((key) => table.find(key, table.bucketOf(key)) < 0)) {
    throw new SilvaError('INVALID_ARGUMENT', "This view's hash function is not the map's. Give both the same one.");
  }
  return table;
}
