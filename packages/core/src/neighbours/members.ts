import { lowestBit } from '../memory/bits.js';
import { PAGE_ROWS } from '../memory/layout.js';
import { withRoom } from '../memory/room.js';
import type { Query } from '../query/query.js';
import { INDEX_MASK } from '../schema/entity.js';
import { SLOT_ROW, SLOT_VERSION, SLOT_WORDS } from '../storage/slots.js';

/** The matches of a query in the order of their entity indices. They are listed again only when they have changed. */
export class Members {
  count = 0;
  rows = new Int32Array(0);
  /** The entity index and the version of each, in turn. */
  ids = new Int32Array(0);
  /** A bit for each entity index, in its first `words` words. */
  bits = new Int32Array(0);
  words = 0;
  private readonly query: Query;
  private listedAt = -1;

  constructor(query: Query) {
    this.query = query;
  }

  /** Returns whether it had to list them. */
  refresh(): boolean {
    const { deciders, entities } = this.query;
    let stale = this.words !== (entities.slotsUsed >> 5) + 1;
    for (let n = 0; n < deciders.length; n++) stale ||= deciders[n].touched > this.listedAt;
    if (!stale) return false;
    this.mark();
    this.list();
    this.listedAt = entities.space.epoch;
    return true;
  }

  private mark(): void {
    const { query } = this;
    const { entities } = query;
    const { mask } = entities.space;
    this.words = (entities.slotsUsed >> 5) + 1;
    this.bits = withRoom(this.bits, this.words).fill(0);
    const { bits } = this;
    let count = 0;
    for (let page = 0; page < entities.pageCount; page++) {
      for (let word = query.match(page, mask, 0, 0) - 1; word >= 0; word--) {
        for (let rest = mask[word]; rest !== 0; rest &= rest - 1, count++) {
          const index = entities.idAt(page * PAGE_ROWS + word * 32 + lowestBit(rest)) & INDEX_MASK;
          bits[index >> 5] |= 1 << index;
        }
      }
    }
    this.count = count;
  }

  private list(): void {
    this.rows = withRoom(this.rows, this.count);
    this.ids = withRoom(this.ids, this.count * 2);
    const { rows, ids, bits, words } = this;
    const { slots } = this.query.entities;
    for (let word = 0, n = 0; word < words; word++) {
      for (let rest = bits[word]; rest !== 0; rest &= rest - 1, n++) {
        const index = word * 32 + lowestBit(rest);
        rows[n] = slots[index * SLOT_WORDS + SLOT_ROW];
        ids[n * 2] = index;
        ids[n * 2 + 1] = slots[index * SLOT_WORDS + SLOT_VERSION];
      }
    }
  }
}
