import type { Cells } from '../access/cells.js';
import { cursorClass } from '../access/cursor.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import { type Finder, lookupFactory } from '../access/lookup.js';
import { PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import type { Lookup } from '../query/arguments.js';
import { type Entity, type EntityLike, idOf } from '../schema/entity.js';
import type { Schema } from '../schema/field-types.js';
import { deadEntityError, findRow } from '../storage/entities.js';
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
  /** Where the directory is, in words. */
  at = 0;
  readonly cells: Cells;

  constructor(cells: Cells) {
    this.cells = cells;
  }

  blockOf(row: number): number {
    return this.cells.views.i32[this.at + DIRECTORY_PAGES + (row >> PAGE_SHIFT)];
  }

  /** The row of an entity that has the component, or -1. */
  find(entity: EntityLike): number {
    const row = this.rowOf(entity);
    const block = row < 0 ? 0 : this.blockOf(row);
    return block !== 0 && (this.cells.views.i32[block + ((row & ROW_MASK) >> 5)] & (1 << row)) !== 0 ? row : -1;
  }

  locate(entity: EntityLike): number {
    const row = this.find(entity);
    if (row >= 0) return row;
    const id = idOf(entity);
    throw this.rowOf(entity) < 0 ? deadEntityError(id) : missingComponentError(id, this.cells.definition);
  }

  private rowOf(entity: EntityLike): number {
    const { i32 } = this.cells.views;
    return findRow(i32, i32[this.at + DIRECTORY_SLOTS], i32[this.at + DIRECTORY_USED], idOf(entity));
  }
}

type CursorMaker = (directory: Directory, entity: Entity, row: number) => object;

const makers = new Map<string, CursorMaker>();

/** The lookup that a system is passed. Each `get` makes a cursor of its own, so that two can be held at once. */
export function systemLookup(directory: Directory): Lookup<Schema> {
  const { definition } = directory.cells;
  const Cursor = cursorClass(definition, 'read');
  const source = 'return (found, _, row) => new Cursor(found.cells, found.blockOf(row), row);';
  const make: CursorMaker = canGenerate()
    ? remember(makers, definition.signature, () => generate({ Cursor }, source))
    : (found, _, row) => new Cursor(found.cells, found.blockOf(row), row);
  return lookupFactory(`system${definition.signature}`)(directory, make);
}
