import { isHeapArray, STORAGE_BYTES, type Views } from '../../../core/src/internal.js';
import type { Cell } from '../ir/node.js';
import { MAX_KINDS, MAX_TABLE, MAX_TYPED_TABLE } from '../limits.js';
import type { Reading } from './readings.js';
import { isDefinition, listKind, readsAsData, storageNamed } from './reflection.js';

// An outer array that is indexed at run time is copied to the outer block before each run, as columns: one for its
// elements, one for each property that the function reads of them, one for the elements of all its inner arrays end to
// end, and so on down. A column has a number for each entry, and a tag for each if they are not all of one kind.

/** The kinds of entry that have contents. Any other value, such as a string or a method, is a kind of its own. */
export const NUMBER: unique symbol = Symbol('number');
export const OBJECT: unique symbol = Symbol('object');
export const LIST: unique symbol = Symbol('list');
/** The entry for a property of something that has none. */
const NOTHING = Symbol('nothing');

export function kindOf(value: unknown): unknown {
  if (typeof value === 'number') return NUMBER;
  if (typeof value !== 'object' || value === null || isDefinition(value)) return value;
  return listKind(value) ? LIST : OBJECT;
}

/** In the time of one arithmetic operation, this many bytes of a typed array are copied. */
const BYTES_AN_OPERATION = 8;
/** In such operations, the cost of an entry in a list of numbers, and of any other. */
const [NUMBER_COST, ENTRY_COST] = [4, 64];

const aligned = (bytes: number): number => Math.ceil(bytes / 8) * 8;

export class Column {
  readonly kinds: readonly unknown[];
  readonly members: Map<string, Column> = new Map();
  elements: Column | undefined = undefined;
  /** The doubles of the outer block that hold the addresses of its numbers and of its tags, or -1 if they are not used. */
  numbersSlot = -1;
  tagsSlot = -1;
  private readonly keys: string[] = [];
  private readonly columns: Column[] = [];
  /** By entry, the last object that was found to have no getters among `keys`. */
  private readonly examined: unknown[] = [];
  private numbers = new Float64Array(1);
  private tags = new Uint8Array(1);
  private count = 0;

  /** `samples` are its entries when the function was traced. */
  constructor(
    readonly table: Table,
    readonly label: string,
    readonly samples: readonly unknown[],
  ) {
    const kinds = new Set(samples.map(kindOf));
    if (kinds.has(true) || kinds.has(false)) kinds.add(true).add(false);
    this.kinds = [...kinds];
    table.columns.push(this);
  }

  get bytes(): number {
    return (this.numbersSlot < 0 ? 0 : this.numbers.byteLength) + (this.tagsSlot < 0 ? 0 : aligned(this.tags.length));
  }

  get cost(): number {
    const isNumbers = this.kinds.length === 1 && this.kinds[0] === NUMBER;
    return this.count * (isNumbers ? NUMBER_COST : ENTRY_COST);
  }

  addMember(key: string, column: Column): void {
    this.members.set(key, column);
    this.keys.push(key);
    this.columns.push(column);
  }

  clear(): void {
    this.count = 0;
  }

  /** Appends the elements of an array. False if any is of a kind that the kernel does not expect. */
  addAll(list: ArrayLike<unknown>): boolean {
    const { length } = list;
    // Of the properties that look like elements, this is the one that programs assign. Finding all would be slow.
    if (list[-1] !== undefined || !this.reserve(length)) return false;
    if (this.kinds.length > 1 || this.kinds[0] !== NUMBER) {
      for (let n = 0; n < length; n++) if (!this.add(list[n])) return false;
      return true;
    }
    const { numbers, count } = this;
    for (let n = 0; n < length; n++) {
      const value = list[n];
      if (typeof value !== 'number') return false;
      numbers[count + n] = value;
    }
    this.count += length;
    return true;
  }

  /** Copies it to the byte address `at`, and returns the address after it. */
  write(views: Views, slots: number, at: number): number {
    if (this.numbersSlot >= 0) {
      views.f64[slots + this.numbersSlot] = at;
      views.f64.set(this.numbers, at / 8);
    }
    const tagsAt = at + (this.numbersSlot < 0 ? 0 : this.numbers.byteLength);
    if (this.tagsSlot >= 0) {
      views.f64[slots + this.tagsSlot] = tagsAt;
      views.u8.set(this.tags, tagsAt);
    }
    return at + this.bytes;
  }

