import { PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import type { Views } from '../memory/views.js';

/** Where a column starts in its block, and the size of one row of it, in bytes. */
export interface ColumnShape {
  readonly offset: number;
  readonly bytes: number;
}

/** Enough for what an update moves, which therefore allocates nothing. */
const SPARE_ROWS = 8192;
let shortScratch: Int32Array[] | undefined;

/** Copies the columns of each row `from[n]` to `to[n]`. All are read before any is written, so the lists may overlap. */
export function copyRows(
  heap: Views,
  blocks: Int32Array,
  columns: readonly ColumnShape[],
  from: Int32Array,
  to: Int32Array,
  count: number,
): void {
  shortScratch ??= scratch(SPARE_ROWS);
  const [sources, targets, spare] = count <= SPARE_ROWS ? shortScratch : scratch(count);
  let placedFor = 0;
  for (const { offset, bytes } of columns) {
    // Integers, because a float on its way through a register may lose the payload of a NaN.
    const unit = bytes % 4 === 0 ? 4 : 1;
    const width = bytes / unit;
    for (let n = 0; placedFor !== bytes && n < count; n++) {
      sources[n] = blocks[from[n] >> PAGE_SHIFT] * (4 / unit) + (from[n] & ROW_MASK) * width;
      targets[n] = blocks[to[n] >> PAGE_SHIFT] * (4 / unit) + (to[n] & ROW_MASK) * width;
    }
    placedFor = bytes;
    const cells = unit === 4 ? heap.i32 : heap.u8;
    for (let start = offset / unit, end = start + width; start < end; start++) {
      for (let n = 0; n < count; n++) spare[n] = cells[(sources[n] + start) >>> 0];
      for (let n = 0; n < count; n++) cells[(targets[n] + start) >>> 0] = spare[n];
    }
  }
}

/** Copies the columns of the row `model` to the rows `start..end-1`, which lie in one page. */
export function fillRows(
  heap: Views,
  blocks: Int32Array,
  columns: readonly ColumnShape[],
  model: number,
  start: number,
  end: number,
): void {
  for (const { offset, bytes } of columns) {
    const unit = bytes % 4 === 0 ? 4 : 1;
    const width = bytes / unit;
    const cells = unit === 4 ? heap.i32 : heap.u8;
    const source = (blocks[model >> PAGE_SHIFT] * 4 + offset) / unit + (model & ROW_MASK) * width;
    const first = (blocks[start >> PAGE_SHIFT] * 4 + offset) / unit + (start & ROW_MASK) * width;
    const last = first + (end - start) * width;
    for (let part = 0; part < width; part++) {
      for (let at = first + part, value = cells[source + part]; at < last; at += width) cells[at] = value;
    }
  }
}

function scratch(rows: number): Int32Array[] {
  return [rows, rows, rows].map((length) => new Int32Array(length));
}
