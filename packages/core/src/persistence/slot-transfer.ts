import { type Entity, INDEX_MASK, INDEX_SPAN, MAX_VERSION } from '../schema/entity.js';
import type { Entities } from '../storage/entities.js';
import { freeLink, NO_SLOT, SLOT_HINTS, SLOT_ROW, SLOT_VERSION, SLOT_WORDS } from '../storage/slots.js';
import type { Contents } from './interfaces.js';

function nextFree({ slots }: Entities, slot: number): number {
  return freeLink(slots[slot * SLOT_WORDS + SLOT_ROW]);
}

export function deadIds(entities: Entities): [free: number[], retired: number[]] {
  const free: number[] = [];
  for (let slot = entities.freeSlot; slot !== NO_SLOT; slot = nextFree(entities, slot)) {
    free.push(entities.versionOf(slot) * INDEX_SPAN + slot);
  }
  const retired: number[] = [];
  for (let slot = 0; entities.rows.count + free.length + retired.length < entities.slotsUsed; slot++) {
    if (entities.versionOf(slot) > MAX_VERSION) retired.push(MAX_VERSION * INDEX_SPAN + slot);
  }
  return [free.reverse(), retired];
}

export function* comingIds(entities: Entities): Generator<Entity, never> {
  for (let slot = entities.freeSlot; slot !== NO_SLOT; slot = nextFree(entities, slot)) {
    yield (entities.versionOf(slot) * INDEX_SPAN + slot) as Entity;
  }
  for (let slot = entities.slotsUsed; ; slot++) yield slot as Entity;
}

/** Overwrites the slot table, which must have room. Returns where the slot of each live id starts. */
export function writeSlots(entities: Entities, { ids, rows, unused }: Contents): Int32Array {
  const { slots } = entities;
  const starts = new Int32Array(ids.length);
  entities.slotsUsed = unused.limit;
  entities.freeSlot = NO_SLOT;
  for (let n = 0; n < ids.length; n++) {
    const at = (ids[n] & INDEX_MASK) * SLOT_WORDS;
    starts[n] = at;
    slots[at + SLOT_ROW] = rows[n];
    slots[at + SLOT_VERSION] = Math.floor(ids[n] / INDEX_SPAN);
    slots[at + SLOT_HINTS] = 0;
  }
  unused.forEach((slot, version) => {
    slots[slot * SLOT_WORDS + SLOT_ROW] = freeLink(entities.freeSlot);
    slots[slot * SLOT_WORDS + SLOT_VERSION] = version;
    if (version <= MAX_VERSION) entities.freeSlot = slot;
  });
  return starts;
}

/** Gives a store's hint to a table's members. `starts` is from `writeSlots`. */
export function addHints({ slots }: Entities, starts: Int32Array, members: Int32Array, hint: number): void {
  const hints = SLOT_HINTS;
  for (let n = 0; n < members.length; n++) slots[starts[members[n]] + hints] |= hint;
}
