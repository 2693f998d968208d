import { type Entity, INDEX_MASK, NULL_ENTITY } from '../schema/entity.js';
import type { Entities } from '../storage/entities.js';
import { SLOT_ROW, SLOT_WORDS } from '../storage/slots.js';
import type { ChangeReader } from './change-reader.js';
import type { Query } from './query.js';
import type { ViewPlan } from './view-plan.js';

/**
 * The state behind `for…of`. Nothing tells it when it is abandoned, so it pins no rows: it lists the matches at the
 * start, and checks each at its turn.
 */
export class ViewWalk {
  /** The match that `advance` found last. */
  entity = NULL_ENTITY;
  private readonly query: Query;
  private readonly entities: Entities;
  private readonly reader: ChangeReader;
  private readonly ids: Entity[];
  private readonly since: number;
  private readonly epoch: number;
  private position = 0;
  /** How many ids can be taken on trust while the epoch stands. */
  private trusted: number;

  constructor(plan: ViewPlan, reader: ChangeReader) {
    this.query = plan.query;
    this.entities = plan.query.entities;
    this.reader = reader;
    this.since = reader.begin();
    this.ids = plan.list(this.since);
    this.epoch = this.entities.space.epoch;
    this.trusted = plan.query.stamps.length > 0 ? 0 : this.ids.length;
  }

  /** Moves to the next match and returns its row, or -1 at the end. */
  advance(): number {
    const { entities, position } = this;
    const { space } = entities;
    if (position >= this.trusted || space.epoch !== this.epoch || space.lock !== undefined) return this.search();
    this.position++;
    this.entity = this.ids[position];
    return entities.slots[(this.entity & INDEX_MASK) * SLOT_WORDS + SLOT_ROW];
  }

  /** Called by `break`, which would otherwise leave the last entity's changes showing. */
  close(): void {
    this.ids.length = this.position;
    this.search();
  }

  private search(): number {
    const { query, entities, ids } = this;
    entities.space.assertOpen();
    // As in `each`, what the loop's body wrote to the entity that it was given is not news to this view.
    if (query.stamps.length > 0) this.reader.hide(ids[this.position - 1], query.written);
    while (this.position < ids.length) {
      this.entity = ids[this.position++];
      const row = entities.find(this.entity);
      if (entities.space.epoch === this.epoch || (row >= 0 && query.test(row, this.since))) return row;
    }
    ids.length = this.trusted = 0;
    return -1;
  }
}
