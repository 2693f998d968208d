import { STORAGE_BYTES } from '../../../core/src/internal.js';
import type { Cell } from '../ir/node.js';
import type { Span } from '../vector/vectors.js';
import { atOffset, type Code, change, get, int, scalar, set, vector, when, zeroVector } from './code.js';
import type { ModuleBuilder } from './module.js';
import { LOAD_LANE, LOAD_LOW, LOAD_SPLAT, STORE_LANE, STORE_WHOLE, TYPE } from './opcodes.js';

const REGISTER_BYTES = 16;

/** Reaches cells. The cells of a block that are equally far apart share a pointer to the current row. */
export class Columns {
  private readonly pointers = new Map<number, Cell>();
  /** The blocks whose addresses the code needs. */
  readonly blocks: Set<number> = new Set();

  constructor(private readonly module: ModuleBuilder) {}

  /** The local that holds a block's address. */
  block(block: number): number {
    this.blocks.add(block);
    return this.module.local(`block ${block}`);
  }

  /** Points all that has been loaded or stored so far at a row of the page. */
  seek(row: Code): Code {
    return [...this.pointers].map(([pointer, { block, stride }]) =>
      set(pointer, scalar('add', get(this.block(block)), scalar('mul', row, int(stride)))),
    );
  }

  advance(rows: number): Code {
    return [...this.pointers].map(([pointer, { stride }]) => change(pointer, 'add', int(rows * stride)));
  }

  /** Loads from the group that starts `ahead` rows past the pointers. */
  load({ cell, first, rows }: Span, ahead: number): Code {
    const size = STORAGE_BYTES[cell.storage];
    const address = this.address(cell);
    const at = (row: number): Code => atOffset(cell.offset + (ahead + first + row) * cell.stride);
    const contiguous = cell.stride === size && rows > 1;
    let code: Code = [vector(contiguous ? LOAD_LOW[size * rows] : LOAD_SPLAT[size], address), at(0)];
    for (let row = 1; row < rows && cell.stride > size; row++) {
      code = [vector(LOAD_LANE[size], address, code), at(row), row];
    }
    return cell.optional ? when(get(this.block(cell.block)), code, zeroVector(), TYPE.v128) : code;
  }

  store({ cell, first, rows }: Span, ahead: number, value: Code): Code {
    const size = STORAGE_BYTES[cell.storage];
    const address = this.address(cell);
    const at = (row: number): Code => atOffset(cell.offset + (ahead + first + row) * cell.stride);
    const lane = (bytes: number, row: number): Code => [vector(STORE_LANE[bytes], address, value), at(row), row];
    let code: Code;
    if (cell.stride !== size) code = Array.from({ length: rows }, (_, row) => lane(size, row));
    else code = size * rows === REGISTER_BYTES ? [vector(STORE_WHOLE, address, value), at(0)] : lane(size * rows, 0);
    return cell.optional ? when(get(this.block(cell.block)), code) : code;
  }

  private address(cell: Cell): Code {
    if (cell.stride === 0) return get(this.block(cell.block));
    const pointer = this.module.local(`pointer ${cell.block} ${cell.stride}`);
    this.pointers.set(pointer, cell);
    return get(pointer);
  }
}
