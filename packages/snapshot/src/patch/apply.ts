import { SilvaError } from '../../../base/src/index.js';
import { type Bytes, CHECK_AT, CHECK_BYTES, corrupt, unseal } from '../format/envelope.js';
import { BANDS_AT, BASE_CHECK_AT, Band, copyBytes, LENGTHS_AT } from './band.js';
import { StreamReader } from './stream.js';

/** A result holds the base at most once. The rest comes from the patch, each byte with at most 7 of padding. */
const MAX_GROWTH = 8;

function expect(sound: boolean): void {
  if (!sound) throw corrupt('patch', 'a step in it is out of range');
}

/** Builds the band at `at` of the result, and returns its end. */
function applyBand(stream: StreamReader, baseFile: Uint8Array, resultFile: Uint8Array, at: number): number {
  const [rows, baseRows, baseAt, columns] = [stream.number(), stream.number(), stream.number(), stream.number()];
  const widths: number[] = [];
  while (widths.length < columns) widths.push(stream.number());
  const base = new Band(baseFile, baseAt, baseRows, widths);
  const result = new Band(resultFile, at, rows, widths);
  const { rowBytes } = result;
  expect(result.end > at && !widths.includes(0) && result.end <= resultFile.length && base.end <= baseFile.length);

  for (let row = 0, cursor = 0; row < rows; ) {
    const step = stream.number();
    const count = Math.floor(step / 2);
    expect(count > 0 && row + count <= rows);
    if (step % 2 === 0) {
      result.transfer(row * rowBytes, count * rowBytes, stream.bytes, stream.skip(count * rowBytes), 'in');
    } else {
      cursor += stream.signed();
      expect(cursor >= 0 && cursor + count <= baseRows);
      for (let column = 0; column < columns; column++) {
        const width = widths[column];
        const to = result.starts[column] + row * width;
        copyBytes(baseFile, base.starts[column] + cursor * width, resultFile, to, count * width);
      }
      cursor += count;
    }
    row += count;
  }

  for (let position = 0, count = stream.number(); count > 0; position += count, count = stream.number()) {
    position += stream.number();
    expect(position + count <= rows * rowBytes);
    result.transfer(position, count, stream.bytes, stream.skip(count), 'in');
  }
  return result.end;
}

/** The newer snapshot, byte for byte, from the older one and their `diff`. Any other base is refused. */
export function applyDiff(older: Bytes, patch: Bytes): Uint8Array<ArrayBuffer> {
  const base = unseal('snapshot', older);
  const steps = unseal('patch', patch);
  expect(steps.length > BANDS_AT);
  const [baseLength, length] = new Uint32Array(steps.buffer, steps.byteOffset + LENGTHS_AT, 2);
  const check = base.subarray(CHECK_AT, CHECK_AT + CHECK_BYTES);
  if (baseLength !== base.length || check.some((byte, n) => byte !== steps[BASE_CHECK_AT + n])) {
    throw new SilvaError(
      'PATCH_MISMATCH',
      'The patch was made from another snapshot. Apply patches in order, or start again from a full snapshot.',
    );
  }
  if (length > base.length + steps.length * MAX_GROWTH) throw corrupt('patch', `it claims a result of ${length} bytes`);

  const result = new Uint8Array(length);
  const stream = new StreamReader(steps, BANDS_AT);
  for (let at = 0; at < length; ) at = applyBand(stream, base, result, at);
  if (steps.length - stream.at >= 8 || steps.subarray(stream.at).some(Boolean)) {
    throw corrupt('patch', 'stray bytes follow its last step');
  }
  try {
    unseal('snapshot', result);
  } catch {
    throw corrupt('patch', 'what it builds is not an intact snapshot');
  }
  return result;
}
