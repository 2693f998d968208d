import { PAGE_SHIFT, ROW_MASK, STORAGE_BYTES } from '../memory/layout.js';
import type { Column, Views } from '../memory/views.js';
import type { Field } from '../schema/definition.js';
import type { Store } from '../storage/store.js';
import * as slot from './layout.js';
import { type Members, withRoom } from './members.js';

// Space is cut into cells, and the cells wrap around a table of buckets, so that the world needs no bounds. Cells that
// adjoin along the first axis have adjoining buckets, and a search reads each such row of cells as one run of records.

/** Where a row of cells starts, as a share of 2³², for each step along the second and the third axis. */
export const ROW_STEPS: readonly [number, number] = [0x9e3779b9 | 0, 0x6a1550f7];

/**
 * The most cells along each axis that a search of the grid may span. With these steps and these smallest tables, no two
 * cells of such a box share a bucket, so nothing is found twice.
 */
export const MAX_SPAN: number = 10;
const LEAST_BITS = [0, 0, 8, 12];

/** The bucket of a cell, in a table of `2 ** (32 - shift)`. */
export function bucketOf(x: number, y: number, z: number, shift: number): number {
  return (x + ((Math.imul(y, ROW_STEPS[0]) + Math.imul(z, ROW_STEPS[1])) >>> shift)) & (-1 >>> shift);
}

/** Sorts an index's members into buckets by counting, and writes the columns that searches read. */
export class GridSorter {
  private readonly layout: slot.GridLayout;
  /** Each member's coordinates. Those of a third axis that the grid lacks stay 0. */
  private readonly coordinates = [0, 1, 2].map(() => new Float64Array(0));

  constructor(layout: slot.GridLayout) {
    this.layout = layout;
  }

  /** How many bytes it needs for so many members. */
  bytesFor(count: number): number {
    return this.startsBytes(count) + (1 + this.layout.axes.length) * this.columnBytes(count);
  }

  /** Fills `positions`, the header at the word `header`, and the bytes from `address` on. */
  sort(store: Store, members: Members, positions: Int32Array, to: Views, header: number, address: number): void {
    const { axes, cell, single } = this.layout;
    const { count } = members;
    const { i32, f64 } = to;
    const shift = 32 - this.bitsFor(count);
    const owners = address + this.startsBytes(count);
    i32[header + slot.INDEX_STARTS] = address;
    i32[header + slot.INDEX_OWNERS] = owners;
    i32[header + slot.INDEX_SHIFT] = shift;
    i32[header + slot.INDEX_DIMENSIONS] = axes.length;
    i32[header + slot.INDEX_SINGLE] = +single;
    f64[header / 2 + slot.INDEX_SCALE] = 1 / cell;
    for (let axis = 0; axis < 3; axis++) {
      this.coordinates[axis] = withRoom(this.coordinates[axis], count);
      if (axis < axes.length) gather(store, axes[axis], members, this.coordinates[axis]);
    }
    i32[header + slot.INDEX_COUNT] = this.place(count, positions, i32, address / 4, shift);
    for (let n = 0, { ids } = members; n < count; n++) i32[(owners >>> 2) + positions[n]] = ids[n * 2];
    for (let axis = 0; axis < axes.length; axis++) {
      const column = owners + (axis + 1) * this.columnBytes(count);
      i32[header + slot.INDEX_AXES + axis] = column;
      scatter(this.coordinates[axis], positions, count, single ? to.f32 : f64, column >>> (single ? 2 : 3));
    }
  }

  /** Points that are not finite go after the last bucket, where no search looks. Returns how many others there are. */
  private place(count: number, positions: Int32Array, i32: Int32Array, starts: number, shift: number): number {
    const [xs, ys, zs] = this.coordinates;
    const scale = 1 / this.layout.cell;
    const buckets = 1 << (32 - shift);
    i32.fill(0, starts, starts + buckets + 3);
    for (let n = 0; n < count; n++) {
      const x = xs[n];
      const y = ys[n];
      const z = zs[n];
      const cell = bucketOf(Math.floor(x * scale) | 0, Math.floor(y * scale) | 0, Math.floor(z * scale) | 0, shift);
      const bucket = x * 0 + y * 0 + z * 0 === 0 ? cell : buckets;
      positions[n] = bucket;
      i32[starts + bucket + 2]++;
    }
    for (let at = starts + 2, sum = 0; at < starts + buckets + 2; at++) i32[at] = sum = (sum + i32[at]) | 0;
    // Filling a bucket moves its start to its end, which is where the next bucket's start belongs.
    for (let n = 0; n < count; n++) positions[n] = i32[starts + positions[n] + 1]++;
    return i32[starts + buckets];
  }

  private bitsFor(count: number): number {
    return Math.max(LEAST_BITS[this.layout.axes.length], 32 - Math.clz32(count));
  }

  private startsBytes(count: number): number {
    return ((1 << this.bitsFor(count)) + 4) * 4;
  }

  private columnBytes(count: number): number {
    return (count + slot.OVERRUN) * (this.layout.single ? 4 : 8);
  }
}

function gather(store: Store, { storage, offset }: Field, { count, rows }: Members, into: Float64Array): void {
  const column = store.heap[storage] as Column;
  const { blocks } = store.rows;
  const size = STORAGE_BYTES[storage];
  for (let n = 0, page = -1, first = 0; n < count; n++) {
    const row = rows[n];
    if (row >> PAGE_SHIFT !== page) {
      page = row >> PAGE_SHIFT;
      first = ((blocks[page] * 4 + offset) / size) >>> 0;
    }
    into[n] = column[first + (row & ROW_MASK)];
  }
}

function scatter(
  values: Float64Array,
  positions: Int32Array,
  count: number,
  into: Float32Array | Float64Array,
  first: number,
): void {
  for (let n = 0; n < count; n++) into[first + positions[n]] = values[n];
}
