import { CHECK_AT, CHECK_BYTES, padded, seal, wordsOf } from '../format/envelope.js';
import { BANDS_AT, BASE_CHECK_AT, Band, LENGTHS_AT } from './band.js';
import { StreamWriter } from './stream.js';

export const NEW: number = -1;
/** Starting another correction costs two bytes, so a gap this short is cheaper to repeat. */
const BRIDGED_GAP = 2;

/** Where a band's rows come from: for each run, its first row in the base or `NEW`, and then its length. */
export class Origins {
  readonly runs: number[] = [];

  add(from: number, count = 1): this {
    const { runs } = this;
    const last = runs.length - 2;
    if (last >= 0 && from === (runs[last] === NEW ? NEW : runs[last] + runs[last + 1])) runs[last + 1] += count;
    else if (count > 0) runs.push(from, count);
    return this;
  }
}

/** Marks the rows whose `width` elements differ. */
function markRows<Elements extends Int32Array | Uint8Array>(
  base: Elements,
  from: number,
  result: Elements,
  to: number,
  width: number,
  dirty: Uint8Array,
  first: number,
  rows: number,
): void {
  for (let n = 0, end = rows * width; n < end; n++) {
    if (base[from + n] !== result[to + n]) dirty[first + Math.floor(n / width)] = 1;
  }
}

/** The start and the end of each stretch of positions where the rows taken from the base are wrong. */
function findCorrections(base: Band, result: Band, runs: readonly number[]): number[] {
  const { widths, offsets, rowBytes } = result;
  const [baseWords, resultWords] = [wordsOf(base.file), wordsOf(result.file)];
  const dirty = new Uint8Array(result.rows);
  const stretches: number[] = [];
  for (let run = 0, first = 0; run < runs.length; first += runs[run + 1], run += 2) {
    if (runs[run] === NEW) continue;
    const rows = runs[run + 1];
    for (let column = 0; column < widths.length; column++) {
      const width = widths[column];
      const from = base.starts[column] + runs[run] * width;
      const to = result.starts[column] + first * width;
      if (width % 4 === 0) markRows(baseWords, from >>> 2, resultWords, to >>> 2, width >>> 2, dirty, first, rows);
      else markRows(base.file, from, result.file, to, width, dirty, first, rows);
    }
    for (let row = first; row < first + rows; row++) {
      for (let column = 0; dirty[row] === 1 && column < widths.length; column++) {
        const from = base.starts[column] + (runs[run] + row - first) * widths[column];
        const to = result.starts[column] + row * widths[column];
        for (let byte = 0; byte < widths[column]; byte++) {
          if (base.file[from + byte] === result.file[to + byte]) continue;
          const position = row * rowBytes + offsets[column] + byte;
          const last = stretches.length - 1;
          if (last > 0 && position - stretches[last] <= BRIDGED_GAP) stretches[last] = position + 1;
          else stretches.push(position, position + 1);
        }
      }
    }
  }
  return stretches;
}

/** Takes the bands of the result in order, each with its counterpart in the base. */
export class PatchWriter {
  private readonly base: Uint8Array;
  private readonly result: Uint8Array;
  private readonly stream = new StreamWriter();
  /** Unchanged bands that lie side by side in the base too. They go out as one. */
  private sameAt = 0;
  private sameBytes = 0;

  constructor(base: Uint8Array, result: Uint8Array) {
    this.base = base;
    this.result = result;
    this.stream.extend(BANDS_AT);
  }

  add(base: Band, result: Band, { runs }: Origins): void {
    if (result.end === result.at) return;
    const corrections = findCorrections(base, result, runs);
    const same = base.rows === result.rows && runs.length === 2 && runs[0] === 0 && corrections.length === 0;
    if (!same || base.at !== this.sameAt + this.sameBytes) {
      this.flush();
      this.sameAt = base.at;
    }
    if (same) this.sameBytes += base.end - base.at;
    else this.write(base, result, runs, corrections);
  }

  /** `version` is the later of the two snapshots', so that a release which reads both reads the patch too. */
  finish(version: number): Uint8Array<ArrayBuffer> {
    const { base, result, stream } = this;
    this.flush();
    const patch = new Uint8Array(padded(stream.length));
    patch.set(stream.bytes.subarray(0, stream.length));
    patch.set(base.subarray(CHECK_AT, CHECK_AT + CHECK_BYTES), BASE_CHECK_AT);
    wordsOf(patch).set([base.length, result.length], LENGTHS_AT / 4);
    return seal('patch', patch, version);
  }

  private flush(): void {
    if (this.sameBytes === 0) return;
    const band = new Band(this.base, this.sameAt, 1, [this.sameBytes]);
    this.write(band, band, [0, 1], []);
    this.sameBytes = 0;
  }

  private write(base: Band, result: Band, runs: readonly number[], corrections: readonly number[]): void {
    const { stream } = this;
    const quote = (position: number, count: number): void => {
      const at = stream.extend(count);
      result.transfer(position, count, stream.bytes, at, 'out');
    };
    for (const value of [result.rows, base.rows, base.at, result.widths.length, ...result.widths]) stream.number(value);
    for (let run = 0, row = 0, cursor = 0; run < runs.length; row += runs[run + 1], run += 2) {
      stream.number(runs[run + 1] * 2 + +(runs[run] !== NEW));
      if (runs[run] === NEW) {
        quote(row * result.rowBytes, runs[run + 1] * result.rowBytes);
      } else {
        stream.signed(runs[run] - cursor);
        cursor = runs[run] + runs[run + 1];
      }
    }
    for (let n = 0; n < corrections.length; n += 2) {
      stream.number(corrections[n + 1] - corrections[n]);
      stream.number(corrections[n] - (n === 0 ? 0 : corrections[n - 1]));
      quote(corrections[n], corrections[n + 1] - corrections[n]);
    }
    stream.number(0);
  }
}
