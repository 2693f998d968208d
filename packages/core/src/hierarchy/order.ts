import { SilvaError } from '../../../base/src/index.js';
import { lowestBit } from '../memory/bits.js';
import { PAGE_ROWS, PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import { withRoom } from '../memory/room.js';
import type { Query } from '../query/query.js';
import { describeEntity } from '../schema/entity.js';
import { findRow } from '../storage/entities.js';
import type { Store } from '../storage/store.js';

const NONE = -1;
const UNSEEN = -2;
const ON_PATH = -3;
/** How many entities of a cycle its error names. */
const SPELLED = 12;

/** Sets `targets[row]`, for each of the first `count` rows, to the row of the entity that its relation points at, or below 0. */
export function findTargets(relation: Store, rows: Int32Array, count: number, targets: Int32Array): void {
  const { blocks } = relation.rows;
  const { i32, f64 } = relation.heap;
  const { slots, slotsUsed } = relation.entities;
  const column = relation.definition.fields[0].offset >> 3;
  for (let n = 0; n < count; n++) {
    const row = rows[n];
    const block = blocks[row >> PAGE_SHIFT];
    const isThere = block !== 0 && (i32[block + ((row & ROW_MASK) >> 5)] & (1 << row)) !== 0;
    targets[row] = isThere ? findRow(slots, 0, slotsUsed, f64[(block >> 1) + column + (row & ROW_MASK)]) : NONE;
  }
}

/**
 * Lists a query's matches, with every parent before its children if it is given a relation.
 *
 * An order by depth alone would sweep all the memory once for each level. So rows go by stage, then by page, and then by
 * depth, where a row's stage counts how often the path from its root changes page. The pages of a stage do not depend on
 * each other, and each is finished while it is in the cache.
 */
export class VisitingOrder {
  count = 0;
  /** The matching rows, in order. */
  rows = new Int32Array(0);
  /** By row: the parent's row, or a negative number; and the stage. */
  parents = new Int32Array(0);
  stages = new Int32Array(0);
  /** By row: the depth, or NONE where there is no match. */
  private depths = new Int32Array(0);
  private spare = new Int32Array(0);
  private starts = new Int32Array(0);
  private readonly query: Query;
  readonly relation: Store | undefined;

  constructor(query: Query, relation: Store | undefined) {
    this.query = query;
    this.relation = relation;
  }

  /** `subject` names the system or view in the error for a cycle. */
  list(since: number, subject: string): void {
    this.gather(since);
    if (this.relation === undefined) return;
    this.spare = withRoom(this.spare, this.count);
    findTargets(this.relation, this.rows, this.count, this.parents);
    this.measure(this.relation, subject);
    for (let from = 0, to = 0, { rows, count } = this; from < count; from = to) {
      while (to < count && rows[to] >> PAGE_SHIFT === rows[from] >> PAGE_SHIFT) to++;
      this.sortBy(this.depths, from, to);
    }
    this.sortBy(this.stages, 0, this.count);
  }

  private gather(since: number): void {
    const { query } = this;
    const { top, pageCount, space } = query.entities;
    this.rows = withRoom(this.rows, query.count(since));
    this.parents = withRoom(this.parents, top).fill(NONE);
    this.stages = withRoom(this.stages, top).fill(0);
    this.depths = withRoom(this.depths, top).fill(NONE);
    const { rows, depths } = this;
    let count = 0;
    for (let page = 0; page < pageCount; page++) {
      for (let word = 0, words = query.match(page, space.mask, 0, since); word < words; word++) {
        for (let bits = space.mask[word]; bits !== 0; bits &= bits - 1) {
          const row = page * PAGE_ROWS + word * 32 + lowestBit(bits);
          rows[count++] = row;
          depths[row] = UNSEEN;
        }
      }
    }
    this.count = count;
  }

  /** Climbs from each row to the first ancestor that has been measured, and measures on the way back. */
  private measure(relation: Store, subject: string): void {
    const { rows, parents, stages, depths, spare: path, count } = this;
    for (let n = 0; n < count; n++) {
      let length = 0;
      let row = rows[n];
      for (; row >= 0 && depths[row] === UNSEEN; row = parents[row]) {
        depths[row] = ON_PATH;
        path[length++] = row;
      }
      if (row >= 0 && depths[row] === ON_PATH) throw this.cycleError(relation, subject, row);
      while (length > 0) {
        const child = path[--length];
        const parent = parents[child];
        depths[child] = parent < 0 ? 0 : depths[parent] + 1;
        stages[child] = depths[child] === 0 ? 0 : stages[parent] + +(parent >> PAGE_SHIFT !== child >> PAGE_SHIFT);
      }
    }
  }

  /** Sorts `rows[from..to-1]` by counting, and keeps the order of rows with the same key. */
  private sortBy(keys: Int32Array, from: number, to: number): void {
    const { rows, spare } = this;
    let least = keys[rows[from]];
    let most = least;
    for (let n = from; n < to; n++) {
      least = Math.min(least, keys[rows[n]]);
      most = Math.max(most, keys[rows[n]]);
      spare[n] = rows[n];
    }
    if (!(most > least)) return;
    this.starts = withRoom(this.starts, most - least + 2).fill(0, 0, most - least + 2);
    const { starts } = this;
    for (let n = from; n < to; n++) starts[keys[spare[n]] - least + 1]++;
    for (let key = 1; key <= most - least; key++) starts[key] += starts[key - 1];
    for (let n = from; n < to; n++) rows[from + starts[keys[spare[n]] - least]++] = spare[n];
  }

  private cycleError({ definition, entities }: Store, subject: string, first: number): SilvaError {
    const cycle = [first];
    for (let row = this.parents[first]; row !== first; row = this.parents[row]) cycle.push(row);
    const names = cycle.slice(0, SPELLED).map((row) => describeEntity(entities.idAt(row)));
    const rest = cycle.length > SPELLED ? [`${cycle.length - SPELLED} more`] : [];
    return new SilvaError(
      'RELATION_CYCLE',
      `${subject} must visit parents first, but ${definition.name} has a cycle: ${[...names, ...rest, names[0]].join(' -> ')}. Give one of them another target.`,
    );
  }
}
