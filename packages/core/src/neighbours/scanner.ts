import type { Views } from '../memory/views.js';
import * as slot from './layout.js';

/** Where a search's numbers are in `Scanner.numbers`. The point's coordinates come first. */
export const RADIUS: number = 3;
/** The greatest squared distance that counts. A search for the nearest lowers it as it goes. */
export const LIMIT: number = 4;

/**
 * One search of an index's columns: what is asked, and the tests that every way of searching shares. Its numbers are in
 * a typed array, because a double that crosses a call is allocated.
 */
export class Scanner {
  readonly numbers = new Float64Array(5);
  /** The entity index to leave out, or -1. */
  self = -1;
  /** The position of the nearest so far, or -1. */
  best = -1;
  count = 0;
  dimensions = 2;
  i32: Int32Array = new Int32Array(0);
  values: Float32Array | Float64Array = new Float32Array(0);
  /** Where the columns begin in `i32` and in `values`. */
  owners = 0;
  readonly axes = new Int32Array(3);

  open(views: Views, header: number): void {
    const { i32 } = views;
    const single = i32[header + slot.INDEX_SINGLE] !== 0;
    this.i32 = i32;
    this.values = single ? views.f32 : views.f64;
    this.count = i32[header + slot.INDEX_COUNT];
    this.dimensions = i32[header + slot.INDEX_DIMENSIONS];
    this.owners = i32[header + slot.INDEX_OWNERS] >>> 2;
    for (let axis = 0; axis < 3; axis++) this.axes[axis] = i32[header + slot.INDEX_AXES + axis] >>> (single ? 2 : 3);
  }

  /**
   * Lists from `list[at]` on those of the positions `from..to-1` that are within the limit, and returns where it ended. A
   * third of them pass, in no pattern, so a branch on that would be mispredicted again and again.
   */
  collect(from: number, to: number, list: Int32Array, at: number): number {
    const { numbers, values, axes } = this;
    const x = numbers[0];
    const y = numbers[1];
    const z = numbers[2];
    const limit = numbers[LIMIT];
    const xs = axes[0];
    const ys = axes[1];
    const zs = axes[2];
    let end = at | 0;
    if (this.dimensions === 2) {
      for (let position = from; position < to; position = (position + 1) | 0) {
        const dx = values[(xs + position) | 0] - x;
        const dy = values[(ys + position) | 0] - y;
        list[end] = position;
        end = (end + +(dx * dx + dy * dy <= limit)) | 0;
      }
      return end;
    }
    for (let position = from; position < to; position = (position + 1) | 0) {
      const dx = values[(xs + position) | 0] - x;
      const dy = values[(ys + position) | 0] - y;
      const dz = values[(zs + position) | 0] - z;
      list[end] = position;
      end = (end + +(dx * dx + dy * dy + dz * dz <= limit)) | 0;
    }
    return end;
  }

  /** Takes a position as the nearest if it is. Of two that are as near, the lower entity index wins. */
  consider(position: number): void {
    const { numbers, values, i32, owners, axes, best } = this;
    const dx = values[axes[0] + position] - numbers[0];
    const dy = values[axes[1] + position] - numbers[1];
    const dz = this.dimensions === 3 ? values[axes[2] + position] - numbers[2] : 0;
    const distance = dx * dx + dy * dy + dz * dz;
    if (!(distance <= numbers[LIMIT]) || i32[owners + position] === this.self) return;
    if (distance === numbers[LIMIT] && best >= 0 && i32[owners + best] < i32[owners + position]) return;
    numbers[LIMIT] = distance;
    this.best = position;
  }
}
