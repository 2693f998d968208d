import { expectFunction } from '../../../base/src/index.js';
import { outOfLine } from '../access/generate.js';
import type { Callback } from '../access/row-loop.js';
import { runEnd } from '../memory/bits.js';
import { PAGE_ROWS } from '../memory/layout.js';
import type { Entity, EntityLike } from '../schema/entity.js';
import type { Arguments, Chunk } from './arguments.js';
import type { ChangeReader } from './change-reader.js';
import { checkedComparator } from './comparator.js';
import type { Query } from './query.js';
import type { Term } from './terms.js';
import type { ViewPlan, ViewPlans } from './view-plan.js';

/**
 * The entities that match a list of terms, now and later. Structural changes inside its loops are safe.
 *
 * For `added` and `changed`, every call but `count`, `first` and `contains` is a run.
 */
export class View<Terms extends readonly Term[] = readonly Term[]> {
  readonly #plan: ViewPlan;
  readonly #reader: ChangeReader;

  /** @internal */
  constructor(plan: ViewPlan) {
    this.#plan = plan;
    this.#reader = plan.reader();
  }

  /** Yields the entity and then live references, which may be kept. It allocates for each entity; `each` does not. */
  [Symbol.iterator](): IterableIterator<[Entity, ...Arguments<Terms, 'rows'>]> {
    return this.#plan.iterate(this.#reader) as IterableIterator<never>;
  }

  /** Calls back with the references and then the entity. The references last for that call. */
  each(callback: (...args: Arguments<Terms, 'rows', [entity: Entity]>) => void): void {
    this.#open();
    if (this.#plan.hierarchy === undefined) {
      this.#plan.rowLoop(callback).run(this.#reader, callback as Callback);
      return;
    }
    const visit = expectFunction(callback as Callback, 'each()');
    for (const [entity, ...references] of this as Iterable<unknown[]>) visit(...references, entity);
  }

  /** Calls back for each run of matching rows, with a typed array for every field. */
  chunks(callback: (...args: Arguments<Terms, 'chunks', [chunk: Chunk]>) => void): void {
    this.#open();
    this.#plan.chunkLoop(callback).run(this.#reader, callback as Callback);
  }

  /** How many entities match. It reads one word for every 32 rows. */
  count(): number {
    return this.#open().count(this.#reader.peek());
  }

  /** The entity that a loop would visit first. */
  first(): Entity | undefined {
    const query = this.#open();
    const { mask } = query.entities.space;
    const since = this.#reader.peek();
    if (this.#plan.hierarchy !== undefined) return this.#plan.list(since)[0];
    for (let page = 0; page < query.entities.pageCount; page++) {
      const end = query.match(page, mask, 0, since) * 32;
      const row = runEnd(mask, 0, 0, end, 0);
      if (row < end) return query.entities.idAt(page * PAGE_ROWS + row);
    }
    return undefined;
  }

  /** Whether an entity is alive and matches. */
  contains(entity: EntityLike): boolean {
    const { query } = this.#plan;
    const row = query.entities.probe(entity);
    return row >= 0 && query.test(row, this.#reader.peek());
  }

  /** The matches, as a new array. */
  entities(): Entity[] {
    this.#open();
    return this.#plan.list(this.#reader.begin());
  }

  /** The matches in the order of `compare`, as a new array. The registry's own order stays as it is. */
  sorted(compare: (a: Entity, b: Entity) => number): Entity[] {
    const checked = checkedComparator(compare, 'sorted()');
    return this.entities().sort(checked);
  }

  #open(): Query {
    const { query } = this.#plan;
    query.entities.space.assertOpen();
    return query;
  }
}

/** @internal */
export const viewOf: (plans: ViewPlans, terms: readonly Term[]) => View = /* @__PURE__ */ outOfLine(
  (plans, terms) => new View(plans.get(terms)),
);
