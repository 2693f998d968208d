import { ROW_MASK } from '../memory/layout.js';
import type { Spans } from './interfaces.js';

/** The stretches of an ascending list of rows. None crosses a page. */
export function spansOf(rows: Int32Array): Spans {
  const spans: Spans = [];
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    while (end < rows.length && rows[end] === rows[end - 1] + 1 && (rows[end] & ROW_MASK) !== 0) end++;
    spans.push(rows[start], end - start);
  }
  return spans;
}

export function countRows(spans: Spans): number {
  let count = 0;
  for (let n = 1; n < spans.length; n += 2) count += spans[n];
  return count;
}

export function forEachRow(spans: Spans, visit: (row: number, n: number) => void): void {
  for (let span = 0, n = 0; span < spans.length; span += 2) {
    for (let row = spans[span], end = row + spans[span + 1]; row < end; row++) visit(row, n++);
  }
}
