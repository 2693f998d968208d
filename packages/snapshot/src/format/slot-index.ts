import { INDEX_MASK } from '../../../core/src/persistence/index.js';

export function isId(value: number): boolean {
  return value >= 0 && value <= Number.MAX_SAFE_INTEGER && Math.floor(value) === value && slotOf(value) !== INDEX_MASK;
}

export function slotOf(id: number): number {
  return id & INDEX_MASK;
}

/** Finds the place of a slot in a list of ids. Its size follows the list's length, however high the slots are. */
export class SlotIndex {
  /** One more than the highest slot. */
  readonly span: number;
  /** The place of the first id whose slot an earlier one has, or -1. */
  readonly repeated: number = -1;
  /** Places, counted from 1. */
  private readonly dense: Int32Array | undefined;
  private readonly sparse = new Map<number, number>();

  constructor(ids: Float64Array) {
    let highest = -1;
    for (let n = 0; n < ids.length; n++) highest = Math.max(highest, slotOf(ids[n]));
    this.span = highest + 1;
    this.dense = highest < ids.length * 8 ? new Int32Array(this.span) : undefined;
    for (let n = 0; n < ids.length; n++) {
      if (this.placeOf(ids[n]) >= 0 && this.repeated < 0) this.repeated = n;
      if (this.dense) this.dense[slotOf(ids[n])] = n + 1;
      else this.sparse.set(slotOf(ids[n]), n);
    }
  }

  /** The place of the id that has the same slot as this one, or -1. */
  placeOf(id: number): number {
    const slot = slotOf(id);
    if (slot >= this.span) return -1;
    return this.dense ? this.dense[slot] - 1 : (this.sparse.get(slot) ?? -1);
  }
}
