import { checkOption } from '../../../base/src/index.js';
import { type Definition, type Entity, NULL_ENTITY } from '../../../core/src/index.js';
import { STORAGE_BYTES, type Store } from '../../../core/src/internal.js';
import { type Column, valueAt } from '../format/columns.js';
import type { SlotIndex } from '../format/slot-index.js';
import { addressOf } from '../save/gather.js';

/** The checked values of one component or singleton. */
export interface Table {
  readonly definition: Definition;
  /** For each value, the place of its entity among the ids, ascending. A singleton has one value, at place 0. */
  readonly members: Int32Array;
  readonly columns: readonly Column[];
}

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

/** Whether a store's row holds anything but a table's `n`th value. */
export function differs(store: Store, row: number, { definition: { fields }, columns }: Table, n: number): boolean {
  for (let position = 0; position < fields.length; position++) {
    const column = columns[position];
    if (Array.isArray(column)) {
      if (!Object.is(column[n], store.read(row, position))) return true;
      continue;
    }
    const { storage, offset, width } = fields[position];
    const size = STORAGE_BYTES[storage];
    const stored = store.heap[storage];
    const at = addressOf(store.rows, offset, width * size, row) / size;
    for (let each = 0; each < width; each++) if (!Object.is(stored[at + each], column[n * width + each])) return true;
  }
  return false;
}
