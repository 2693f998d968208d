import { describeValue, SilvaError } from '../../../base/src/index.js';
import { Cells } from '../access/cells.js';
import { type Cursor, cursorClass } from '../access/cursor.js';
import type { Views } from '../memory/views.js';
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

  override read(block: number, row: number, position: number): unknown {
    const isObject = this.definition.fields[position].type.kind === 'object';
    return isObject ? this.objectAt(block, position) : super.read(block, row, position);
  }
}

/** What the loops of one thread over one index share: their lists of records, and cursors to move over them. */
export class IndexReader {
  readonly layout: slot.IndexLayout;
  readonly views: Views;
  /** Knows the entity being visited. */
  readonly site: { readonly entity: number };
  readonly search = new Search();
  /**
   * A stack with the records of each open loop, by byte address, and the blank one after each loop's. Without a grid it
   * has them all, once.
   */
  list = new Int32Array(0);
  top = 0;
  /** In words. */
  header = 0;
  /** How many loops have begun and not ended. */
  loops = 0;
  private edition = 0;
  private i32: Int32Array | undefined = undefined;
  /** A cursor for each part, for each loop that has ended. Making them anew would cost more than most loops do. */
  private readonly idle: Cursor[][] = [];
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
    const edition = views.f64[(address >>> 3) + slot.INDEX_EDITION];
    // A cursor reaches only the memory that there was when it was made.
    if (i32 !== this.i32) this.idle.length = 0;
    this.i32 = i32;
    this.header = address >>> 2;
    this.top = this.loops = 0;
    if (layout.grid) this.search.open(views, address);
    else if (edition !== this.edition) this.listAll();
    this.edition = edition;
  }

  /** Lists what the scanner asks for on top of the stack, and returns where the list ends. */
  listWithin(): number {
    const { top, search } = this;
    const { i32 } = this.views;
    this.makeRoom(top + search.scanner.count + 1);
    const end = search.within(this.list, top);
    this.list[end] = i32[this.header + slot.INDEX_BLANK];
    this.top = end + 1;
    return end;
  }

  beginLoop(): Cursor[] {
    this.loops++;
    return this.idle.pop() ?? this.makeCursors();
  }

  /** `from` and `to` are the ends of the loop's list. */
  endLoop(cursors: Cursor[], from: number, to: number): void {
    this.idle.push(cursors);
    if (--this.loops <= 0) this.top = this.loops = 0;
    else if (this.top === to + 1) this.top = from;
  }

  /** How many records there are, less that of the entity with the index `self`. */
  countOthers(self: number): number {
    const { i32 } = this.views;
    const members = i32[this.header + slot.INDEX_MEMBERS] >>> 2;
    return i32[this.header + slot.INDEX_COUNT] - (self < 0 ? 0 : (i32[members + (self >> 5)] >> self) & 1);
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

  private listAll(): void {
    const { i32 } = this.views;
    const count = i32[this.header + slot.INDEX_COUNT];
    const records = i32[this.header + slot.INDEX_RECORDS];
    this.makeRoom(count + 1);
    for (let n = 0; n <= count; n++) this.list[n] = records + n * this.layout.stride;
  }

  private makeRoom(length: number): void {
    if (length <= this.list.length) return;
    const longer = new Int32Array(length + (length >> 2));
    longer.set(this.list.subarray(0, this.top));
    this.list = longer;
  }

  private makeCursors(): Cursor[] {
    const { views, layout } = this;
    return layout.parts.map((part, n) => {
      const objectAt = (block: number, position: number): unknown => {
        const first = views.i32[this.header + slot.INDEX_RECORDS] >>> 2;
        return this.builder?.objects[n][position]?.[((block - first) * 4) / layout.stride];
      };
      return new (cursorClass(part.definition, 'read'))(new RecordCells(part, views, objectAt), 0, 0);
    });
  }
}
