import type { Entity } from '../schema/entity.js';
import { NEVER } from '../storage/stamps.js';
import type { Store } from '../storage/store.js';
import type { Query } from './query.js';

/** What one view or system has seen of the changes, and the stamping of those that it makes. */
export class ChangeReader {
  /** Rows stamped later than this are new to the reader. */
  last = NEVER;
  readonly query: Query;
  /** The run of a fixed system in which it was made, if any. */
  readonly madeIn: number | undefined;
  private readonly resumable: boolean;
  private skippedTo = NEVER;

  /** A `resumable` reader has a bookmark while a fixed system uses it. */
  constructor(query: Query, resumable = false) {
    this.query = query;
    this.resumable = resumable;
    this.madeIn = query.entities.space.fixedRun?.serial;
  }

  /** Passes over all changes so far. That is no run, so a bookmark may still take the reader back. */
  skipPast(): void {
    this.flushLoops();
    this.skippedTo = this.last = this.query.entities.space.tick++;
  }

  hasRunSince(tick: number): boolean {
    return this.last >= tick && this.last !== this.skippedTo;
  }

  /** The `since` for a look that does not count as a run. */
  peek(): number {
    if (this.resumable) this.query.entities.space.fixedRun?.claim(this);
    this.flushLoops();
    return this.last;
  }

  /** Enclosing loops have yet to stamp what they wrote. */
  private flushLoops(): void {
    const { selection, entities } = this.query;
    const { loops, tick } = entities.space;
    if (selection.changed.length > 0)
      for (let level = 0; level < loops.depth; level++) loops.stack[level].position.flush(tick, this);
  }

  /** Starts a run, and returns its `since`. */
  begin(): number {
    if (this.query.stamps.length === 0) return NEVER;
    const since = this.peek();
    this.last = this.query.entities.space.tick++;
    return since;
  }

  /** Whether this reader ran last, so that a stamp of `last` hides a change from it and from nobody else. */
  get isLatest(): boolean {
    return this.last === this.query.entities.space.tick - 1;
  }

  /** Keeps from this reader, and from no other, what its run has written to an entity through live references. */
  hide(entity: Entity, stores: readonly Store[]): void {
    const { last } = this;
    const row = this.isLatest ? this.query.entities.find(entity) : -1;
    if (row < 0) return;
    for (const { changed } of stores) if (changed && changed.get(row) > last) changed.set(row, last);
  }

  /** Stamps what the run wrote through its cursors; with `own`, so that this reader will not see it. */
  end(own: boolean): void {
    const { query } = this;
    query.flushWritten(own && query.stamps.length > 0 ? this.last : query.entities.space.tick);
  }
}
