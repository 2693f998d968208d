import type { Cells } from '../access/cells.js';
import { cursorClass } from '../access/cursor.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import type { Lookup } from '../access/lookup.js';
import { type Finder, plainLookup } from '../access/lookup.js';
import { PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import { type EntityLike, INDEX_MASK, INDEX_SPAN, idOf } from '../schema/entity.js';
import type { Schema } from '../schema/field-types.js';
import { deadEntityError, findRow } from '../storage/entities.js';
import { SLOT_ROW, SLOT_VERSION, SLOT_WORDS } from '../storage/slots.js';
import { missingComponentError, type Store } from '../storage/store.js';

// A directory, in the heap, tells any thread where a component is:
//
//   | block of the slot table | slots in use | block of page 0 | block of page 1 | ...
export const DIRECTORY_SLOTS: number = 0;
export const DIRECTORY_USED: number = 1;
export const DIRECTORY_PAGES: number = 2;

export function directoryWords(pages: number): number {
  return DIRECTORY_PAGES + pages;
}

export function writeDirectory({ entities, rows, heap }: Store, at: number): void {
  heap.i32[at + DIRECTORY_SLOTS] = entities.slotsBlock;
  heap.i32[at + DIRECTORY_USED] = entities.slotsUsed;
  for (let page = 0; page < entities.pageCount; page++)
    heap.i32[at + DIRECTORY_PAGES + page] = rows.occupiedBlock(page);
}

/** Finds rows of one component through its directory. */
export class Directory implements Finder {
  readonly cells: Cells;
  /** The heap, and the directory's contents in words. They hold for one run, during which no entity moves. */
  i32: Int32Array;
  slots = 0;
  used = 0;
  pages = 0;

  constructor(cells: Cells) {
    this.cells = cells;
    this.i32 = cells.views.i32;
  }

  /** Turns to the directory at the word `at`. */
  open(at: number): void {
    if (this.i32 !== this.cells.views.i32) this.i32 = this.cells.views.i32;
    this.slots = this.i32[at + DIRECTORY_SLOTS];
    this.used = this.i32[at + DIRECTORY_USED];
    this.pages = at + DIRECTORY_PAGES;
  }

  blockOf(row: number): number {
    return this.i32[this.pages + (row >> PAGE_SHIFT)];
  }

  /** The row of an entity that has the component, or -1. */
  find(entity: EntityLike): number {
    const row = this.rowOf(entity);
    const block = row < 0 ? 0 : this.blockOf(row);
    return block !== 0 && (this.i32[block + ((row & ROW_MASK) >> 5)] & (1 << row)) !== 0 ? row : -1;
  }

  locate(entity: EntityLike): number {
    const row = this.find(entity);
    if (row >= 0) return row;
    const id = idOf(entity);
    throw this.rowOf(entity) < 0 ? deadEntityError(id) : missingComponentError(id, this.cells.definition);
  }

  private rowOf(entity: EntityLike): number {
    return findRow(this.i32, this.slots, this.used, idOf(entity));
  }
}

const factories = new Map<string, (directory: Directory, cells: Cells, plain: Lookup<Schema>) => Lookup<Schema>>();

// An engine inlines only so many bytes into a system, and allocates the cursor if its making is left out. So the search for
// a plain id that has the component is written out, and all else is left to `miss`.
const search = (miss: string): string => `(entity) => {
  const { i32 } = directory;
  if (typeof entity === "number") {
    const index = entity & ${INDEX_MASK};
    if (index < directory.used) {
      const slot = directory.slots + index * ${SLOT_WORDS} | 0, row = i32[slot + ${SLOT_ROW} | 0];
      if (row >= 0 && i32[slot + ${SLOT_VERSION} | 0] * ${INDEX_SPAN} + index === entity) {
        const block = i32[directory.pages + (row >> ${PAGE_SHIFT}) | 0];
        if (block !== 0 && i32[block + ((row & ${ROW_MASK}) >> 5) | 0] & 1 << row) return new Cursor(cells, block, row);
      }
    }
  }
  return ${miss};
}`;

/** The lookup that a system is passed. Each `get` makes a cursor of its own, so that two can be held at once. */
export function systemLookup(directory: Directory): Lookup<Schema> {
  const { cells } = directory;
  const Cursor = cursorClass(cells.definition, 'read');
  const plain = plainLookup(directory, (_, __, row) => new Cursor(cells, directory.blockOf(row), row));
  if (!canGenerate()) return plain;
  const source = `return (directory, cells, plain) =>
    ({ has: plain.has, get: ${search('plain.get(entity)')}, tryGet: ${search('plain.tryGet(entity)')} });`;
  return remember(factories, cells.definition.signature, () => generate({ Cursor }, source))(directory, cells, plain);
}
