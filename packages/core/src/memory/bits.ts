/** The position of the lowest set bit. `bits` must not be 0. */
export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

export function countBits(bits: number): number {
  const pairs = (bits - ((bits >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The first position from `start` whose bit differs from `bit`, or `end`. The bitset begins at `words[at]`. */
export function runEnd(words: Int32Array, at: number, start: number, end: number, bit: number): number {
  for (let position = start; position < end; position = (position | 31) + 1) {
    const different = (words[at + (position >> 5)] ^ -bit) >> position;
    if (different !== 0) return Math.min(end, position + lowestBit(different));
  }
  return end;
}

/** The bits of word number `word` that stand for the positions `start..end-1`. */
export function bitsInRange(word: number, start: number, end: number): number {
  const low = Math.max(start - word * 32, 0);
  const high = Math.min(end - word * 32, 32);
  return low < high ? (-1 << low) & (-1 >>> (32 - high)) : 0;
}
