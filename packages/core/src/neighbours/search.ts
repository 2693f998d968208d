import type { Views } from '../memory/views.js';
import { bucketOf, MAX_SPAN, SLICES } from './grid.js';
import { KdTree } from './kd-tree.js';
import * as slot from './layout.js';
import { RadixSorter } from './radix-sort.js';
import { LIMIT, RADIUS, Scanner } from './scanner.js';

/** A radius is stretched by these, so that its box of cells holds every point whose rounded distance is within it. */
export const REACH_FACTOR: number = 1 + 2 ** -30;
export const REACH_FLOOR: number = 1e-150;
/** Cells further out than this are not searched through the grid, whose arithmetic has 32 bits. */
export const MAX_CELL: number = 2 ** 30;

/** Building the tree costs about as much as reading every point this often, so that is done first. */
const SCANS_BEFORE_TREE = 64;
/** So few points are read as quickly as a tree is. */
const FEW_POINTS = 32;
/** The nearest is first looked for within these many cells, unless there are more candidates than `CROWDED`. */
const NEAREST_REACHES = [1, 4];
const CROWDED = 256;

/**
 * One thread's searches of an index. A small box is read through the grid, row by row; kernels do the same themselves.
 * Anything larger is found in the order of the records, by reading them all or through a tree, which give the same.
 */
export class Search {
  readonly scanner = new Scanner();
  private readonly tree = new KdTree(this.scanner);
  private readonly sorter = new RadixSorter();
  /** The start and the end of each run of positions in the box. */
  private readonly runs = new Int32Array(MAX_SPAN * MAX_SPAN * 4);
  private readonly box = new Int32Array(6);
  private header = 0;
  private edition = 0;
  private scale = 0.5;
  private farSearches = 0;

  /** Turns to the index at a byte address, as it is now. */
  open(views: Views, address: number): void {
    const { f64 } = views;
    const edition = f64[(address >>> 3) + slot.INDEX_EDITION];
    if (edition === this.edition) return;
    this.edition = edition;
    this.header = address >>> 2;
    this.scale = f64[(address >>> 3) + slot.INDEX_SCALE];
    this.farSearches = 0;
    this.scanner.open(views, this.header);
  }

  /** Lists from `list[at]` on the byte addresses of the records that the scanner asks for, and returns where it ended. */
  within(list: Int32Array, at: number): number {
    if (!this.aim()) return at;
    const { scanner, runs } = this;
    const { i32, count } = scanner;
    const length = this.findRuns(0);
    let end = at;
    for (let n = 0; n < length; n += 2) end = scanner.collect(runs[n], runs[n + 1], list, end);
    if (length < 0 && !this.hasTree()) end = scanner.collect(0, count, list, at);
    else if (length < 0) {
      end = this.tree.collect(1, 0, count, list, at);
      this.sorter.sort(list, at, end, count);
    }
    const records = i32[this.header + slot.INDEX_RECORDS];
    const stride = i32[this.header + slot.INDEX_STRIDE];
    const { owners, self } = scanner;
    let kept = at;
    for (let n = at; n < end; n++) {
      const position = list[n];
      list[kept] = records + Math.imul(position, stride);
      kept = (kept + +(i32[(owners + position) | 0] !== self)) | 0;
    }
    return kept;
  }

  /** The byte address of the nearest record, or of the blank one. */
  nearest(): number {
    const { scanner, header } = this;
    const { i32 } = scanner;
    scanner.best = -1;
    if (this.aim() && !this.settlesNearby()) {
      if (this.hasTree()) this.tree.approach(1, 0, scanner.count);
      else for (let position = 0; position < scanner.count; position++) scanner.consider(position);
    }
    if (scanner.best < 0) return i32[header + slot.INDEX_BLANK];
    return (i32[header + slot.INDEX_RECORDS] + Math.imul(scanner.best, i32[header + slot.INDEX_STRIDE])) | 0;
  }

