import { FIRST_FIELD, STORAGE_BYTES } from '../../../core/src/internal.js';
import { F32X4, F64X2, I16X8, I32X4, V128 } from '../binary/opcodes.js';
import { isBounded, magnitude } from '../ir/facts.js';
import type { Cell, Facts } from '../ir/node.js';
import { GROUP_ROWS, type Pair, pair, type Vector, type Vectors } from './vectors.js';

/** Adding this to a whole double below `ALIGNABLE` in size leaves its two's complement in the lowest bits. */
const ALIGNER = 1.5 * 2 ** 52;
const ALIGNABLE = 2 ** 51;

/** Converts four 32-bit lanes to doubles, with an instruction that takes the lower two. */
export function widen(vectors: Vectors, opcode: number, value: Vector): Pair {
  const { instruction, flat } = value;
  return pair((half) => {
    // Engines fold a load of two lanes into the conversion, which spares the shuffle.
    if (instruction.kind === 'load' && instruction.span.rows === GROUP_ROWS) {
      return vectors.op(opcode, vectors.load(instruction.span.cell, half * 2, 2));
    }
    return vectors.op(opcode, half === 0 || flat ? value : vectors.shuffle(4, [2, 3], value));
  });
}

export function toSingle(vectors: Vectors, value: Pair): Vector {
  const [low, high] = value.map((half) => vectors.op(F32X4.fromOtherFloat, half));
  return vectors.shuffle(8, [0, 2], low, high);
}

/** The low 32 bits of each 64-bit lane. */
export function lowWords(vectors: Vectors, [low, high]: Pair): Vector {
  return vectors.shuffle(4, [0, 2, 4, 6], low, high);
}

export function widenMask(vectors: Vectors, mask: Vector): Pair {
  return pair((half) => (mask.flat ? mask : vectors.shuffle(4, half ? [2, 2, 3, 3] : [0, 0, 1, 1], mask)));
}

/** JavaScript's ToInt32, which wraps where the conversion instructions saturate. */
export function toInt(vectors: Vectors, value: Pair, facts: Facts): Vector {
  const aligned = pair((half) => {
    let whole = facts.integer ? value[half] : vectors.op(F64X2.trunc, value[half]);
    if (magnitude(facts) >= ALIGNABLE) {
      const wraps = vectors.op(F64X2.trunc, vectors.op(F64X2.mul, value[half], vectors.double(2 ** -32)));
      whole = vectors.op(F64X2.sub, whole, vectors.op(F64X2.mul, wraps, vectors.double(2 ** 32)));
    }
    const sum = vectors.op(F64X2.add, whole, vectors.double(ALIGNER));
    // An infinity has become NaN by now, and NaN converts to 0.
    return isBounded(facts) ? sum : vectors.op(V128.and, sum, vectors.op(F64X2.eq, sum, sum));
  });
  return lowWords(vectors, aligned);
}

/** A whole double that is a signed 32-bit integer, in one instruction for each half. Any other gives some integer. */
export function toLow(vectors: Vectors, value: Pair): Vector {
  return lowWords(
    vectors,
    pair((half) => vectors.op(F64X2.add, value[half], vectors.double(ALIGNER))),
  );
}

/** Extends packed values of up to 32 bits to 32-bit lanes. */
export function unpack(vectors: Vectors, storage: Cell['storage'], packed: Vector): Vector {
  const size = STORAGE_BYTES[storage];
  const extend = storage[0] === 'i' ? 'extendS' : 'extendU';
  const lanes = size === 1 ? vectors.op(I16X8[extend], packed) : packed;
  return size === 4 ? lanes : vectors.op(I32X4[extend], lanes);
}

/** Loads a cell of up to 32 bits into 32-bit lanes. */
export function loadLanes(vectors: Vectors, cell: Cell): Vector {
  return unpack(vectors, cell.storage, vectors.load(cell, 0, GROUP_ROWS));
}

/** Packs 32-bit lanes as a cell of up to 32 bits stores them. */
export function packLanes(vectors: Vectors, cell: Cell, lanes: Vector): Vector {
  const size = STORAGE_BYTES[cell.storage];
  const lowest = [0, 1, 2, 3].map((lane) => (lane * 4) / size);
  return size === 4 || vectors.serial ? lanes : vectors.shuffle(size, lowest, lanes);
}

/**
 * One word of each lane's record, given the addresses of the lanes' list entries. It loads four words from each record and
 * transposes them, so that fields which lie together share their loads.
 */
export function recordWord(vectors: Vectors, entries: Vector, offset: number): Vector {
  const start = offset < FIRST_FIELD ? 0 : offset - ((offset - FIRST_FIELD) % 16);
  const word = (offset - start) / 4;
  const [a, b, c, d] = [0, 1, 2, 3].map((lane) => vectors.record(entries, lane, start));
  const interleaving = word < 2 ? [0, 4, 1, 5] : [2, 6, 3, 7];
  return vectors.shuffle(
    8,
    word % 2 ? [1, 3] : [0, 2],
    vectors.shuffle(4, interleaving, a, b),
    vectors.shuffle(4, interleaving, c, d),
  );
}
