import type { Field } from '../../../core/src/index.js';
import { LENGTH_BYTES, PAGE_SHIFT, type Pages, ROW_MASK } from '../../../core/src/internal.js';
import { wordsOf } from '../format/envelope.js';
import { cellBytes } from '../format/layout.js';
import { NAN_32, NAN_64_HIGH } from './nan.js';
import { countRows, type Spans } from './selection.js';

/** Where a row's cell is in the heap, in bytes. `offset` is the column's, and `size` one cell's. */
export function addressOf(table: Pages, offset: number, size: number, row: number): number {
  return table.blocks[row >> PAGE_SHIFT] * 4 + offset + (row & ROW_MASK) * size;
}

/** Copies a column whose cells are whole words. A word whose magnitude is above `largest` is a NaN. */
export function gatherWords(
  table: Pages,
  spans: Spans,
  offset: number,
  size: number,
  out: Int32Array,
  largest = 0x7fffffff,
): void {
  for (let n = 0, next = 0; n < spans.length; n += 2) {
    const count = (spans[n + 1] * size) >>> 2;
    copyWords(table.heap.i32, addressOf(table, offset, size, spans[n]) >>> 2, out, next, count, largest);
    next += count;
  }
}

// A loop and not `set`, which copies out of shared memory by atomic loads and needs a view for each span.
function copyWords(heap: Int32Array, from: number, out: Int32Array, to: number, count: number, largest: number): void {
  for (let n = 0; n < count; n++) {
    const word = heap[(from + n) | 0];
    out[(to + n) | 0] = (word & 0x7fffffff) > largest ? NAN_32 : word;
  }
}

function gatherBytes(table: Pages, spans: Spans, offset: number, size: number, out: Uint8Array, largest: number): void {
  const { u8 } = table.heap;
  for (let n = 0, next = 0; n < spans.length; n += 2) {
    let at = addressOf(table, offset, size, spans[n]);
    for (const end = at + spans[n + 1] * size; at < end; at++) out[next++] = Math.min(u8[at], largest);
  }
}

/** Copies a fixed-size field, with one spelling for NaN and one for true. */
export function gatherField(table: Pages, spans: Spans, field: Field, out: Uint8Array): void {
  const size = cellBytes(field);
  const words = wordsOf(out);
  if (size % 4 !== 0) gatherBytes(table, spans, field.offset, size, out, field.type.kind === 'bool' ? 1 : 0xff);
  else gatherWords(table, spans, field.offset, size, words, field.storage === 'f32' ? 0x7f800000 : undefined);
  if (field.storage !== 'f64') return;
  for (let at = 0; at < words.length; at += 2) {
    if (((words[at + 1] & 0x7fffffff) | +(words[at] !== 0)) <= 0x7ff00000) continue;
    words[at] = 0;
    words[at + 1] = NAN_64_HIGH;
  }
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
