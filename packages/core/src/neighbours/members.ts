import { countBits, lowestBit } from '../memory/bits.js';
import { PAGE_WORDS } from '../memory/layout.js';
import { withRoom } from '../memory/room.js';
import type { Query } from '../query/query.js';
import { INDEX_MASK } from '../schema/entity.js';
import { SLOT_ROW, SLOT_VERSION, SLOT_WORDS } from '../storage/slots.js';

/** With up to this many slots for each member, reading them all is quicker than finding each member's. */
const SLOTS_A_MEMBER = 3;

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
  /** A bit for each row. */
  private matches = new Int32Array(0);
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
    this.matchRows();
    this.words = (entities.slotsUsed >> 5) + 1;
    this.bits = withRoom(this.bits, this.words).fill(0);
    // `listBySlot` writes each slot at the end of the lists before it knows whether to keep it.
    this.rows = withRoom(this.rows, this.count + 1);
    this.ids = withRoom(this.ids, (this.count + 1) * 2);
    if (this.count * SLOTS_A_MEMBER >= entities.slotsUsed) this.listBySlot();
    else this.listByRow();
    this.listedAt = entities.space.epoch;
    return true;
  }

  private matchRows(): void {
    const { query } = this;
    const { pageCount } = query.entities;
    this.matches = withRoom(this.matches, pageCount * PAGE_WORDS).fill(0);
    const { matches } = this;
    let count = 0;
    for (let page = 0; page < pageCount; page++) {
      const first = page * PAGE_WORDS;
      for (let word = query.match(page, matches, first, 0) - 1; word >= 0; word--)
        count += countBits(matches[first + word]);
    }
    this.count = count;
  }

  /** Reads every slot in order, with no branch on whether it matches, which would be mispredicted. */
  private listBySlot(): void {
    const { rows, ids, bits, matches } = this;
    const { slots, slotsUsed } = this.query.entities;
    for (let first = 0, n = 0; first < slotsUsed; first += 32) {
      const end = Math.min(first + 32, slotsUsed);
      let word = 0;
      for (let index = first; index < end; index++) {
        const slot = Math.imul(index, SLOT_WORDS);
        const row = slots[slot + SLOT_ROW];
        // A free slot's row is negative. It reads the first word, and keeps none of it.
        const isLive = ~(row >> 31);
        const isMember = (matches[(row & isLive) >> 5] >> row) & isLive & 1;
        rows[n] = row;
        ids[n << 1] = index;
        ids[(n << 1) | 1] = slots[slot + SLOT_VERSION];
        word |= isMember << index;
        n = (n + isMember) | 0;
      }
      bits[first >> 5] = word;
    }
  }

  private listByRow(): void {
    const { rows, ids, bits, words, matches } = this;
    const { entities } = this.query;
    const { slots } = entities;
    for (let word = 0, end = entities.pageCount * PAGE_WORDS; word < end; word++) {
      for (let rest = matches[word]; rest !== 0; rest &= rest - 1) {
        const index = entities.idAt(word * 32 + lowestBit(rest)) & INDEX_MASK;
        bits[index >> 5] |= 1 << index;
      }
    }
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
