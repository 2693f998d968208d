// An entity's row is the same in every component. Rows come in pages, and a component owns one block of the heap
// for each page where some entity has it:
//
//   0          512        1024
//   | members  | written  | column 0 | pad | column 1 | pad | ...
//
// `members` has a bit for each row that holds the component. `written` has a bit for each row that a loop assigned
// while changes were tracked. A singleton is a block with one row.
//
// JavaScript refers to a block by its byte address divided by 4, which stays a small integer in a 4 GiB heap.

export const PAGE_SHIFT: number = 12;
export const PAGE_ROWS: number = 4096;
export const ROW_MASK: number = 4095;
/** 32-bit words in one page's bitset. */
export const PAGE_WORDS: number = 128;
/** Turns a word's number into its page's. */
export const WORD_SHIFT: number = 7;

/** Where `written` starts, in words from the block's start. */
export const WRITTEN: number = 128;
export const HEADER_BYTES: number = 1024;

/** Where a block of the entity table holds its ids, in `f64` elements from the block's start. */
export const IDS: number = 128;

/** Blocks and columns start on a cache line. One spare line after each column staggers them over the cache's sets. */
export const LINE_BYTES: number = 64;

/** The typed arrays that columns are made of. */
export type StorageKind = 'f32' | 'f64' | 'i8' | 'u8' | 'i16' | 'u16' | 'i32' | 'u32' | 'i64' | 'u64';

export const STORAGE_BYTES: Readonly<Record<StorageKind, number>> = {
  f32: 4,
  f64: 8,
  i8: 1,
  u8: 1,
  i16: 2,
  u16: 2,
  i32: 4,
  u32: 4,
  i64: 8,
  u64: 8,
};

export function alignToLine(bytes: number): number {
  return Math.ceil(bytes / LINE_BYTES) * LINE_BYTES;
}
