import { withRoom } from '../memory/room.js';

/** Up to this many are sorted by insertion. */
const FEW = 40;

/** Sorts part of a list of positions in linear time, and makes no garbage. */
export class RadixSorter {
  private spare = new Int32Array(0);
  private readonly starts = new Int32Array(257);

  /** Every element of `list[from..to-1]` is below `bound`. */
  sort(list: Int32Array, from: number, to: number, bound: number): void {
    if (to - from <= FEW) {
      for (let n = from + 1; n < to; n++) {
        const value = list[n];
        let at = n;
        for (; at > from && list[at - 1] > value; at--) list[at] = list[at - 1];
        list[at] = value;
      }
      return;
    }
    this.spare = withRoom(this.spare, to - from);
    const { spare, starts } = this;
    for (let shift = 0; shift < 32 - Math.clz32(bound); shift += 8) {
      starts.fill(0);
      for (let n = from; n < to; n++) {
        spare[n - from] = list[n];
        starts[((list[n] >> shift) & 255) + 1]++;
      }
      for (let digit = 1; digit < 256; digit++) starts[digit] += starts[digit - 1];
      for (let n = 0; n < to - from; n++) list[from + starts[(spare[n] >> shift) & 255]++] = spare[n];
    }
  }
}
