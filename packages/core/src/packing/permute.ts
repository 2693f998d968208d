import { lowestBit } from '../memory/bits.js';
import { IDS, PAGE_ROWS, PAGE_SHIFT, PAGE_WORDS, ROW_MASK, STORAGE_BYTES } from '../memory/layout.js';
import { INDEX_MASK } from '../schema/entity.js';
import { claimAll, type Pages } from '../storage/pages.js';
import { SLOT_ROW, SLOT_WORDS } from '../storage/slots.js';
import type { Stamps } from '../storage/stamps.js';
import type { Stores } from '../storage/stores.js';

/** The members of one table that change rows. */
interface Moves {
  readonly table: Pages;
  readonly from: Int32Array;
  readonly to: Int32Array;
}

interface ColumnShape {
  readonly offset: number;
  readonly bytes: number;
}

/**
 * Moves the entity in each `rows[n]` to `place(n)`, in every table. The rows lie in `pages` pages from `firstPage`, and
 * each place is free or is one of the rows. No loop may be open. If memory runs out, nothing has moved.
 */
export function permute(
  stores: Stores,
  rows: Int32Array,
  place: (n: number) => number,
  firstPage: number,
  pages: number,
): void {
  const { entities, components } = stores;
  const first = firstPage * PAGE_ROWS;
  const target = new Int32Array(pages * PAGE_ROWS);
  const moving = new Int32Array(pages * PAGE_WORDS);
  let count = 0;
  for (let n = 0; n < rows.length; n++) {
    if (place(n) === rows[n]) continue;
    target[rows[n] - first] = place(n);
    moving[(rows[n] - first) >> 5] |= 1 << rows[n];
    count++;
  }
  if (count === 0) return;

  const buffer = new Int32Array(count);
  const movesOf = (table: Pages): Moves => {
    let found = 0;
    for (let page = 0; page < pages; page++) {
      const block = table.occupiedBlock(firstPage + page);
      for (let word = 0; block !== 0 && word < PAGE_WORDS; word++) {
        const at = page * PAGE_WORDS + word;
        for (let bits = table.heap.i32[block + word] & moving[at]; bits !== 0; bits &= bits - 1) {
          buffer[found++] = first + at * 32 + lowestBit(bits);
        }
      }
    }
    const from = buffer.slice(0, found);
    const to = new Int32Array(found);
    for (let n = 0; n < found; n++) {
      to[n] = target[from[n] - first];
      table.claim(to[n] >> PAGE_SHIFT);
    }
    return { table, from, to };
  };

  const tables = [entities.rows, ...components.map((store) => store.rows)];
  const [ofEntities, ...ofStores] = claimAll(tables, () => tables.map(movesOf));
  move(ofEntities, [{ offset: IDS * 8, bytes: 8 }]);
  for (const row of ofEntities.to) entities.slots[(entities.idAt(row) & INDEX_MASK) * SLOT_WORDS + SLOT_ROW] = row;
  entities.firstFreeWord = Math.min(entities.firstFreeWord, firstPage * PAGE_WORDS);
  ofStores.forEach((moves, number) => {
    const { definition, added, changed } = components[number];
    if (moves.from.length === 0) return;
    const columns = definition.fields.map(({ offset, width, storage }) => ({
      offset,
      bytes: width * STORAGE_BYTES[storage],
    }));
    move(moves, columns);
    for (const stamps of [added, changed]) if (stamps) moveStamps(moves, stamps);
  });
}

function move({ table, from, to }: Moves, columns: readonly ColumnShape[]): void {
  const { blocks, counts, heap } = table;
  for (const { offset, bytes } of columns) {
    // Integers, because a float on its way through a register may lose the payload of a NaN.
    if (bytes % 4 === 0)
      moveColumn(heap.i32, new Int32Array((from.length * bytes) / 4), blocks, from, to, offset, bytes);
    else moveColumn(heap.u8, new Uint8Array(from.length * bytes), blocks, from, to, offset, bytes);
  }
  // Not `erase` and `insert`: a page must not be freed while it is empty between the two passes.
  for (let n = 0; n < from.length; n++) {
    heap.i32[blocks[from[n] >> PAGE_SHIFT] + ((from[n] & ROW_MASK) >> 5)] &= ~(1 << from[n]);
    counts[from[n] >> PAGE_SHIFT]--;
  }
  table.count -= from.length;
  for (let n = 0; n < to.length; n++) table.insert(to[n]);
  table.sweep();
}

function moveColumn<Cells extends Int32Array | Uint8Array>(
  heap: Cells,
  spare: Cells,
  blocks: Int32Array,
  from: Int32Array,
  to: Int32Array,
  offset: number,
  bytes: number,
): void {
  const unit = heap.BYTES_PER_ELEMENT;
  const [width, start, perWord] = [bytes / unit, offset / unit, 4 / unit];
  for (let n = 0, next = 0; n < from.length; n++) {
    const at = blocks[from[n] >> PAGE_SHIFT] * perWord + start + (from[n] & ROW_MASK) * width;
    for (let element = 0; element < width; element++) spare[next++] = heap[at + element];
  }
  for (let n = 0, next = 0; n < to.length; n++) {
    const at = blocks[to[n] >> PAGE_SHIFT] * perWord + start + (to[n] & ROW_MASK) * width;
    for (let element = 0; element < width; element++) heap[at + element] = spare[next++];
  }
}

function moveStamps({ from, to }: Moves, stamps: Stamps): void {
  const ticks = new Float64Array(from.length);
  for (let n = 0; n < from.length; n++) ticks[n] = stamps.get(from[n]);
  for (let n = 0; n < to.length; n++) stamps.set(to[n], ticks[n]);
}
