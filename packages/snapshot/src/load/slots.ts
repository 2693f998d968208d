import {
  freeLink,
  holdsEntities,
  INDEX_SPAN,
  MAX_VERSION,
  NO_SLOT,
  SLOT_HINTS,
  SLOT_ROW,
  SLOT_VERSION,
  SLOT_WORDS,
  type World,
} from '../../../core/src/internal.js';
import { isId, slotOf } from '../format/slot-index.js';
import type { Roster, Table } from './image.js';

function versionOf(id: number): number {
  return Math.floor(id / INDEX_SPAN);
}

/** What the slot table is to hold. */
export class SlotPlan {
  readonly count: number;
  private readonly roster: Roster;
  /** Where the slot of each live id starts, once it is written. */
  private readonly starts: Int32Array;
  /** Where a file does not list the free slots: a version for each that no entity field of the file could mean. */
  private readonly unmentioned = new Map<number, number>();

  constructor(roster: Roster, tables: readonly Table[]) {
    this.roster = roster;
    this.starts = new Int32Array(roster.ids.length);
    this.count = roster.index.span;
    for (const { definition, columns } of roster.dead ? [] : tables) {
      for (const column of columns.filter((_, position) => holdsEntities(definition.fields[position]))) {
        for (const id of column as Float64Array) {
          if (!isId(id) || roster.index.placeOf(id) >= 0) continue;
          this.unmentioned.set(slotOf(id), Math.max(versionOf(id) + 1, this.unmentioned.get(slotOf(id)) ?? 0));
          this.count = Math.max(this.count, slotOf(id) + 1);
        }
      }
    }
  }

  addHints(slots: Int32Array, members: Int32Array, hint: number): void {
    const { starts } = this;
    const hints = SLOT_HINTS;
    for (let n = 0; n < members.length; n++) slots[starts[members[n]] + hints] |= hint;
  }

  /** The table must have room for `count` slots. */
  write(entities: World['entities']): void {
    const { ids, rows, index, dead } = this.roster;
    const { slots } = entities;
    entities.slotsUsed = this.count;
    entities.freeSlot = NO_SLOT;
    for (let n = 0; n < ids.length; n++) {
      const at = slotOf(ids[n]) * SLOT_WORDS;
      this.starts[n] = at;
      slots[at + SLOT_ROW] = rows[n];
      slots[at + SLOT_VERSION] = versionOf(ids[n]);
      slots[at + SLOT_HINTS] = 0;
    }
    const release = (slot: number, version: number): void => {
      slots[slot * SLOT_WORDS + SLOT_ROW] = freeLink(entities.freeSlot);
      slots[slot * SLOT_WORDS + SLOT_VERSION] = version;
      if (version <= MAX_VERSION) entities.freeSlot = slot;
    };
    if (dead) {
      for (const [n, id] of dead.ids.entries()) release(slotOf(id), versionOf(id) + +(n >= dead.free));
    } else {
      for (let slot = this.count - 1; slot >= 0; slot--) {
        if (index.placeOf(slot) < 0) release(slot, this.unmentioned.get(slot) ?? 0);
      }
    }
  }
}