  /** Sets the limit, and returns whether anything could be within it. */
  private aim(): boolean {
    const { numbers, dimensions } = this.scanner;
    if (dimensions === 2) numbers[2] = 0;
    numbers[LIMIT] = numbers[RADIUS] * numbers[RADIUS];
    return numbers[0] * 0 + numbers[1] * 0 + numbers[2] * 0 <= numbers[LIMIT];
  }

  /** Looks for the nearest in the cells around the point, and returns whether that was enough. */
  private settlesNearby(): boolean {
    const { scanner, runs } = this;
    const { numbers } = scanner;
    for (let step = 0; step < NEAREST_REACHES.length && scanner.count > FEW_POINTS; step++) {
      const length = this.findRuns(NEAREST_REACHES[step]);
      let candidates = 0;
      for (let n = 0; n < length; n += 2) candidates += runs[n + 1] - runs[n];
      if (length < 0 || candidates > CROWDED) break;
      for (let n = 0; n < length; n += 2) for (let at = runs[n]; at < runs[n + 1]; at++) scanner.consider(at);
      const reach = NEAREST_REACHES[step] / this.scale;
      if (numbers[LIMIT] < reach * reach || Math.abs(numbers[RADIUS]) <= reach) return true;
    }
    return false;
  }

  /**
   * Fills `runs` for the box around the point, and returns their length, or -1 if the box is too large. Unless `cells`
   * is 0, it limits the radius.
   */
  private findRuns(cells: number): number {
    const { scanner, box, runs, header, scale } = this;
    const { numbers, i32, dimensions } = scanner;
    const radius = Math.abs(numbers[RADIUS]);
    const reach = (cells === 0 ? radius : Math.min(radius, cells / scale)) * REACH_FACTOR + REACH_FLOOR;
    if (cells === 0 && numbers[LIMIT] === Infinity) return -1;
    box[4] = box[5] = 0;
    for (let axis = 0; axis < dimensions; axis++) {
      const slices = axis === 0 ? SLICES : 1;
      const low = Math.floor((numbers[axis] - reach) * (scale * slices));
      const high = Math.floor((numbers[axis] + reach) * (scale * slices));
      if (!(high - low < MAX_SPAN * slices && Math.abs(low) < MAX_CELL)) return -1;
      box[axis * 2] = low;
      box[axis * 2 + 1] = high;
    }
    const shift = i32[header + slot.INDEX_SHIFT];
    const starts = i32[header + slot.INDEX_STARTS] >>> 2;
    const buckets = 1 << (32 - shift);
    let length = 0;
    for (let z = box[4]; z <= box[5]; z++) {
      for (let y = box[2]; y <= box[3]; y++) {
        const first = bucketOf(box[0], y, z, shift);
        const end = first + box[1] - box[0] + 1;
        runs[length++] = i32[starts + first];
        runs[length++] = i32[starts + Math.min(end, buckets)];
        if (end <= buckets) continue;
        runs[length++] = 0;
        runs[length++] = i32[starts + end - buckets];
      }
    }
    return length;
  }

  private hasTree(): boolean {
    if (this.scanner.count <= FEW_POINTS) return false;
    if (this.farSearches === SCANS_BEFORE_TREE) this.tree.build();
    if (this.farSearches <= SCANS_BEFORE_TREE) this.farSearches++;
    return this.farSearches > SCANS_BEFORE_TREE;
  }
}

/** How far apart, in doubles, a kernel leaves the x, y, z and radius of one request. */
const REQUEST_STEP = 4;

/**
 * The function through which a kernel has this thread search for it. All its addresses are in bytes. It returns where
 * the list ended, or, given none, the nearest record.
 */
export function searchForKernel(views: Views): (...integers: number[]) => number {
  const searches: Search[] = [];
  return (argument, index, request, self, list) => {
    searches[argument] ??= new Search();
    const search = searches[argument];
    const { scanner } = search;
    search.open(views, index);
    for (let n = 0; n <= RADIUS; n++) scanner.numbers[n] = views.f64[(request >>> 3) + n * REQUEST_STEP];
    scanner.self = self;
    return list === 0 ? search.nearest() : search.within(views.i32, list >>> 2) << 2;
  };
}
