import { describeValue, SilvaError } from '../../../base/src/index.js';
import { Cells } from '../access/cells.js';
import { type Cursor, cursorClass } from '../access/cursor.js';
import type { Views } from '../memory/views.js';
import { INDEX_MASK } from '../schema/entity.js';
import type { IndexBuilder } from './builder.js';
import * as slot from './layout.js';
import { Search } from './search.js';

/** Reads a record's fields. Its `object` fields are not in the record, and exist only on the main thread. */
class RecordCells extends Cells {
  private readonly objectAt: (block: number, position: number) => unknown;

  constructor({ definition }: slot.RecordPart, views: Views, objectAt: RecordCells['objectAt']) {
    super(definition, views);
    this.objectAt = objectAt;
  }

  override object(block: number, _row: number, position: number): unknown {
    return this.objectAt(block, position);
  }
}

/** What the loops of one thread over one index share: their lists of records, and cursors to move over them. */
export class IndexReader {
  readonly layout: slot.IndexLayout;
  readonly views: Views;
  /** Knows the entity being visited. */
  readonly site: { readonly entity: number };
  readonly search = new Search();
  /** A stack with the neighbours of each open loop, by their records' byte addresses, and the blank one after each loop's. */
  list = new Int32Array(0);
  top = 0;
  /** How many loops have begun and not ended. */
  loops = 0;
  /** In words. */
  private header = 0;
  /** The entity whose searches are being counted, and their number. */
  private searcher = -1;
  private searches = 0;
  private i32: Int32Array | undefined = undefined;
  /** The iterators of loops that have ended, with their cursors. Making those anew would cost more than most loops do. */
  private readonly idle: object[] = [];
  private idleCount = 0;
  private readonly builder: IndexBuilder | undefined;

  constructor(layout: slot.IndexLayout, views: Views, site: IndexReader['site'], builder: IndexBuilder | undefined) {
    this.layout = layout;
    this.views = views;
    this.site = site;
    this.builder = builder;
  }

  /** Turns to the index at a byte address, and forgets the loops that were abandoned. */
  open(address: number): void {
    const { views, layout } = this;
    const { i32 } = views;
    // A cursor reaches only the memory that there was when it was made.
    if (i32 !== this.i32) this.idleCount = 0;
    this.i32 = i32;
    this.header = address >>> 2;
    this.top = this.loops = this.searches = 0;
    if (layout.grid) this.search.open(views, address);
  }

  /** The entity index of the one being visited, or -1. */
  get self(): number {
    const { entity } = this.site;
    return entity < 0 ? -1 : entity & INDEX_MASK;
  }

  word(headerSlot: number): number {
    return this.views.i32[this.header + headerSlot];
  }

  /** How many searches came before this one in the call for the present entity. Outside systems, a great many. */
  nextSearch(): number {
    const { self } = this;
    if (self !== this.searcher) this.searches = 0;
    this.searcher = self;
    return self < 0 ? INDEX_MASK : this.searches++;
  }

  /** Lists what the scanner asks for on top of the stack, and returns where the list ends. */
  listWithin(): number {
    const { top, search } = this;
    this.makeRoom(top + search.scanner.count + 1);
    const end = search.within(this.list, top);
    this.list[end] = this.word(slot.INDEX_BLANK);
    this.top = end + 1;
    return end;
  }

  /** Returns what some loop that has ended gave back, if any did. */
  beginLoop(): object | undefined {
    this.loops++;
    return this.idleCount > 0 ? this.idle[--this.idleCount] : undefined;
  }

  /** `from` and `to` are the ends of the loop's list. */
  endLoop(iterator: object, from: number, to: number): void {
    this.idle[this.idleCount++] = iterator;
    if (--this.loops <= 0) this.top = this.loops = 0;
    else if (this.top === to + 1) this.top = from;
  }

  /** Without a grid: where the visited entity's own record is, in words, or -1. */
  ownRecord(): number {
    const { self } = this;
    const { i32 } = this.views;
    const first = this.word(slot.INDEX_RECORDS) >>> 2;
    const stride = this.layout.stride >> 2;
    for (let low = 0, high = this.word(slot.INDEX_COUNT); low < high; ) {
      const middle = (low + high) >> 1;
      const record = first + middle * stride;
      if (i32[record] === self) return record;
      if (i32[record] < self) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  countOthers(): number {
    return this.word(slot.INDEX_COUNT) - +(this.ownRecord() >= 0);
  }

  refuse(call: string, point: unknown, radius: unknown): never {
    const names = this.layout.grid?.axes.map(({ name }) => name) ?? [];
    const missing = names.find((name) => typeof Object(point)[name] !== 'number');
    const found =
      missing === undefined
        ? `the radius is ${describeValue(radius)}`
        : `${missing} is ${describeValue(Object(point)[missing])}`;
    throw new SilvaError(
      'INVALID_ARGUMENT',
      `${call}() takes a point with the numbers ${names.join(', ')} and then a radius, but ${found}.`,
    );
  }

  private makeRoom(length: number): void {
    if (length <= this.list.length) return;
    const longer = new Int32Array(length + (length >> 2));
    longer.set(this.list.subarray(0, this.top));
    this.list = longer;
  }

  makeCursors(): Cursor[] {
    const { views, layout } = this;
    return layout.parts.map((part, n) => {
      const objectAt = (block: number, position: number): unknown => {
        const first = this.word(slot.INDEX_RECORDS) >>> 2;
        return this.builder?.objects[n][position]?.[((block - first) * 4) / layout.stride];
      };
      return new (cursorClass(part.definition, 'read'))(new RecordCells(part, views, objectAt), 0, 0);
    });
  }
}
