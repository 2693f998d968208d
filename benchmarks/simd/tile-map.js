import { numbers } from '../harness/numbers.js';

export const TILE = 10;
export const COLUMNS = 80;
export const ROWS = 60;

const any = numbers();
/** One tile in eight is solid. */
export const tiles = Uint8Array.from({ length: COLUMNS * ROWS }, () => (any(0, 8) < 1 ? 1 : 0));
