import { LISTED_WORDS } from '../../../core/src/internal.js';
import { V128 } from '../binary/opcodes.js';
import type { Cell, Node } from '../ir/node.js';
import type { Loop } from '../ir/program.js';

/** A kernel works on this many rows at once: one register of 32-bit lanes, or two of doubles. */
export const GROUP_ROWS: number = 4;

/** Some consecutive rows of a group's cell, packed from the lowest byte of a register. */
export interface Span {
  readonly cell: Cell;
  readonly first: number;
  readonly rows: number;
}

export type Instruction =
  /** Takes its operands from the stack, and is followed by `immediate`. */
  | { readonly kind: 'plain'; readonly opcode: number; readonly immediate?: readonly number[] }
  /** Shifts by `count`, or by the first lane of a second operand. */
  | { readonly kind: 'shift'; readonly opcode: number; readonly count?: number }
  | { readonly kind: 'parameter'; readonly name: 'dt' | 'frame' | 'tick' | 'key' }
  /** The mask of the rows that have an optional argument, or with none given, of those that match. */
  | { readonly kind: 'rows'; readonly argument?: number }
  | { readonly kind: 'load'; readonly span: Span }
  /** Where a block is, and each lane's row in its page. */
  | { readonly kind: 'address'; readonly block: number }
  | { readonly kind: 'row' }
  /** Loads `size` bytes at `offset` from each of `lanes` addresses, from the lane `first` on. It packs them from the lowest byte. */
  | {
      readonly kind: 'gather';
      readonly size: number;
      readonly first: number;
      readonly lanes: number;
      readonly offset: number;
    }
  /** The block for a directory, ids as doubles and their hashes; and the row of such a block. See `FOUND_BLOCK`. */
  | { readonly kind: 'found block' | 'found row' }
  /** Applies `opcode` to its first two operands. That changes nothing if the third, a uniform mask, is set. */
  | { readonly kind: 'correction'; readonly opcode: number }
  /** Sixteen bytes at `offset` in the record that one lane's list entry names. */
  | { readonly kind: 'record'; readonly lane: number; readonly offset: number }
  /** A loop or a search sets it. */
  | { readonly kind: 'carried' }
  /**
   * Calls the engine for the rows `first` and `first + 1`, where they match and are in the mask. The operands are that
   * mask, the result for the other rows, and the arguments.
   */
  | { readonly kind: 'call'; readonly name: string; readonly first: number };

/** The rows that are in a mask of 32-bit lanes, or those that are not. */
export interface Guard {
  readonly mask: Vector;
  readonly negated: boolean;
}

/** One 128-bit value. Equal computations are the same vector. */
export interface Vector {
  /** Greater than the ids of its operands and guards. */
  readonly id: number;
  readonly instruction: Instruction;
  readonly args: readonly Vector[];
  /** By operand, the only rows in which it affects the result. */
  readonly guards: readonly (Guard | undefined)[];
  /** The same in all lanes and groups. */
  readonly uniform: boolean;
  /** The same in all lanes. */
  readonly flat: boolean;
  /** The innermost loop from round to round of which it may change. */
  readonly loop: Loop | undefined;
}

/** The doubles of a group's first two rows, and of its last two. */
export type Pair = readonly [low: Vector, high: Vector];

export const pair = (make: (half: number) => Vector): Pair => [make(0), make(1)];

/** Whether two calls have the same arguments and rows, as the sine and cosine of one angle do. */
export function areTwins({ instruction: a, args }: Vector, { instruction: b, args: others }: Vector): boolean {
  if (a.kind !== 'call' || b.kind !== 'call' || a.first !== b.first) return false;
  return args.length === others.length && args.every((arg, position) => arg === others[position]);
}

/** Makes vectors, and shares equal ones. */
export class Vectors {
  private readonly known = new Map<string, Vector>();

  /** With `serial`, every lane has the same row. */
  constructor(readonly serial: boolean) {}

  op(opcode: number, ...args: Vector[]): Vector {
    return this.intern(`${opcode}`, { kind: 'plain', opcode }, args);
  }

  int(value: number): Vector {
    return this.intern(`i${value | 0}`, () => constant(new Int32Array(4).fill(value)), []);
  }

  single(value: number): Vector {
    return this.intern(`s${label(value)}`, () => constant(new Float32Array(4).fill(value)), []);
  }

  double(value: number): Vector {
    return this.intern(`d${label(value)}`, () => constant(new Float64Array(2).fill(value)), []);
  }

  /** A pattern of 64 bits, in both halves. */
  bits64(high: number, low: number): Vector {
    return this.intern(`b${high} ${low}`, () => constant(Int32Array.of(low, high, low, high)), []);
  }

  shift(opcode: number, value: Vector, count: number | Vector): Vector {
    if (typeof count !== 'number') return this.intern(`${opcode}`, { kind: 'shift', opcode }, [value, count]);
    return count === 0 ? value : this.intern(`${opcode}by${count}`, { kind: 'shift', opcode, count }, [value]);
  }

  /** Picks lanes of `size` bytes from two vectors laid end to end, and repeats the choice to fill the result. */
  shuffle(size: number, lanes: readonly number[], first: Vector, second: Vector = first): Vector {
    const byte = (_: unknown, at: number): number => lanes[Math.floor(at / size) % lanes.length] * size + (at % size);
    const make = (): Instruction => ({
      kind: 'plain',
      opcode: V128.shuffle,
      immediate: Array.from({ length: 16 }, byte),
    });
    return this.intern(`shuffle${size}:${lanes}`, make, [first, second]);
  }

