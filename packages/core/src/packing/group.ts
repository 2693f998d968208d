import { checkedComparator } from '../query/comparator.js';
import type { Query } from '../query/query.js';
import type { Term } from '../query/terms.js';
import { View } from '../query/view.js';
import type { ViewPlan } from '../query/view-plan.js';
import type { Entity } from '../schema/entity.js';
import type { Packer } from './packer.js';

/** A view whose members the registry keeps side by side. */
export class Group<Terms extends readonly Term[] = readonly Term[]> extends View<Terms> {
  readonly #query: Query;
  readonly #packer: Packer;

  /** @internal */
  constructor(plan: ViewPlan, packer: Packer) {
    super(plan);
    this.#query = plan.query;
    this.#packer = packer;
  }

  /** Orders the members, until one of the group's components is added or removed, or another `sort` or `pack` runs. */
  sort(compare: (a: Entity, b: Entity) => number): void {
    const query = this.#query;
    query.entities.space.assertOpen();
    this.#packer.sort(query.list().sort(checkedComparator(compare, 'sort()')), query.tables);
  }
}
