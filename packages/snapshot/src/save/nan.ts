// A NaN's payload depends on the back end that made it, so snapshots and checksums put these in its place.
export const NAN_32: number = 0x7fc00000;
export const NAN_64_HIGH: number = 0x7ff80000;

/** Negative for the bits of an `f32` NaN, whose magnitude is above that of infinity. */
function headroom(word: number): number {
  return 0x7f800000 - (word & 0x7fffffff);
}

export function unifySingles(words: Int32Array): void {
  let at = 0;
  // Most columns have no NaN, and one branch for eight words finds that sooner.
  for (const end = words.length - 7; at < end; at += 8) {
    const low = headroom(words[at]) | headroom(words[at + 1]) | headroom(words[at + 2]) | headroom(words[at + 3]);
    const high = headroom(words[at + 4]) | headroom(words[at + 5]) | headroom(words[at + 6]) | headroom(words[at + 7]);
    if ((low | high) < 0) break;
  }
  for (; at < words.length; at++) if (headroom(words[at]) < 0) words[at] = NAN_32;
}

export function unifyDoubles(words: Int32Array): void {
  for (let at = 0; at < words.length; at += 2) {
    if (((words[at + 1] & 0x7fffffff) | +(words[at] !== 0)) <= 0x7ff00000) continue;
    words[at] = 0;
    words[at + 1] = NAN_64_HIGH;
  }
}