  /** `mask` has lanes as wide as the values', and `rows` is the same condition in 32-bit lanes. */
  select(mask: Vector, yes: Vector, no: Vector, rows?: Vector): Vector {
    if (yes === no) return yes;
    const guards = rows && [false, true].map((negated) => ({ mask: rows, negated }));
    const zero = [this.int(0), this.single(0), this.double(0)];
    if (zero.includes(no)) return this.guarded(V128.and, [yes, mask], [guards?.[0]]);
    if (zero.includes(yes)) return this.guarded(V128.andNot, [no, mask], [guards?.[1]]);
    return this.guarded(V128.bitselect, [yes, no, mask], guards ?? []);
  }

  guarded(opcode: number, args: readonly Vector[], guards: Vector['guards']): Vector {
    const key = `${opcode}if${guards.map((guard) => guard?.mask.id)}`;
    return this.intern(key, { kind: 'plain', opcode }, args, guards);
  }

  parameter(name: 'dt' | 'frame' | 'tick' | 'key'): Vector {
    return this.intern(name, { kind: 'parameter', name }, []);
  }

  rows(argument?: number): Vector {
    return this.intern(`rows${argument}`, { kind: 'rows', argument }, []);
  }

  load(cell: Cell, first: number, rows: number): Vector {
    const span = this.serial ? { cell, first: 0, rows: 1 } : { cell, first, rows };
    const key = `${cell.block}@${cell.offset}:${cell.stride === 0 ? '' : [span.first, span.rows]}`;
    return this.intern(key, { kind: 'load', span }, []);
  }

  address(block: number): Vector {
    return this.intern(`address${block}`, { kind: 'address', block }, []);
  }

  /** One of the two words that an argument's list has for each row. */
  listed(block: number, word: number): Vector {
    const span = {
      cell: { block, offset: word * 4, stride: LISTED_WORDS * 4, storage: 'i32', optional: false } as const,
      first: 0,
      rows: this.serial ? 1 : GROUP_ROWS,
    };
    return this.intern(`listed${block} ${word}`, { kind: 'load', span }, []);
  }

  row(): Vector {
    return this.intern('row', { kind: 'row' }, []);
  }

  /** `owner` is the node of a load that must stay in its place in a sequence. */
  gather(addresses: Vector, offset: number, size: number, first: number, lanes: number, owner?: Node): Vector {
    const instruction: Instruction = addresses.flat
      ? { kind: 'gather', offset, size, first: 0, lanes: 1 }
      : { kind: 'gather', offset, size, first, lanes };
    return this.intern(
      `gather${size} ${offset} ${instruction.first} ${owner?.id}`,
      instruction,
      [addresses],
      [],
      owner && { loop: owner.loop, flat: addresses.flat },
    );
  }

  record(entries: Vector, lane: number, offset: number): Vector {
    return this.intern(`record${lane} ${offset}`, { kind: 'record', lane, offset }, [entries]);
  }

  found(kind: 'found block' | 'found row', ...args: Vector[]): Vector {
    return this.intern(kind, { kind }, args);
  }

  corrected(opcode: number, value: Vector, correction: Vector, needless: Vector): Vector {
    return this.intern(`correction${opcode}`, { kind: 'correction', opcode }, [value, correction, needless]);
  }

  /** One form of a `phi` or an `exit`. */
  carried(node: Node, form: string): Vector {
    return this.intern(`carried${node.id} ${form}`, { kind: 'carried' }, [], [], node);
  }

  call(name: string, half: number, mask: Vector, otherwise: Vector, args: readonly Vector[]): Vector {
    const operands = [mask, otherwise, ...args];
    const first = operands.every((arg) => arg.flat) ? 0 : half * 2;
    return this.intern(`${name}${first}`, { kind: 'call', name, first }, operands);
  }

  private intern(
    key: string,
    make: Instruction | (() => Instruction),
    args: readonly Vector[],
    guards: Vector['guards'] = [],
    placed?: Pick<Vector, 'loop' | 'flat'>,
  ): Vector {
    for (const arg of args) key += ` ${arg.id}`;
    let vector = this.known.get(key);
    if (!vector) {
      const instruction = typeof make === 'function' ? make() : make;
      const { kind } = instruction;
      const cell = kind === 'load' ? instruction.span.cell : undefined;
      const varies = !!placed || kind === 'rows' || kind === 'row' || !!cell?.stride || !!cell?.changing;
      const uniform = !varies && args.every((arg) => arg.uniform);
      const flat = this.serial || (placed ? placed.flat : !varies && args.every((arg) => arg.flat));
      const loop = [...args, ...guards.map((guard) => guard?.mask)].reduce(deeper, placed?.loop);
      vector = { id: this.known.size, instruction, args, guards, uniform, flat, loop };
      this.known.set(key, vector);
    }
    return vector;
  }
}

const deeper = (loop: Loop | undefined, vector: Vector | undefined): Loop | undefined =>
  (vector?.loop?.depth ?? 0) > (loop?.depth ?? 0) ? vector?.loop : loop;

const label = (value: number): string => (Object.is(value, -0) ? '-0' : `${value}`);

function constant(lanes: ArrayBufferView): Instruction {
  return { kind: 'plain', opcode: V128.const, immediate: [...new Uint8Array(lanes.buffer)] };
}
