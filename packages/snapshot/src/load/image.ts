import { checkOption } from '../../../base/src/index.js';
import { type Entity, NULL_ENTITY } from '../../../core/src/index.js';
import type { Table } from '../../../core/src/persistence/index.js';
import { valueAt } from '../format/columns.js';
import type { SlotIndex } from '../format/slot-index.js';

/** The entities of a snapshot or a scene. */
export interface Roster {
  /** The live ids in row order, and the row of each. */
  readonly ids: Float64Array;
  readonly rows: Int32Array;
  /** Over the live ids, and any that follow them in the file. */
  readonly index: SlotIndex;
  /** The ids of all other slots, where the file has them: `free` that are yet to be used, and then retired ones. */
  readonly dead?: { readonly ids: Float64Array; readonly free: number };
}

/** The place of a live id, or -1. */
export function placeOf({ ids, index }: Roster, id: number): number {
  const place = index.placeOf(id);
  return place >= 0 && place < ids.length && ids[place] === id ? place : -1;
}

/** What a saved id is after a replacement. Without the dead slots, an id that is absent could be given to a stranger. */
export function keptId(roster: Roster, saved: number): Entity {
  checkOption('A saved entity', saved, typeof saved === 'number', 'an id');
  return roster.dead || placeOf(roster, saved) >= 0 ? (saved as Entity) : NULL_ENTITY;
}

export function valuesAt({ definition, columns }: Table, n: number): unknown[] {
  return definition.fields.map((field, position) => valueAt(field, columns[position], n));
}

/** A relation may point only at a live entity, so a target that the roster lacks becomes `NULL_ENTITY`. */
export function withLiveTargets(roster: Roster, table: Table): Table {
  if (!table.definition.onTargetDestroyed) return table;
  const targets = (table.columns[0] as Float64Array).map((id) => (placeOf(roster, id) < 0 ? NULL_ENTITY : id));
  return { ...table, columns: [targets] };
}
