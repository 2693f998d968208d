import { PAGE_SHIFT, type Pages, ROW_MASK } from '../../../core/src/internal.js';
import { bytesOf } from '../format/columns.js';
import { wordsOf } from '../format/envelope.js';
import { addressOf, copyCells, LONG_COPY } from '../save/gather.js';
import type { Spans } from '../save/selection.js';

/** The stretches of an ascending list of rows. */
export function spansOf(rows: Int32Array): Spans {
  const spans: Spans = [];
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    while (end < rows.length && rows[end] === rows[end - 1] + 1 && (rows[end] & ROW_MASK) !== 0) end++;
    spans.push(rows[start], end - start);
  }
  return spans;
}

export function claimPages(table: Pages, spans: Spans): void {
  for (let n = 0; n < spans.length; n += 2) table.claim(spans[n] >> PAGE_SHIFT);
}

export function insertSpans(table: Pages, spans: Spans): void {
  for (let n = 0; n < spans.length; n += 2) table.insertRange(spans[n], spans[n] + spans[n + 1]);
}

/** Copies elements into the column at `offset`, whose cells have `size` bytes. */
export function scatter(table: Pages, spans: Spans, offset: number, size: number, elements: Float64Array): void {
  const { heap } = table;
  const bytes = bytesOf(elements);
  const words = wordsOf(bytes);
  for (let n = 0, next = 0; n < spans.length; n += 2) {
    const address = addressOf(table, offset, size, spans[n]);
    const count = spans[n + 1] * size;
    if (count >= LONG_COPY) heap.u8.set(bytes.subarray(next, next + count), address);
    else if (size % 4 === 0) copyCells(words, next >>> 2, heap.i32, address >>> 2, count >>> 2);
    else copyCells(bytes, next, heap.u8, address, count);
    next += count;
  }
}
