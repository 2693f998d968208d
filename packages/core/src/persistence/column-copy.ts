import { PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import type { Pages } from '../storage/pages.js';
import type { Spans } from './interfaces.js';

/** Where a row's cell is in the heap, in bytes. `offset` is the column's, and `size` one cell's. */
export function addressOf(table: Pages, offset: number, size: number, row: number): number {
  return table.blocks[row >> PAGE_SHIFT] * 4 + offset + (row & ROW_MASK) * size;
}

/** From this many bytes on, making a view to copy from is cheaper than a loop. */
const LONG_COPY = 256;

function copyCells<Cells extends Int32Array | Uint8Array>(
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
  const words = new Int32Array(out.buffer, out.byteOffset, out.length >>> 2);
  for (let n = 0, next = 0; n < spans.length; n += 2) {
    const address = addressOf(table, offset, size, spans[n]);
    const count = spans[n + 1] * size;
    if (count >= LONG_COPY) out.set(heap.u8.subarray(address, address + count), next);
    else if (size % 4 === 0) copyCells(heap.i32, address >>> 2, words, next >>> 2, count >>> 2);
    else copyCells(heap.u8, address, out, next, count);
    next += count;
  }
}

/** Copies elements into the column at `offset`, whose cells have `size` bytes. */
export function scatter(table: Pages, spans: Spans, offset: number, size: number, elements: Float64Array): void {
  const { heap } = table;
  const bytes = new Uint8Array(elements.buffer, elements.byteOffset, elements.byteLength);
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >>> 2);
  for (let n = 0, next = 0; n < spans.length; n += 2) {
    const address = addressOf(table, offset, size, spans[n]);
    const count = spans[n + 1] * size;
    if (count >= LONG_COPY) heap.u8.set(bytes.subarray(next, next + count), address);
    else if (size % 4 === 0) copyCells(words, next >>> 2, heap.i32, address >>> 2, count >>> 2);
    else copyCells(bytes, next, heap.u8, address, count);
    next += count;
  }
}
