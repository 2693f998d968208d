import { LISTED_BLOCK, LISTED_ROW, LISTED_WORDS, ROW_MASK, STORAGE_BYTES } from '../../../core/src/internal.js';
import {
  atOffset,
  type Code,
  change,
  get,
  int,
  loadWord,
  scalar,
  set,
  VECTOR_BYTES,
  vector,
  when,
  zeroVector,
} from '../binary/code.js';
import type { ModuleBuilder } from '../binary/module.js';
import { LOAD_LANE, LOAD_LOW, LOAD_SPLAT, STORE_LANE, STORE_WHOLE, TYPE } from '../binary/opcodes.js';
import type { Cell } from '../ir/node.js';
import type { Span } from '../vector/vectors.js';

/** Reaches cells. The cells of a block that are equally far apart share a pointer to the current row. */
export class Columns {
  private readonly pointers = new Map<number, Pick<Cell, 'block' | 'stride'>>();
  /** The locals that point at one row of the current group, in a block that a list names. */
  private readonly listedRows = new Map<number, { cell: Cell; row: number }>();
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

  /** Finds the rows of the group that starts `ahead` positions past the pointers, for the listed cells so far. */
  locate(ahead: number): Code {
    return [...this.listedRows].map(([local, { cell, row }]) => {
      const word = (slot: number): Code => loadWord(this.listOf(cell), (slot + (ahead + row) * LISTED_WORDS) * 4);
      const inBlock = scalar('mul', scalar('and', word(LISTED_ROW), int(ROW_MASK)), int(cell.stride));
      return set(local, scalar('add', word(LISTED_BLOCK), inBlock));
    });
  }

  /** Loads from the group that starts `ahead` rows past the pointers. */
  load({ cell, first, rows }: Span, ahead: number): Code {
    const size = STORAGE_BYTES[cell.storage];
    const contiguous = isDense(cell) && rows > 1;
    const [address, offset] = this.placeOf(cell, ahead, first);
    let code: Code = [vector(contiguous ? LOAD_LOW[size * rows] : LOAD_SPLAT[size], address), offset];
    for (let row = 1; row < rows && cell.stride > 0 && !contiguous; row++) {
      const [address, offset] = this.placeOf(cell, ahead, first + row);
      code = [vector(LOAD_LANE[size], address, code), offset, row];
    }
    return mayLack(cell) ? when(get(this.block(cell.block)), code, zeroVector(), TYPE.v128) : code;
  }

  store({ cell, first, rows }: Span, ahead: number, value: Code): Code {
    const size = STORAGE_BYTES[cell.storage];
    const lane = (bytes: number, row: number): Code => {
      const [address, offset] = this.placeOf(cell, ahead, first + row);
      const whole = bytes === VECTOR_BYTES;
      return [vector(whole ? STORE_WHOLE : STORE_LANE[bytes], address, value), offset, whole ? [] : row];
    };
    const code = isDense(cell) ? lane(size * rows, 0) : Array.from({ length: rows }, (_, row) => lane(size, row));
    return mayLack(cell) ? when(get(this.block(cell.block)), code) : code;
  }

  /** The address of a cell in one row of a group, and the offset to add to it. */
  private placeOf(cell: Cell, ahead: number, row: number): [Code, Code] {
    if (!cell.listed) return [this.pointer(cell), atOffset(cell.offset + (ahead + row) * cell.stride)];
    const local = this.module.local(`row ${row} of ${cell.block} ${cell.stride}`);
    this.listedRows.set(local, { cell, row });
    return [get(local), atOffset(cell.offset)];
  }

  private listOf({ block }: Cell): Code {
    return this.pointer({ block, stride: LISTED_WORDS * 4 });
  }

  private pointer(column: Pick<Cell, 'block' | 'stride'>): Code {
    if (column.stride === 0) return get(this.block(column.block));
    const pointer = this.module.local(`pointer ${column.block} ${column.stride}`);
    this.pointers.set(pointer, column);
    return get(pointer);
  }
}

const isDense = ({ stride, storage, listed }: Cell): boolean => stride === STORAGE_BYTES[storage] && !listed;

/** A list points somewhere harmless for a row that lacks the component. */
const mayLack = ({ optional, listed }: Cell): boolean => optional && !listed;
