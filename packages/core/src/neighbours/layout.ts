import { STORAGE_BYTES } from '../memory/layout.js';
import type { Selection } from '../query/selection.js';
import type { Definition, Field } from '../schema/definition.js';

// An index is a copy of the entities that `others` or `nearby` ranges over, made when a system begins:
//
//   | header | records | blank record | members |                              for `others`
//   | header | records | blank record | starts | owners | x … | y … | z … |     for `nearby`
//
//   a record:  | entity index | version | fields of each reference, and a byte for each that is optional |
//
// Records are in the order of entity indices, within each bucket of the grid (grid.ts) if there is one. So nothing depends
// on which rows the entities have. The blank record has the id NULL_ENTITY and NaN in its floats. `members` has a bit for
// each entity index. `starts` has the first position of each bucket. `owners` and the coordinates repeat those of the
// records as columns, for searching.

// Header slots, in words. Addresses are in bytes.
/** How many records can be found. */
export const INDEX_COUNT: number = 0;
export const INDEX_RECORDS: number = 1;
export const INDEX_BLANK: number = 2;
export const INDEX_MEMBERS: number = 3;
export const INDEX_STARTS: number = 4;
export const INDEX_OWNERS: number = 5;
/** An address for each axis. */
export const INDEX_AXES: number = 6;
/** 32 less the bits of a bucket's number. */
export const INDEX_SHIFT: number = 9;
/** The bytes of a record. */
export const INDEX_STRIDE: number = 10;
export const INDEX_DIMENSIONS: number = 11;
/** Whether the coordinates are singles. */
export const INDEX_SINGLE: number = 12;
/** In doubles: the inverse of a cell's size, and a number that no other contents of an index in this memory have had. */
export const INDEX_SCALE: number = 7;
export const INDEX_EDITION: number = 8;
/** For each set of four lanes, how far the records of those in it are from the first lane's, packed to the front.
 * Then the same for the next four lanes. */
export const INDEX_PACKINGS: number = 32;
export const INDEX_HEADER_BYTES: number = 640;

/** In bytes from a record's start. */
export const OWNER_VERSION: number = 4;
export const FIRST_FIELD: number = 8;

/** Searches read and write whole vectors, up to this many elements past the end of a column or a list. */
export const OVERRUN: number = 8;

/** One reference of a record. */
export interface RecordPart {
  /** The component, with its fields' offsets counted from the record's start. */
  readonly definition: Definition;
  /** Where the byte is that says whether the entity has an optional component, or 0. */
  readonly presence: number;
}

export interface GridLayout {
  /** Fields of the first argument. */
  readonly axes: readonly Field[];
  readonly cell: number;
  /** Whether single precision holds every coordinate. */
  readonly single: boolean;
}

/** All that the terms of `others` or `nearby` decide. It belongs to no registry. */
export interface IndexLayout {
  /** Equal for terms that can share an index. */
  readonly signature: string;
  readonly selection: Selection;
  /** One for each argument of the selection. */
  readonly parts: readonly RecordPart[];
  readonly stride: number;
  readonly grid: GridLayout | undefined;
}

export const bytesOf = (field: Field): number => field.width * STORAGE_BYTES[field.storage];

export function layOutRecord({ args }: Selection): Pick<IndexLayout, 'parts' | 'stride'> {
  let end = FIRST_FIELD;
  const claim = (bytes: number, alignment: number): number => {
    end = Math.ceil(end / alignment) * alignment + bytes;
    return end - bytes;
  };
  const parts = args.map(({ kind, definition }): RecordPart => {
    // Whatever fills whole words is aligned to them, so that it can be copied by the word.
    const fields = definition.fields.map((field) => ({
      ...field,
      offset: claim(bytesOf(field), Math.max(STORAGE_BYTES[field.storage], bytesOf(field) % 4 ? 1 : 4)),
    }));
    const signature = definition.signature + fields.map(({ offset }) => offset);
    return {
      definition: { ...definition, fields, signature, onTargetDestroyed: undefined, blockBytes: end },
      presence: kind === 'optional' ? claim(1, 1) : 0,
    };
  });
  return { parts, stride: claim(0, 8) };
}
