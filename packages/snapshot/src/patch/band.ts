import { BODY_AT, CHECK_BYTES, padded } from '../format/envelope.js';

// A patch's body. docs/snapshot-format.md is the specification.
//
//   | check of the base | length of the base | length of the result | band | band | ...
//
// Each band builds the next stretch of the result: it takes rows from a band of the base, adds new ones, and then
// corrects single bytes. The columns of a band share those steps, so an entity that moves or changes is paid for once.

export const BASE_CHECK_AT: number = BODY_AT;
export const LENGTHS_AT: number = BASE_CHECK_AT + CHECK_BYTES;
export const BANDS_AT: number = LENGTHS_AT + 8;

/** Below this, a loop is cheaper than making a view. */
const SHORT_COPY = 64;

export function copyBytes(source: Uint8Array, from: number, target: Uint8Array, to: number, count: number): void {
  if (count >= SHORT_COPY) target.set(source.subarray(from, from + count), to);
  else for (let n = 0; n < count; n++) target[to + n] = source[from + n];
}

/**
 * Columns of equally many rows, one after another in a file. A position in it counts bytes row by row, as though each
 * row's cells lay together.
 */
export class Band {
  readonly file: Uint8Array;
  readonly at: number;
  readonly end: number;
  readonly rows: number;
  readonly widths: readonly number[];
  readonly rowBytes: number;
  /** Where each column starts in the file, and where its cell starts in a row. */
  readonly starts: number[] = [];
  readonly offsets: number[] = [];

  constructor(file: Uint8Array, at: number, rows: number, widths: readonly number[]) {
    this.file = file;
    this.at = at;
    this.rows = rows;
    this.widths = widths;
    this.end = at;
    this.rowBytes = 0;
    for (const width of widths) {
      this.starts.push(this.end);
      this.offsets.push(this.rowBytes);
      this.end += padded(rows * width);
      this.rowBytes += width;
    }
  }

  /** Copies `count` bytes between a position and `flat[at]`, in one direction or the other. */
  transfer(position: number, count: number, flat: Uint8Array, at: number, direction: 'in' | 'out'): void {
    const { file, widths, starts } = this;
    let row = Math.floor(position / this.rowBytes);
    let column = this.columnAt(position - row * this.rowBytes);
    let within = position - row * this.rowBytes - this.offsets[column];
    for (let done = 0; done < count; within = 0) {
      const address = starts[column] + row * widths[column] + within;
      const bytes = widths.length === 1 ? count : Math.min(count - done, widths[column] - within);
      if (direction === 'in') copyBytes(flat, at + done, file, address, bytes);
      else copyBytes(file, address, flat, at + done, bytes);
      done += bytes;
      column = (column + 1) % widths.length;
      if (column === 0) row++;
    }
  }

  private columnAt(offset: number): number {
    let low = 0;
    for (let high = this.offsets.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (this.offsets[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
