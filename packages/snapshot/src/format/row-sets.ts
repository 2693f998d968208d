import { bitsInRange, countBits, lowestBit } from '../../../core/src/persistence/index.js';
import { corrupt } from './envelope.js';

/** A set of rows: for each 32 rows that have a member, in order, their number and then a bit for each. */
export type RowSet = Uint32Array;

/** `spans` has the first row and the length of each stretch of rows, in order. */
export function rowSetOf(spans: readonly number[]): RowSet {
  let most = 0;
  for (let n = 1; n < spans.length; n += 2) most += (spans[n] + 62) >> 5;
  const set = new Uint32Array(most * 2);
  let length = 0;
  for (let n = 0; n < spans.length; n += 2) {
    const end = spans[n] + spans[n + 1];
    for (let word = spans[n] >> 5; word * 32 < end; word++) {
      if (length === 0 || set[length - 2] !== word) length += 2;
      set[length - 2] = word;
      set[length - 1] |= bitsInRange(word, spans[n], end);
    }
  }
  return set.subarray(0, length);
}

export function checkRowSet(set: RowSet, count: number, limit: number, what: string): void {
  let found = 0;
  for (let n = 0; n < set.length; n += 2) {
    if (set[n + 1] === 0 || set[n] * 32 >= limit || (n > 0 && set[n] <= set[n - 2])) {
      throw corrupt('snapshot', `the rows of ${what} are out of order or out of range`);
    }
    found += countBits(set[n + 1] | 0);
  }
  if (found !== count) throw corrupt('snapshot', `it claims ${count} of ${what}, and has rows for ${found}`);
}

export function listRows(set: RowSet, count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let n = 0, next = 0; n < set.length; n += 2) {
    const first = set[n] * 32;
    let bits = set[n + 1] | 0;
    if (bits === -1) for (let bit = 0; bit < 32; bit++) rows[next++] = first + bit;
    else for (; bits !== 0; bits &= bits - 1) rows[next++] = first + lowestBit(bits);
  }
  return rows;
}

/** For each row of `set`, its place in the ascending list `live`, which must have it. */
export function placesIn(live: Int32Array, set: RowSet, count: number, what: string): Int32Array {
  const lastRow = set[set.length - 2] * 32 + 31 - Math.clz32(set[set.length - 1]);
  // Where the live rows have no gaps, a row is its own place.
  if (live[live.length - 1] === live.length - 1 && lastRow < live.length) {
    return count === live.length ? live : listRows(set, count);
  }
  const places = listRows(set, count);
  for (let n = 0, place = 0; n < count; n++, place++) {
    if (place >= live.length || live[place] !== places[n]) place = search(live, places[n], place);
    if (place < 0) throw corrupt('snapshot', `${what} is in row ${places[n]}, where there is no entity`);
    places[n] = place;
  }
  return places;
}

/** The place of `value` in an ascending list of integers, from `from` on, or -1. */
export function search(list: Int32Array, value: number, from = 0): number {
  if (from >= list.length) return -1;
  let low = from;
  let high = Math.min(list.length - 1, from + value - list[from]);
  while (low <= high) {
    const middle = (low + high) >>> 1;
    if (list[middle] === value) return middle;
    if (list[middle] < value) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}
