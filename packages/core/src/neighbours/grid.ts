import type { Views } from '../memory/views.js';
import * as slot from './layout.js';

// Space is cut into cells, and the cells wrap around a table of buckets, so that the world needs no bounds. Cells that
// adjoin along the first axis have adjoining buckets, and a search reads each such row of cells as one run of records.

/** Cells are this many times shorter along the first axis. Runs then fit a circle better, and there are no more of them. */
export const SLICES: number = 2;

/** Where a row of cells starts, as a share of 2³², for each step along the second and the third axis. */
export const Y_STEP: number = -0x61c88647;
export const Z_STEP: number = 0x6a1550f7;

/**
 * The most whole cells along each axis that a search of the grid may span. With these steps and these smallest tables, no two
 * cells of such a box share a bucket, so nothing is found twice.
 */
export const MAX_SPAN: number = 10;
const LEAST_BITS = [0, 0, 9, 12];

/** The bucket of a cell, in a table of `2 ** (32 - shift)`. */
export function bucketOf(x: number, y: number, z: number, shift: number): number {
  return (x + ((Math.imul(y, Y_STEP) + Math.imul(z, Z_STEP)) >>> shift)) & (-1 >>> shift);
}

/** The bucket of a point. One that is not finite goes after the last bucket, where no search looks. */
export function bucketAt(x: number, y: number, z: number, scale: number, shift: number): number {
  if (x * 0 + y * 0 + z * 0 !== 0) return (-1 >>> shift) + 1;
  return bucketOf(Math.floor(x * (scale * SLICES)) | 0, Math.floor(y * scale) | 0, Math.floor(z * scale) | 0, shift);
}

const bucketBits = ({ axes }: slot.GridLayout, count: number): number =>
  Math.max(LEAST_BITS[axes.length], 32 - Math.clz32(count));
const startsBytes = (grid: slot.GridLayout, count: number): number => ((1 << bucketBits(grid, count)) + 4) * 4;
const columnBytes = ({ single }: slot.GridLayout, count: number): number => (count + slot.OVERRUN) * (single ? 4 : 8);

export function gridBytes(grid: slot.GridLayout, count: number): number {
  return startsBytes(grid, count) + (1 + grid.axes.length) * columnBytes(grid, count);
}

/** Lays out a grid for so many members from the byte `address` on, with every bucket empty. `header` is in words. */
export function openGrid(
  grid: slot.GridLayout,
  count: number,
  { i32, f64 }: Views,
  header: number,
  address: number,
): void {
  const owners = address + startsBytes(grid, count);
  i32[header + slot.INDEX_STARTS] = address;
  i32[header + slot.INDEX_OWNERS] = owners;
  i32[header + slot.INDEX_SHIFT] = 32 - bucketBits(grid, count);
  i32[header + slot.INDEX_DIMENSIONS] = grid.axes.length;
  i32[header + slot.INDEX_SINGLE] = +grid.single;
  f64[header / 2 + slot.INDEX_SCALE] = 1 / grid.cell;
  for (let axis = 0; axis < grid.axes.length; axis++)
    i32[header + slot.INDEX_AXES + axis] = owners + (axis + 1) * columnBytes(grid, count);
  i32.fill(0, address >>> 2, owners >>> 2);
}

/**
 * Turns the size of each bucket, which is two words after its place in `starts`, into its start, one word after. Filling
 * the bucket then moves that on to its end, which is the start of the next.
 */
export function sumBuckets({ i32 }: Views, header: number): void {
  const first = (i32[header + slot.INDEX_STARTS] >>> 2) + 2;
  const end = first + (-1 >>> i32[header + slot.INDEX_SHIFT]) + 1;
  let sum = 0;
  for (let at = first; at < end; at++) i32[at] = sum = (sum + i32[at]) | 0;
  i32[header + slot.INDEX_COUNT] = sum;
}
