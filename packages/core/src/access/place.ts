import { ROW_MASK, STORAGE_BYTES, WRITTEN } from '../memory/layout.js';
import type { Column } from '../memory/views.js';
import type { Definition, Field } from '../schema/definition.js';
import type { Cells } from './cells.js';

export const PLACE: unique symbol = /* @__PURE__ */ Symbol('place');

/**
 * A second key for a cursor's place. Where V8 inlines a shared accessor, it turns a load by name into one instruction,
 * but leaves a load by symbol as a call. A definition with a field of this name does without.
 */
const PLACE_NAME: '\0place' = '\0place';

/**
 * Where a cursor stands, when code cannot be generated. Cursors then have many classes but share their code, so each
 * look at one is slow. Places have one class, and a cursor is looked at only to find its place.
 */
export class Place {
  readonly cells: Cells;
  readonly f32: Float32Array;
  readonly i32: Int32Array;
  block = 0;
  row = 0;
  /** The row's element in a column of words that began at the block. */
  at = 0;

  constructor(cells: Cells, block: number, row: number) {
    this.cells = cells;
    this.f32 = cells.views.f32;
    this.i32 = cells.views.i32;
    this.seek(block, row);
  }

  seek(block: number, row: number): void {
    this.block = block;
    this.row = row;
    this.at = block + (row & ROW_MASK);
  }

  markWritten(): void {
    this.i32[this.block + WRITTEN + ((this.row & ROW_MASK) >> 5)] |= 1 << this.row;
  }
}

interface Placed {
  readonly '\0place': Place;
}

interface NumberAccessors {
  get(this: Placed): number;
  set(this: Placed, value: number): void;
}

/** The accessors of a field that reads and writes as a typed array does. The commonest types get the shortest. */
function untracked({ storage, offset }: Field): NumberAccessors {
  const perWord = 4 / STORAGE_BYTES[storage];
  const start = offset / STORAGE_BYTES[storage];
  if (storage === 'f32') {
    return {
      get() {
        const place = this['\0place'];
        return place.f32[place.at + start];
      },
      set(value) {
        const place = this['\0place'];
        place.f32[place.at + start] = value;
      },
    };
  }
  if (storage === 'i32') {
    return {
      get() {
        const place = this['\0place'];
        return place.i32[place.at + start];
      },
      set(value) {
        const place = this['\0place'];
        place.i32[place.at + start] = value;
      },
    };
  }
  return {
    get() {
      const { cells, block, row } = this['\0place'];
      return (cells.views[storage] as Column)[(block * perWord + start + (row & ROW_MASK)) >>> 0];
    },
    set(value) {
      const { cells, block, row } = this['\0place'];
      (cells.views[storage] as Column)[(block * perWord + start + (row & ROW_MASK)) >>> 0] = value;
    },
  };
}

export function numberAccessors(field: Field, tracked: boolean): NumberAccessors {
  const { get, set } = untracked(field);
  function setTracked(this: Placed, value: number): void {
    set.call(this, value);
    this['\0place'].markWritten();
  }
  return { get, set: tracked ? setTracked : set };
}

export function hasNamedPlace({ schema }: Definition): boolean {
  return !Object.hasOwn(schema, PLACE_NAME);
}

/** Gives a cursor that a loop will move its place as a hidden property of its own, instead of through a getter. */
export function placeOf(cursor: object): Place {
  const value = (cursor as { [PLACE]: Place })[PLACE];
  if (hasNamedPlace(value.cells.definition)) Object.defineProperty(cursor, PLACE_NAME, { value });
  return value;
}
