import type { Cells } from '../access/cells.js';
import { cursorClass, SEEK } from '../access/cursor.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import { PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import type { Lookup } from '../query/arguments.js';
import { type EntityLike, idOf } from '../schema/entity.js';
import type { Schema } from '../schema/field-types.js';
import { deadEntityError } from '../storage/entities.js';
import { findRow } from '../storage/slots.js';
import { missingComponentError, type Store } from '../storage/store.js';

// A directory, in the heap, tells any thread where a component is:
//
//   | block of the slot table | slots in use | block of page 0 | block of page 1 | ...
const DIRECTORY_SLOTS = 0;
const DIRECTORY_USED = 1;
const DIRECTORY_PAGES = 2;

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
export class Directory {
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

type Factory = (directory: Directory) => Lookup<Schema>;

const factories = new Map<string, Factory>();

/** The lookup that a system is passed. Each `get` makes a cursor of its own, so that two can be held at once. */
export function systemLookup(directory: Directory): Lookup<Schema> {
  const { cells } = directory;
  const Cursor = cursorClass(cells.definition, 'read');
  if (canGenerate()) {
    // With one class at the site of `new`, the engine inlines all this and never allocates the cursor.
    const source = `return (directory) => {
      const at = (row) => {
        const cursor = new Cursor(directory.cells);
        cursor[SEEK](directory.blockOf(row), row & ${ROW_MASK}, row & ~${ROW_MASK});
        return cursor;
      };
      return {
        has: (entity) => directory.find(entity) >= 0,
        get: (entity) => at(directory.locate(entity)),
        tryGet: (entity) => { const row = directory.find(entity); return row < 0 ? undefined : at(row); },
      };
    };`;
    return remember(factories, cells.definition.signature, () => generate<Factory>({ Cursor, SEEK }, source))(
      directory,
    );
  }
  const has = (entity: EntityLike): boolean => directory.find(entity) >= 0;
  const get = (entity: EntityLike): never => {
    const row = directory.locate(entity);
    const cursor = new Cursor(cells);
    cursor[SEEK](directory.blockOf(row), row & ROW_MASK, row & ~ROW_MASK);
    return cursor as never;
  };
  return { has, get, tryGet: (entity) => (has(entity) ? get(entity) : undefined) };
}
