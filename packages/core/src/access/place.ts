import { ROW_MASK, STORAGE_BYTES } from '../memory/layout.js';
import type { Column } from '../memory/views.js';
import type { Field } from '../schema/definition.js';
import type { Cells } from './cells.js';

export const PLACE: unique symbol = /* @__PURE__ */ Symbol('place');

/**
 * Where a cursor stands, when code cannot be generated. Cursors then have many classes but share their code, so each
 * look at one is slow. Places have one class, and a cursor is looked at only to find its place.
 */
export class Place {
  readonly cells: Cells;
  block: number;
  row: number;

  constructor(cells: Cells, block: number, row: number) {
    this.cells = cells;
    this.block = block;
    this.row = row;
  }
}

interface Placed {
  [PLACE]: Place;
}

/** The accessors of a field that reads and writes as a typed array does. The commonest types get a branch each. */
export function numberAccessors({ storage, offset }: Field): { get(): number; set(value: number): void } {
  const perWord = 4 / STORAGE_BYTES[storage];
  const start = offset / STORAGE_BYTES[storage];
  return {
    get(this: Placed): number {
      const { cells, block, row } = this[PLACE];
      const index = (block * perWord + start + (row & ROW_MASK)) >>> 0;
      if (storage === 'f32') return cells.views.f32[index];
      return storage === 'i32' ? cells.views.i32[index] : (cells.views[storage] as Column)[index];
    },
    set(this: Placed, value: number): void {
      const { cells, block, row } = this[PLACE];
      const index = (block * perWord + start + (row & ROW_MASK)) >>> 0;
      if (storage === 'f32') cells.views.f32[index] = value;
      else if (storage === 'i32') cells.views.i32[index] = value;
      else (cells.views[storage] as Column)[index] = value;
    },
  };
}
