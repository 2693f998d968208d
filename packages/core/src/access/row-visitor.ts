import { bitsInRange, runEnd } from '../memory/bits.js';
import { IDS, PAGE_ROWS, WRITTEN } from '../memory/layout.js';
import type { Column, Views } from '../memory/views.js';
import { type Entity, NULL_ENTITY } from '../schema/entity.js';
import type { Argument } from './argument.js';
import { argumentBit, moves } from './argument.js';
import type { Cells } from './cells.js';
import { type Cursor, type CursorClass, cursorClass, SEEK } from './cursor.js';
import { type Callback, type RowLoop, rowLoop } from './row-loop.js';

/** After this many words, a loop has earned the cost of being compiled again for its visitor alone. */
const HOT_WORDS = 16_384;

/** Feeds a callback the rows of one page at a time. Views and systems, on any thread, set its position and call it. */
export class RowVisitor {
  readonly views: Views;
  readonly args: readonly Argument[];
  /** The cursor or lookup that each argument passes. */
  readonly values: unknown[];
  /** Each argument's block in the current page, or 0. */
  readonly blocks: number[];
  /** The entity table's block for the current page, or 0 for a system that has no entities. */
  ids = 0;
  /** The page's first row. */
  base = 0;
  /** The row being visited, or a chunk's first, within the page. */
  row = 0;
  /** Where the chunk being visited ends; 0 in a loop over rows. */
  end = 0;
  /** The text of the callbacks that this visitor serves, or `undefined` if they take chunks. */
  readonly source: string | undefined;
  /** What a system's callback takes last. A view has none. */
  context: unknown = undefined;
  private tracked = 0;
  private boundBytes = 0;
  private loop: RowLoop | undefined = undefined;
  private heat = 0;
  private readonly cells: readonly Cells[];
  private readonly chunk: { start: number; end: number; entities: Column | undefined };
  private chunkArguments: unknown[] = [];
  private readonly idColumns = new Map<number, Column>();

  /** `lookups` has a value at the position of each lookup argument. */
  constructor(
    views: Views,
    args: readonly Argument[],
    cells: readonly Cells[],
    lookups: readonly unknown[],
    source: string | undefined,
  ) {
    this.views = views;
    this.args = args;
    this.cells = cells;
    this.source = source;
    this.values = [...lookups];
    this.blocks = args.map(() => 0);
    this.chunk = { start: 0, end: 0, entities: undefined };
  }

  get entity(): Entity {
    return this.ids === 0 ? NULL_ENTITY : (this.views.f64[(this.ids >> 1) + IDS + this.row] as Entity);
  }

  /** Whether the heap has grown past what the cursors reach. */
  get outgrown(): boolean {
    return this.boundBytes !== this.views.bytes;
  }

  /** Readies the cursors for `blocks`. `tracked` has a bit for each argument whose writes must be recorded. */
  prepare(tracked: number): void {
    if (tracked !== this.tracked || this.outgrown) this.makeCursors(tracked);
  }

  /** Turns the cursors that a running callback holds into tracking ones. */
  trackInPlace(tracked: number): void {
    const fresh = tracked & ~this.tracked;
    this.tracked = tracked;
    for (let n = 0; n < this.args.length; n++) {
      if ((fresh & argumentBit(n)) === 0 || !this.isTracked(n)) continue;
      const cursor: Cursor = Object.setPrototypeOf(this.values[n], this.classOf(n).prototype);
      cursor[SEEK](this.blocks[n], this.row, this.base);
      this.markChunk(n);
    }
  }

  /** Calls `callback` for each row that the words `from..to-1` of the mask at `mask[at]` select. */
  runRows(callback: Callback, mask: Int32Array, at: number, from: number, to: number): void {
    if (this.heat < HOT_WORDS) {
      // A run of one word is all set-up, and would lose more by warming up again than it could gain.
      this.heat += to - from - 1;
      if (this.heat >= HOT_WORDS) this.loop = rowLoop(this, true);
    }
    this.loop ??= rowLoop(this, false);
    this.loop(callback, mask, at, from, to);
  }

  /** Whether an optional argument is there for a row of the page. */
  present(position: number, row: number): boolean {
    const block = this.blocks[position];
    return block !== 0 && (this.views.i32[block + (row >> 5)] & (1 << row)) !== 0;
  }

  /**
   * Calls `callback` with the first run of matches in the rows `from..to-1`, and returns where it ended, or `to` if
   * there was none. A run also ends where an optional component comes or goes.
   */
  nextChunk(callback: Callback, mask: Int32Array, at: number, from: number, to: number): number {
    const { args, blocks, chunk, chunkArguments } = this;
    const start = runEnd(mask, at, from, to, 0);
    if (start === to) return to;
    let end = runEnd(mask, at, start, to, 1);
    for (let n = 0; n < args.length; n++) {
      if (args[n].kind !== 'optional' || blocks[n] === 0) continue;
      end = runEnd(this.views.i32, blocks[n], start, end, +this.present(n, start));
    }
    this.row = chunk.start = start;
    this.end = chunk.end = end;
    chunk.entities = this.idColumn();
    for (let n = 0; n < args.length; n++) {
      const { kind } = args[n];
      if (kind === 'singleton' || kind === 'lookup') continue;
      chunkArguments[n] = kind === 'component' || this.present(n, start) ? this.cells[n].columns(blocks[n]) : undefined;
      if (this.tracked !== 0 && this.isTracked(n)) this.markChunk(n);
    }
    callback(...chunkArguments);
    return end;
  }

  private makeCursors(tracked: number): void {
    this.tracked = tracked;
    this.boundBytes = this.views.bytes;
    this.args.forEach(({ kind }, n) => {
      // A singleton's block never moves, so its cursor needs no seek after this.
      if (kind === 'singleton' || moves(this.args[n]))
        this.values[n] = new (this.classOf(n))(this.cells[n], this.blocks[n], 0);
    });
    this.chunkArguments = [...this.values, this.chunk, ...(this.context === undefined ? [] : [this.context])];
    this.loop = undefined;
    this.heat = 0;
  }

  private markChunk(position: number): void {
    const { row, end } = this;
    if (!this.present(position, row)) return;
    const written = this.blocks[position] + WRITTEN;
    for (let word = row >> 5; word * 32 < end; word++) this.views.i32[written + word] |= bitsInRange(word, row, end);
  }

  private idColumn(): Column {
    let column = this.idColumns.get(this.ids);
    if (column === undefined) {
      column = this.views.slice('f64', this.ids * 4 + IDS * 8, PAGE_ROWS);
      this.idColumns.set(this.ids, column);
    }
    return column;
  }

  private isTracked(position: number): boolean {
    const { writable, kind } = this.args[position];
    return writable && kind !== 'singleton' && (this.tracked & argumentBit(position)) !== 0;
  }

  private classOf(position: number): CursorClass {
    const { definition, writable } = this.args[position];
    return cursorClass(definition, this.isTracked(position) ? 'tracked' : writable ? 'write' : 'read');
  }
}