  private add(value: unknown): boolean {
    const kind = kindOf(value);
    // No kernel reads a column of more kinds, and searching them for every entry would take quadratic time.
    const tag = value === NOTHING || this.kinds.length > MAX_KINDS ? 0 : this.kinds.indexOf(kind);
    if (tag < 0 || !this.reserve(1)) return false;
    const { keys, columns, elements } = this;
    const at = this.count++;
    const hasContents = kind === OBJECT || kind === LIST;
    this.tags[at] = tag;
    this.numbers[at] = kind === NUMBER ? (value as number) : (elements?.count ?? 0);
    if (hasContents && (this.table.written.has(value) || isHeapArray(value))) return false;
    if (hasContents && this.examined[at] !== value) {
      for (let n = 0; n < keys.length; n++) if (!readsAsData(value as object, keys[n])) return false;
      this.examined[at] = value;
    }
    for (let n = 0; n < keys.length; n++)
      if (!columns[n].add(hasContents ? (value as Record<string, unknown>)[keys[n]] : NOTHING)) return false;
    return kind !== LIST || elements === undefined || elements.addAll(value as unknown[]);
  }

  private reserve(more: number): boolean {
    const needed = this.count + more;
    if (needed <= this.tags.length) return true;
    if (needed > MAX_TABLE) return false;
    const { numbers, tags } = this;
    const size = Math.min(MAX_TABLE, Math.max(needed, this.samples.length, Math.ceil(tags.length * 1.5)));
    this.numbers = new Float64Array(size);
    this.tags = new Uint8Array(size);
    this.numbers.set(numbers);
    this.tags.set(tags);
    return true;
  }
}

export class Table {
  /** The first has the array's own elements. */
  readonly columns: Column[] = [];
  /** The objects that the kernel writes. A copy of one would be stale. */
  readonly written: Set<unknown> = new Set();
  /** A typed array is copied as it is. */
  readonly storage: Cell['storage'] | undefined;
  private list: ArrayLike<unknown> = [];

  constructor(readonly reading: Reading) {
    const list = reading.value as ArrayLike<unknown>;
    this.storage = storageNamed(listKind(list));
    new Column(this, `${reading.label}[…]`, this.storage ? [0] : Array.from(list));
  }

  /** Roughly, in arithmetic operations, what the last copy took. */
  get cost(): number {
    const { columns, storage, list } = this;
    let cost = storage ? Math.ceil((list.length * STORAGE_BYTES[storage]) / BYTES_AN_OPERATION) : 0;
    for (let n = 0; n < columns.length; n++) cost += columns[n].cost;
    return cost;
  }

  /** Looks at the array as it is now, and returns the bytes that its copy takes; or -1 if the kernel does not hold for it. */
  collect(list: ArrayLike<unknown>): number {
    const { columns, storage } = this;
    this.list = list;
    if (this.written.has(list)) return -1;
    // One entry more, for the index 0 that stands in for every wrong one.
    if (storage) return list.length > MAX_TYPED_TABLE ? -1 : aligned((list.length + 1) * STORAGE_BYTES[storage]);
    for (let n = 0; n < columns.length; n++) columns[n].clear();
    if (!columns[0].addAll(list)) return -1;
    let bytes = 0;
    for (let n = 0; n < columns.length; n++) bytes += columns[n].bytes;
    return bytes;
  }

  /** Copies what `collect` saw to the byte address `at`, and returns the address after it. */
  write(views: Views, slots: number, at: number): number {
    const { columns, storage, list } = this;
    if (!storage) {
      for (let n = 0; n < columns.length; n++) at = columns[n].write(views, slots, at);
      return at;
    }
    if (columns[0].numbersSlot >= 0) views.f64[slots + columns[0].numbersSlot] = at;
    if (list.length > 0) (views[storage] as Float64Array).set(list as Float64Array, at / STORAGE_BYTES[storage]);
    return at + aligned((list.length + 1) * STORAGE_BYTES[storage]);
  }
}
