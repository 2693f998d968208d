import type { Field } from '../../../core/src/index.js';
import { LENGTH_BYTES, PAGE_SHIFT, type Pages, ROW_MASK } from '../../../core/src/internal.js';
import { wordsOf } from '../format/envelope.js';
import { cellBytes } from '../format/layout.js';
import { unifyDoubles, unifySingles } from './nan.js';
import { countRows, type Spans } from './selection.js';

/** Where a row's cell is in the heap, in bytes. `offset` is the column's, and `size` one cell's. */
export function addressOf(table: Pages, offset: number, size: number, row: number): number {
  return table.blocks[row >> PAGE_SHIFT] * 4 + offset + (row & ROW_MASK) * size;
}

/** From this many bytes on, making a view to copy from is cheaper than a loop. */
export const LONG_COPY: number = 256;

export function copyCells<Cells extends Int32Array | Uint8Array>(
  source: Cells,
  from: number,
  target: Cells,
  to: number,
  count: number,
): void {
  for (let n = 0; n < count; n++) target[to + n] = source[from + n];
}

/** Copies the column at `offset`, whose cells have `size` bytes. */
export function gather(table: Pages, spans: Spans, offset: number, size: number, out: Uint8Array): void {
  const { heap } = table;
  const words = wordsOf(out);
  for (let n = 0, next = 0; n < spans.length; n += 2) {
    const address = addressOf(table, offset, size, spans[n]);
    const count = spans[n + 1] * size;
    if (count >= LONG_COPY) out.set(heap.u8.subarray(address, address + count), next);
    else if (size % 4 === 0) copyCells(heap.i32, address >>> 2, words, next >>> 2, count >>> 2);
    else copyCells(heap.u8, address, out, next, count);
    next += count;
  }
}

/** Copies a fixed-size field, with one spelling for NaN and one for true. */
export function gatherField(table: Pages, spans: Spans, field: Field, out: Uint8Array): void {
  gather(table, spans, field.offset, cellBytes(field), out);
  if (field.type.kind === 'bool') for (let n = 0; n < out.length; n++) out[n] = Math.min(out[n], 1);
  else if (field.storage === 'f32') unifySingles(wordsOf(out));
  else if (field.storage === 'f64') unifyDoubles(wordsOf(out));
}

export function forEachRow(spans: Spans, visit: (row: number, n: number) => void): void {
  for (let span = 0, n = 0; span < spans.length; span += 2) {
    for (let row = spans[span], end = row + spans[span + 1]; row < end; row++) visit(row, n++);
  }
}

export function stringLengths(table: Pages, spans: Spans, { offset, width }: Field): Uint32Array {
  const lengths = new Uint32Array(countRows(spans));
  forEachRow(spans, (row, n) => {
    lengths[n] = table.heap.u32[addressOf(table, offset, width, row) / 4];
  });
  return lengths;
}

export function gatherStrings(table: Pages, spans: Spans, field: Field, lengths: Uint32Array, out: Uint8Array): void {
  const { u8 } = table.heap;
  let next = 0;
  forEachRow(spans, (row, n) => {
    let at = addressOf(table, field.offset, field.width, row) + LENGTH_BYTES;
    for (const end = at + lengths[n]; at < end; at++) out[next++] = u8[at];
  });
}
