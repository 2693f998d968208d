// Which row a new entity takes. Outside loops it follows from the live rows alone, so a restored run chooses the same.
//
// While gaps are few and the last page has room, it is the row after the last, and otherwise the lowest gap. A gap lies
// among entities of some other kind, where the new one's values miss the cache and need pages of their own, only for
// packing to move them. So a spawner goes on into a new page too, if gaps would be few with all of that page counted. Other
// calls do not, because they promise to stay within what was reserved.

import { lowestBit } from '../memory/bits.js';
import { PAGE_ROWS, PAGE_SHIFT, PAGE_WORDS, ROW_MASK, WORD_SHIFT } from '../memory/layout.js';
import type { Entities } from './entities.js';

/** Gaps are few while there are at least this many entities for each. */
const ENTITIES_PER_GAP = 16;

/** The row for a new entity, in a page that has its block of the entity table. */
export function nextRow(entities: Entities, mayOpenPage: boolean): number {
  if (entities.space.loops.depth > 0) return searchRow(entities);
  const { rows } = entities;
  if (entities.top > rows.count) lowerTop(entities);
  if ((entities.top & ROW_MASK) !== 0 && gapsToFill(entities) === 0) return entities.top;
  if (mayOpenPage && (entities.top + PAGE_ROWS - rows.count) * ENTITIES_PER_GAP <= rows.count)
    return openPage(entities);
  const word = entities.firstFreeWord;
  const block = rows.blocks[word >> WORD_SHIFT];
  const free = block === 0 ? 0 : ~rows.heap.i32[block + (word & (PAGE_WORDS - 1))];
  return free === 0 ? searchRow(entities) : word * 32 + lowestBit(free);
}

/** How many neighbouring free rows may be taken from `nextRow` on, before it might choose otherwise. */
export function longestRun(entities: Entities): number {
  return entities.space.loops.depth > 0 ? 1 : gapsToFill(entities) || PAGE_ROWS;
}

/** How many of the next entities are sure to take the free rows of one page in order, from `nextRow`'s `row` on. */
export function freeRowsFrom(entities: Entities, row: number): number {
  const taken = Math.max(entities.rows.counts[row >> PAGE_SHIFT], row & ROW_MASK);
  return Math.min(PAGE_ROWS - taken, longestRun(entities));
}

/** The pages that the next `count` entities land in. Inside a loop it may list one too many. */
export function pagesFor(entities: Entities, count: number): number[] {
  const { space, rows } = entities;
  if (space.loops.depth === 0) lowerTop(entities);
  const lastPage = entities.top >> PAGE_SHIFT;
  const room = space.loops.depth === 0 ? -entities.top & ROW_MASK : 0;
  const afterLast = Math.max(0, Math.min(room, count - gapsToFill(entities)));
  const pages = afterLast > 0 ? [lastPage] : [];
  let left = count - afterLast + space.loops.pinnedRows();
  for (let page = entities.firstFreeWord >> WORD_SHIFT; left > 0; page++) {
    space.coverPages(page + 1);
    const free = PAGE_ROWS - rows.counts[page] - (page === lastPage ? afterLast : 0);
    if (free > 0) pages.push(page);
    left -= free;
  }
  return pages;
}

/** Brings `top` down to just after the last live row. */
export function lowerTop(entities: Entities): void {
  const { rows } = entities;
  for (let bits = 0; bits === 0 && entities.top > rows.count; ) {
    const word = (entities.top - 1) >> 5;
    const block = rows.occupiedBlock(word >> WORD_SHIFT);
    bits = block === 0 ? 0 : rows.heap.i32[block + (word & (PAGE_WORDS - 1))];
    entities.top = block === 0 ? (word * 32) & ~ROW_MASK : word * 32 + 32 - Math.clz32(bits);
  }
}

export function gapsAreFew(entities: Entities): boolean {
  return gapsToFill(entities) === 0;
}

/** How many gaps new entities must fill before the rest are few. Each takes a gap away and adds an entity. */
function gapsToFill({ top, rows: { count } }: Entities): number {
  const excess = (top - count) * ENTITIES_PER_GAP - count;
  return excess > 0 ? Math.ceil(excess / (ENTITIES_PER_GAP + 1)) : 0;
}

function openPage({ space, rows, top }: Entities): number {
  space.coverPages((top >> PAGE_SHIFT) + 1);
  rows.claim(top >> PAGE_SHIFT);
  return top;
}

/** The lowest free row that no loop is visiting. */
function searchRow(entities: Entities): number {
  const { space, rows } = entities;
  let allFull = true;
  for (let word = entities.firstFreeWord; ; word++) {
    const page = word >> WORD_SHIFT;
    space.coverPages(page + 1);
    if (rows.counts[page] === PAGE_ROWS) {
      word |= PAGE_WORDS - 1;
      continue;
    }
    const block = rows.claim(page);
    const taken = rows.heap.i32[block + (word & (PAGE_WORDS - 1))];
    if (taken === -1) continue;
    if (allFull) entities.firstFreeWord = word;
    allFull = false;
    const free = ~(taken | space.loops.pinnedIn(word));
    if (free !== 0) return word * 32 + lowestBit(free);
  }
}
