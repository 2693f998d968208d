import type { Entity } from '../../../core/src/index.js';
import { freeLink, INDEX_SPAN, NO_SLOT, SLOT_ROW, SLOT_WORDS, type World } from '../../../core/src/internal.js';

/** Yields the ids that the next entities will get, as long as none is created or destroyed meanwhile. */
export function* comingIds(entities: World['entities']): Generator<Entity, never> {
  for (let slot = entities.freeSlot; slot !== NO_SLOT; slot = freeLink(entities.slots[slot * SLOT_WORDS + SLOT_ROW])) {
    yield (entities.versionOf(slot) * INDEX_SPAN + slot) as Entity;
  }
  for (let slot = entities.slotsUsed; ; slot++) yield slot as Entity;
}
