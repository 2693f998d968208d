// The entity table's operations on whole lists of ids.

import { type Entity, type EntityLike, INDEX_MASK, INDEX_SPAN, MAX_VERSION } from '../schema/entity.js';
import type { Entities } from './entities.js';
import type { RowBatch } from './row-batch.js';
import { freeLink, SLOT_HINTS, SLOT_ROW, SLOT_VERSION, SLOT_WORDS } from './slots.js';

/** A copy of a user's list as plain ids, all of which must be alive. */
export function liveIds(entities: Entities, list: readonly EntityLike[]): Entity[] {
  const ids = list.slice() as Entity[];
  for (let n = skipAlive(entities, ids, 0); n < ids.length; n = skipAlive(entities, ids, n + 1)) {
    ids[n] = entities.idAt(entities.locate(ids[n]));
  }
  return ids;
}

/** The first place from `start` on that holds no live id. It calls nothing, since a call would put each id on the heap. */
function skipAlive(entities: Entities, ids: readonly Entity[], start: number): number {
  const { slots, slotsUsed } = entities;
  for (let n = start; n < ids.length; n++) {
    const id = ids[n];
    if (typeof id !== 'number' || (id & INDEX_MASK) >= slotsUsed) return n;
    const slot = (id & INDEX_MASK) * SLOT_WORDS;
    if (slots[slot + SLOT_VERSION] * INDEX_SPAN + (id & INDEX_MASK) !== id || slots[slot + SLOT_ROW] < 0) return n;
  }
  return ids.length;
}

/**
 * Ends the ids from `ids[start]` on, and adds their rows to `batch`, for the caller to erase. It passes over the dead,
 * and stops at one that has any of the hints `watched` or whose row does not fit. Returns where it stopped.
 */
export function retireMany(
  entities: Entities,
  ids: ArrayLike<Entity>,
  start: number,
  watched: number,
  batch: RowBatch,
): number {
  const { slots, slotsUsed } = entities;
  let freeSlot = entities.freeSlot | 0;
  let hints = 0;
  // The rows of one word gather here, which spares each of them a visit to the batch.
  let word = -1;
  let bits = 0;
  let at = start | 0;
  for (const count = ids.length; at < count; at++) {
    const index = ids[at] & INDEX_MASK;
    if (index >= slotsUsed) continue;
    const slot = index * SLOT_WORDS;
    const row = slots[slot + SLOT_ROW];
    const version = slots[slot + SLOT_VERSION];
    const own = slots[slot + SLOT_HINTS];
    if (row < 0 || version * INDEX_SPAN + index !== ids[at]) continue;
    if ((own & watched) !== 0) break;
    if (row >> 5 !== word) {
      batch.extend(bits);
      bits = 0;
      if (!batch.add(row)) break;
      word = row >> 5;
      if (word < entities.firstFreeWord) entities.firstFreeWord = word;
    }
    bits |= 1 << row;
    hints |= own;
    slots[slot + SLOT_ROW] = freeLink(freeSlot);
    slots[slot + SLOT_VERSION] = (version + 1) | 0;
    if (version < MAX_VERSION) freeSlot = index;
  }
  batch.extend(bits);
  entities.freeSlot = freeSlot;
  batch.hints |= hints;
  return at;
}
