// The slot table has three words for each entity index:
//
//   | row | version | hints |
//
// A free slot's row is negative and links to the next free slot. `hints` has bit (n mod 32) set if the entity has ever
// held store number n or been a target of it, which spares `destroy` a search through all the stores.

export const SLOT_WORDS: number = 3;
export const SLOT_ROW: number = 0;
export const SLOT_VERSION: number = 1;
export const SLOT_HINTS: number = 2;
export const HINT_BITS: number = 32;

/** The end of the free list. */
export const NO_SLOT: number = -1;

/** Turns the next free index into a slot's negative row, and back. */
export function freeLink(value: number): number {
  return (-2 - value) | 0;
}
