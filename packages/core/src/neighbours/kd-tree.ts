import { withRoom } from '../memory/room.js';
import { LIMIT, type Scanner } from './scanner.js';

const LEAF_POINTS = 12;

// A node has the least x, y and z of its points, the greatest, and then the least entity index. The children of node n are
// 2n and 2n + 1, and each has half of its points.
const NODE_DOUBLES = 7;
const HIGH = 3;
const LEAST_OWNER = 6;

const gapTo = (low: number, high: number, value: number): number =>
  value < low ? low - value : value > high ? value - high : 0;

/** Finds what is too far for the grid, at a cost that does not depend on how the points are spread. */
export class KdTree {
  private readonly scanner: Scanner;
  /** The index's positions in the tree's order, and three coordinates for each. */
  private order = new Int32Array(0);
  private points = new Float64Array(0);
  private nodes = new Float64Array(0);
  private readonly gaps = new Float64Array(64);

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  build(): void {
    const { count, dimensions, values, axes } = this.scanner;
    this.order = withRoom(this.order, count);
    this.points = withRoom(this.points, count * 3);
    this.nodes = withRoom(this.nodes, (Math.ceil(count / LEAF_POINTS) * 4 + 2) * NODE_DOUBLES);
    const { order, points } = this;
    for (let n = 0; n < count; n++) {
      order[n] = n;
      for (let axis = 0; axis < 3; axis++) points[n * 3 + axis] = axis < dimensions ? values[axes[axis] + n] : 0;
    }
    this.split(1, 0, count);
  }

  /** As `Scanner.collect` for a node's points, in no particular order. */
  collect(node: number, from: number, to: number, list: Int32Array, at: number): number {
    const { scanner, points, order } = this;
    const { numbers } = scanner;
    this.measure(node, 0);
    if (this.gaps[0] > numbers[LIMIT]) return at;
    const middle = (from + to) >> 1;
    if (to - from > LEAF_POINTS)
      return this.collect(node * 2 + 1, middle, to, list, this.collect(node * 2, from, middle, list, at));
    let end = at;
    for (let n = from; n < to; n++) {
      const dx = points[n * 3] - numbers[0];
      const dy = points[n * 3 + 1] - numbers[1];
      const dz = points[n * 3 + 2] - numbers[2];
      if (dx * dx + dy * dy + dz * dz <= numbers[LIMIT]) list[end++] = order[n];
    }
    return end;
  }

  /** Has the scanner consider whichever of a node's points could be the nearest. */
  approach(node: number, from: number, to: number): void {
    const { scanner, gaps } = this;
    if (to - from <= LEAF_POINTS) {
      for (let n = from; n < to; n++) scanner.consider(this.order[n]);
      return;
    }
    const middle = (from + to) >> 1;
    const level = (31 - Math.clz32(node)) * 2;
    const { nodes } = this;
    const owner = node * 2 * NODE_DOUBLES + LEAST_OWNER;
    this.measure(node * 2, level);
    this.measure(node * 2 + 1, level + 1);
    const isTie = gaps[level] === gaps[level + 1];
    const nearer = +(isTie ? nodes[owner + NODE_DOUBLES] < nodes[owner] : gaps[level + 1] < gaps[level]);
    for (let turn = 0; turn < 2; turn++) {
      const side = nearer ^ turn;
      const { best, numbers, i32, owners } = scanner;
      if (gaps[level + side] > numbers[LIMIT]) continue;
      // Without this, a heap of points in one place would be searched to its bottom for the winner of the tie.
      if (gaps[level + side] === numbers[LIMIT] && best >= 0 && nodes[owner + side * NODE_DOUBLES] > i32[owners + best])
        continue;
      this.approach(node * 2 + side, side ? middle : from, side ? to : middle);
    }
  }

  /** Leaves the squared distance to a node's box in `gaps[at]`. Rounding is monotonic, so no point in it is nearer. */
  private measure(node: number, at: number): void {
    const { nodes } = this;
    const { numbers } = this.scanner;
    const low = node * NODE_DOUBLES;
    const dx = gapTo(nodes[low], nodes[low + HIGH], numbers[0]);
    const dy = gapTo(nodes[low + 1], nodes[low + 1 + HIGH], numbers[1]);
    const dz = gapTo(nodes[low + 2], nodes[low + 2 + HIGH], numbers[2]);
    this.gaps[at] = dx * dx + dy * dy + dz * dz;
  }

  private split(node: number, from: number, to: number): void {
    const { nodes, points, order } = this;
    const { i32, owners, dimensions } = this.scanner;
    const at = node * NODE_DOUBLES;
    let widest = 0;
    for (let axis = 0, width = -1; axis < 3; axis++) {
      let low = points[from * 3 + axis];
      let high = low;
      for (let n = from + 1; n < to && axis < dimensions; n++) {
        const value = points[n * 3 + axis];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      nodes[at + axis] = low;
      nodes[at + HIGH + axis] = high;
      if (high - low <= width) continue;
      width = high - low;
      widest = axis;
    }
    if (to - from <= LEAF_POINTS) {
      let least = i32[owners + order[from]];
      for (let n = from + 1; n < to; n++) least = Math.min(least, i32[owners + order[n]]);
      nodes[at + LEAST_OWNER] = least;
      return;
    }
    const middle = (from + to) >> 1;
    this.partition(widest, from, to - 1, middle);
    this.split(node * 2, from, middle);
    this.split(node * 2 + 1, middle, to);
    nodes[at + LEAST_OWNER] = Math.min(nodes[at * 2 + LEAST_OWNER], nodes[at * 2 + NODE_DOUBLES + LEAST_OWNER]);
  }

  /** Moves the points `first..last` so that none before `middle` is further along an axis than any from there on. */
  private partition(axis: number, first: number, last: number, middle: number): void {
    const { points, order } = this;
    for (let low = first, high = last, dice = first; low < high; ) {
      dice = (Math.imul(dice, 0x2c9277b5) + 1) | 0;
      const pivot = points[(low + ((dice >>> 8) % (high - low + 1))) * 3 + axis];
      let left = low;
      let right = high;
      for (; left <= right; left++, right--) {
        while (points[left * 3 + axis] < pivot) left++;
        while (points[right * 3 + axis] > pivot) right--;
        if (left > right) break;
        const position = order[left];
        order[left] = order[right];
        order[right] = position;
        for (let k = 0; k < 3; k++) {
          const value = points[left * 3 + k];
          points[left * 3 + k] = points[right * 3 + k];
          points[right * 3 + k] = value;
        }
      }
      if (right < middle) low = left;
      if (middle < left) high = right;
    }
  }
}
