import { PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import type { Views } from '../memory/views.js';

/** Where a column starts in its block, and the size of one row of it, in bytes. */
export interface ColumnShape {
  readonly offset: number;
  readonly bytes: number;
}

/** Enough for what an update moves, which therefore allocates nothing. */
const SPARE_ROWS = 8192;
let shortSpare: Int32Array | undefined;

/** Copies one column of each row `from[n]` to `to[n]`. All are read before any is written, so the lists may overlap. */
export function copyColumn(
  heap: Views,
  blocks: Int32Array,
  { offset, bytes }: ColumnShape,
  from: Int32Array,
  to: Int32Array,
  count: number,
): void {
  // Integers, because a float on its way through a register may lose the payload of a NaN.
  const unit = bytes % 4 === 0 ? 4 : 1;
  const cells = unit === 4 ? heap.i32 : heap.u8;
  const perWord = 4 / unit;
  const width = bytes / unit;
  shortSpare ??= new Int32Array(SPARE_ROWS);
  const spare = count <= SPARE_ROWS ? shortSpare : new Int32Array(count);
  for (let start = offset / unit, end = start + width; start < end; start++) {
    for (let n = 0; n < count; n++) {
      spare[n] = cells[blocks[from[n] >> PAGE_SHIFT] * perWord + start + (from[n] & ROW_MASK) * width];
    }
    for (let n = 0; n < count; n++) {
      cells[blocks[to[n] >> PAGE_SHIFT] * perWord + start + (to[n] & ROW_MASK) * width] = spare[n];
    }
  }
}
