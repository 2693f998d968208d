import { PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import type { Views } from '../memory/views.js';
import { MOVE_FIRST, MOVE_SECOND, MOVE_TO, MOVE_WORDS } from './moves.js';

/** Where a column starts in its block, and the size of one row of it, in bytes. */
export interface ColumnShape {
  readonly offset: number;
  readonly bytes: number;
}

/**
 * A row as cells of four bytes and of one. Each cell has two numbers: its place for row 0, and the distance from one row
 * to the next, both in cells. They are integers, because a float in a register may lose the payload of a NaN.
 */
export interface RowShape {
  readonly words: readonly number[];
  readonly bytes: readonly number[];
}

export function shapeOf(columns: readonly ColumnShape[]): RowShape {
  const shape = { words: [] as number[], bytes: [] as number[] };
  for (const { offset, bytes } of columns) {
    const [cells, shift] = bytes % 4 === 0 ? [shape.words, 2] : [shape.bytes, 0];
    for (let n = 0; n < bytes >> shift; n++) cells.push((offset >> shift) + n, bytes >> shift);
  }
  return shape;
}

/** Copies the values of each move in `moves[0..end-1]`. All are read before any is written, so a target may be a source. */
export function copyRows(
  heap: Views,
  blocks: Int32Array,
  { words, bytes }: RowShape,
  moves: Int32Array,
  end: number,
): void {
  const { i32, u8 } = heap;
  // Two cells at a time, which then share the search for a row's block. An odd one out is copied twice.
  for (let cell = 0; cell < words.length; cell += 4) {
    const other = Math.min(cell + 2, words.length - 2);
    const startA = words[cell] | 0;
    const stepA = words[cell + 1] | 0;
    const startB = words[other] | 0;
    const stepB = words[other + 1] | 0;
    for (let at = 0; at < end; at += MOVE_WORDS) {
      const from = moves[at];
      const block = blocks[from >> PAGE_SHIFT];
      const first = i32[(block + startA + Math.imul(from & ROW_MASK, stepA)) | 0];
      const second = i32[(block + startB + Math.imul(from & ROW_MASK, stepB)) | 0];
      moves[at | MOVE_FIRST] = first;
      moves[at | MOVE_SECOND] = second;
    }
    for (let at = 0; at < end; at += MOVE_WORDS) {
      const to = moves[at | MOVE_TO];
      const first = moves[at | MOVE_FIRST];
      const second = moves[at | MOVE_SECOND];
      const block = blocks[to >> PAGE_SHIFT];
      i32[(block + startA + Math.imul(to & ROW_MASK, stepA)) | 0] = first;
      i32[(block + startB + Math.imul(to & ROW_MASK, stepB)) | 0] = second;
    }
  }
  for (let cell = 0; cell < bytes.length; cell += 2) {
    const start = bytes[cell];
    const step = bytes[cell + 1];
    for (let at = 0; at < end; at += MOVE_WORDS) {
      const from = moves[at];
      moves[at | MOVE_FIRST] = u8[(blocks[from >> PAGE_SHIFT] * 4 + start + (from & ROW_MASK) * step) >>> 0];
    }
    for (let at = 0; at < end; at += MOVE_WORDS) {
      const to = moves[at | MOVE_TO];
      u8[(blocks[to >> PAGE_SHIFT] * 4 + start + (to & ROW_MASK) * step) >>> 0] = moves[at | MOVE_FIRST];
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
