import { type Entity, NULL_ENTITY } from '../schema/entity.js';
import type { ChangeReader } from './change-reader.js';
import { MatchList } from './match-list.js';
import type { Query } from './query.js';
import type { ViewPlan } from './view-plan.js';

/**
 * The state behind `for…of`. Nothing tells it when it is abandoned, so it pins no rows: it lists the matches at the
 * start, and checks each at its turn.
 */
export class ViewWalk {
  /** The match that `advance` found last. */
  entity = NULL_ENTITY;
  /** The first `count` are the matches. Once the walk has ended, `count` is 0 and another may be using them. */
  readonly ids: Float64Array;
  count: number;
  /** Of the next id. */
  position = 0;
  /** The epoch during which an iterator may take the ids on trust, without `advance`. A view of changes has none. */
  readonly trustedEpoch: number;
  readonly query: Query;
  private list: MatchList | undefined;
  private readonly reader: ChangeReader;
  private readonly since: number;
  private readonly epoch: number;

  constructor({ query, hierarchy }: ViewPlan, reader: ChangeReader) {
    this.query = query;
    this.reader = reader;
    this.since = reader.begin();
    const ordered = hierarchy?.listInOrder(query, this.since);
    this.count = ordered?.length ?? query.count(this.since);
    this.list = MatchList.take(this.count);
    this.ids = this.list.ids;
    if (ordered) this.ids.set(ordered);
    else this.list.fill(query, this.since);
    this.epoch = query.entities.space.epoch;
    this.trustedEpoch = query.stamps.length > 0 ? -1 : this.epoch;
  }

  /** Moves to the next match and returns its row, or -1 at the end. */
  advance(): number {
    const { query, ids } = this;
    const { entities } = query;
    entities.space.assertOpen();
    // As in `each`, what the loop's body wrote to the entity that it was given is not news to this view.
    if (query.stamps.length > 0 && this.count > 0) this.reader.hide(this.entity, query.written);
    while (this.position < this.count) {
      this.entity = ids[this.position++] as Entity;
      const row = entities.find(this.entity);
      if (entities.space.epoch === this.epoch || (row >= 0 && query.test(row, this.since))) return row;
    }
    this.count = 0;
    this.list?.release();
    this.list = undefined;
    return -1;
  }

  /** Called by `break`, which would otherwise leave the last entity's changes showing. */
  close(): void {
    this.position = this.count;
    this.advance();
  }
}
