import type { Callback, Guard } from '../access/row-loop.js';
import { RowVisitor } from '../access/row-visitor.js';
import { PAGE_ROWS, PAGE_SHIFT } from '../memory/layout.js';
import type { LoopPosition, OpenLoop } from '../storage/open-loops.js';
import type { Space } from '../storage/space.js';
import type { ChangeReader } from './change-reader.js';
import type { Query } from './query.js';

/** Runs a view's `each` or `chunks` over the pages, and keeps it right while the callback changes the registry. */
export class ViewLoop extends RowVisitor implements Guard, LoopPosition {
  readonly space: Space;
  epoch = 0;
  running = false;
  private since = 0;
  private open!: OpenLoop;
  private reader: ChangeReader | undefined = undefined;
  private readonly query: Query;
  /** The row from which the page must be run again with new cursors, or -1. */
  private resumeAt = -1;

  constructor(query: Query, lookups: readonly unknown[], source: string | undefined) {
    const { args } = query.selection;
    const cells = query.args.map((store) => store.cells);
    super(query.entities.heap, args, cells, lookups, source);
    this.space = query.entities.space;
    this.query = query;
  }

  run(reader: ChangeReader, callback: Callback): void {
    const { space, query } = this;
    this.reader = reader;
    this.since = reader.begin();
    this.open = space.loops.enter(this);
    this.running = true;
    try {
      for (let page = 0; page < query.entities.pageCount; page++) {
        if (this.source === undefined) this.runChunks(callback, page);
        else this.runPage(callback, page);
      }
    } catch (error) {
      // The changes that this run never reached must still be new to the next.
      reader.last = this.since;
      throw error;
    } finally {
      this.running = false;
      reader.end(reader.isLatest);
      space.loops.leave();
    }
  }

  admit(row: number): boolean {
    if (this.outgrown && this.resumeAt < 0) this.resumeAt = row;
    const at = this.base + row;
    if (this.resumeAt >= 0 || (this.open.bornIn(at >> 5) & (1 << at)) !== 0) return false;
    this.locateBlocks(at >> PAGE_SHIFT);
    return this.query.test(at, this.since);
  }

  retrack(): void {
    this.trackInPlace(this.query.trackedArguments());
  }

  flush(tick: number, reader: object): void {
    if (reader !== this.reader) this.query.flushWritten(tick);
  }

  private match(page: number): number {
    const words = this.query.match(page, this.open.mask, 0, this.since);
    if (words === 0) return 0;
    this.open.excludeBorn(page);
    this.epoch = this.space.epoch;
    this.base = page * PAGE_ROWS;
    this.ids = this.query.entities.rows.blocks[page];
    this.locateBlocks(page);
    this.prepare(this.query.trackedArguments());
    return words;
  }

  private locateBlocks(page: number): void {
    const { query, args, blocks } = this;
    for (let n = 0; n < args.length; n++)
      blocks[n] = query.args[n].rows.blocks[args[n].kind === 'singleton' ? 0 : page];
  }

  private runPage(callback: Callback, page: number): void {
    const { mask } = this.open;
    for (let start = 0; start >= 0; start = this.resumeAt) {
      const words = this.match(page);
      this.resumeAt = -1;
      mask[start >> 5] &= -1 << start;
      if (words > 0) this.runRows(callback, mask, 0, start >> 5, words);
    }
  }

  private runChunks(callback: Callback, page: number): void {
    for (let row = 0, words = this.match(page); row < words * 32; ) {
      row = this.nextChunk(callback, this.open.mask, 0, row, words * 32);
      if (this.space.epoch !== this.epoch) words = this.match(page);
    }
  }
}
