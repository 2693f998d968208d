import { type Guard, type RowLoop, rowLoop } from '../access/row-loop.js';
import { type Callback, Runner } from '../access/runner.js';
import { PAGE_ROWS, PAGE_SHIFT } from '../memory/layout.js';
import type { LoopPosition, OpenLoop } from '../storage/open-loops.js';
import type { Space } from '../storage/space.js';
import type { ChangeReader } from './change-reader.js';
import type { Query } from './query.js';

/** Runs a view's `each` or `chunks` over the pages, and keeps it right while the callback changes the registry. */
export class ViewLoop extends Runner implements Guard, LoopPosition {
  readonly space: Space;
  /** The text of the callbacks that this loop serves, or `undefined` if it serves `chunks`. */
  readonly source: string | undefined;
  epoch = 0;
  running = false;
  private since = 0;
  private open!: OpenLoop;
  private readonly query: Query;
  private readonly rowLoop: RowLoop | undefined;

  constructor(query: Query, lookups: readonly unknown[], source: string | undefined) {
    const { args } = query.selection;
    const cells = query.args.map((store) => store.cells);
    super(query.entities.heap, args, cells, lookups);
    this.space = query.entities.space;
    this.query = query;
    this.source = source;
    this.rowLoop = source === undefined ? undefined : rowLoop(args, true, source);
  }

  run(reader: ChangeReader, callback: Callback): void {
    const { space, query } = this;
    this.since = reader.begin();
    this.open = space.loops.enter(this);
    this.running = true;
    try {
      for (let page = 0; page < query.entities.pageCount; page++) {
        const words = this.match(page);
        if (words === 0) continue;
        if (this.rowLoop === undefined) this.runChunks(callback, page, words);
        else this.rowLoop(this, callback, this, this.open.mask, 0, 0, words);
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
    const at = this.base + row;
    if ((this.open.bornIn(at >> 5) & (1 << at)) !== 0 || !this.query.test(at, this.since)) return false;
    this.locateBlocks(at >> PAGE_SHIFT);
    return true;
  }

  retrack(): void {
    this.track(this.query.trackedArguments(), true);
  }

  flush(tick: number): void {
    this.query.flushWritten(tick);
  }

  private match(page: number): number {
    const words = this.query.match(page, this.open.mask, 0, this.since);
    if (words === 0) return 0;
    this.open.excludeBorn(page);
    this.epoch = this.space.epoch;
    this.base = page * PAGE_ROWS;
    this.ids = this.query.entities.rows.blocks[page];
    this.locateBlocks(page);
    return words;
  }

  private locateBlocks(page: number): void {
    const { query, args, blocks } = this;
    for (let n = 0; n < args.length; n++)
      blocks[n] = query.args[n].rows.blocks[args[n].kind === 'singleton' ? 0 : page];
    this.prepare(query.trackedArguments());
  }

  private runChunks(callback: Callback, page: number, matchedWords: number): void {
    for (let row = 0, words = matchedWords; row < words * 32; ) {
      row = this.nextChunk(callback, this.open.mask, 0, row, words * 32);
      if (this.space.epoch !== this.epoch) words = this.match(page);
    }
  }
}
