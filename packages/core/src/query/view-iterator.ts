import type { Entity } from '../schema/entity.js';
import type { ChangeReader } from './change-reader.js';
import type { TupleMaker } from './tuple.js';
import type { ViewPlan } from './view-plan.js';

/**
 * The iterator behind `for…of`. Nothing tells it when it is abandoned, so it pins no rows: it lists the matches at the
 * start, checks each at its turn, and hands out live references.
 */
export class ViewIterator implements IterableIterator<unknown[]> {
  private readonly plan: ViewPlan;
  private readonly reader: ChangeReader;
  private readonly ids: Entity[];
  private readonly since: number;
  private readonly epoch: number;
  private readonly tupleOf: TupleMaker;
  private position = 0;

  constructor(plan: ViewPlan, reader: ChangeReader) {
    this.plan = plan;
    this.reader = reader;
    this.tupleOf = plan.tupleOf;
    this.since = reader.begin();
    this.ids = plan.list(this.since);
    this.epoch = plan.query.entities.space.epoch;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<unknown[], undefined> {
    const { query } = this.plan;
    const { entities } = query;
    entities.space.assertOpen();
    // As in `each`, what the loop's body wrote to the entity that it was given is not news to this view.
    if (query.stamps.length > 0) this.reader.hide(this.ids[this.position - 1], query.written);
    while (this.position < this.ids.length) {
      const entity = this.ids[this.position++];
      const row = entities.find(entity);
      if (entities.space.epoch !== this.epoch && (row < 0 || !query.test(row, this.since))) continue;
      return { done: false, value: this.tupleOf(entity, row) };
    }
    this.ids.length = 0;
    return { done: true, value: undefined };
  }

  /** Called by `break`, which would otherwise leave the last entity's changes showing. */
  return(): IteratorResult<unknown[], undefined> {
    this.ids.length = this.position;
    return this.next();
  }
}
