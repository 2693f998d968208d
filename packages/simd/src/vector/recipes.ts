import { F32X4, F64X2, type FloatOpcodes, I32X4, V128 } from '../binary/opcodes.js';
import { fitsSigned, fitsUnsigned, mayBeZero } from '../ir/facts.js';
import type { Node, Wave } from '../ir/node.js';
import { lowWords, toSingle } from './convert.js';
import { type Pair, pair, type Vector, type Vectors } from './vectors.js';

// Operations that take several instructions.

/** sin(2πu) / u as a polynomial in u², highest power first, interpolated at Chebyshev nodes for u up to 1/4. */
const SINE = [39.70366668701172, -76.574951171875, 81.60226440429688, -41.341678619384766, 6.2831854820251465];

/** A quotient below this has 26 bits, so its products with the two halves of a double are exact. */
const EXACT_QUOTIENT = 2 ** 26;
const UPPER_26_BITS = [-1, -1 << 27] as const;

function constant(vectors: Vectors, shape: FloatOpcodes, value: number): Vector {
  return shape === F32X4 ? vectors.single(value) : vectors.double(value);
}

/**
 * Corrects `pmin` or `pmax` of a value and a limit that all rows share. They are wrong only if the limit is NaN, or is
 * the zero that beats the other zero, so the correction is worked out once and takes one instruction to apply.
 */
function limited(vectors: Vectors, shape: FloatOpcodes, isMin: boolean, result: Vector, limit: Vector): Vector {
  const [zero, sign] = [constant(vectors, shape, 0), constant(vectors, shape, -0)];
  const isNumber = vectors.op(shape.eq, limit, limit);
  const signIfNotZero = vectors.op(V128.andNot, sign, vectors.op(shape.eq, limit, zero));
  // All ones, which is a NaN, or else the limit's sign alone.
  const kept = vectors.op(V128.or, vectors.op(V128.not, isNumber), vectors.op(V128.and, limit, sign));
  const needless = vectors.op(shape.lt, zero, vectors.op(shape.abs, limit));
  // Adding -0 changes nothing, and adding 0 turns -0 into 0.
  if (!isMin) return vectors.corrected(shape.add, result, vectors.op(V128.or, kept, signIfNotZero), needless);
  // The least of a negative limit and anything is negative, so the limit's sign can always be set.
  return vectors.corrected(V128.or, result, kept, needless);
}

/**
 * `Math.min` or `Math.max`. The instructions with JavaScript's rules for NaN and -0 take about eight of the machine's.
 * `pmin` and `pmax` take one, and return their first operand unless the second beats it.
 */
function extreme(vectors: Vectors, shape: FloatOpcodes, node: Node, operands: readonly Vector[]): Vector {
  const opcode = node.op === 'min' ? shape.pmin : shape.pmax;
  const fixed = node.args.findIndex((arg) => arg.op === 'constant' && !Number.isNaN(arg.value));
  if (fixed >= 0) {
    const limit = shape === F32X4 ? Math.fround(node.args[fixed].value) : node.args[fixed].value;
    const result = vectors.op(opcode, operands[1 - fixed], operands[fixed]);
    if (limit !== 0 || Object.is(limit, node.op === 'min' ? 0 : -0)) return result;
    // Adding 0 turns -0 into 0.
    if (node.op === 'max') return vectors.op(shape.add, result, operands[fixed]);
  }
  const [a, b] = operands;
  if (node.args.every((arg) => arg.integer && !arg.negativeZero)) return vectors.op(opcode, a, b);
  if (a.uniform !== b.uniform) {
    const [value, limit] = a.uniform ? [b, a] : [a, b];
    return limited(vectors, shape, node.op === 'min', vectors.op(opcode, value, limit), limit);
  }
  const [first, second] = [vectors.op(opcode, a, b), vectors.op(opcode, b, a)];
  // The two differ only for a NaN, which survives the OR, and for zeros of both signs, which it makes -0.
  const either = vectors.op(V128.or, first, second);
  return node.op === 'min' ? either : vectors.op(shape.sub, either, vectors.op(V128.xor, first, second));
}

/** An arithmetic operation on floats of either width. */
export function arithmetic(vectors: Vectors, shape: FloatOpcodes, node: Node, operands: readonly Vector[]): Vector {
  if (node.op === 'min' || node.op === 'max') return extreme(vectors, shape, node, operands);
  if (node.op !== 'round') return vectors.op(shape[node.op as keyof FloatOpcodes], ...operands);
  // `Math.round` takes halves upwards, where `nearest` takes them to even.
  const above = vectors.op(shape.ceil, operands[0]);
  const tooFar = vectors.op(shape.lt, operands[0], vectors.op(shape.sub, above, constant(vectors, shape, 0.5)));
  return vectors.op(shape.sub, above, vectors.op(V128.and, tooFar, constant(vectors, shape, 1)));
}

/** JavaScript's `%`, exactly. Rows in `live` that the instructions cannot do exactly call the engine. */
export function remainder(vectors: Vectors, node: Node, dividend: Pair, divisor: Pair, live: Vector): Pair {
  const [left, right] = node.args;
  const small = [left, right].every((arg) => fitsSigned(arg) || fitsUnsigned(arg));
  const exact: Vector[] = [];
  const results = pair((half) => {
    const [a, b] = [vectors.op(F64X2.abs, dividend[half]), vectors.op(F64X2.abs, divisor[half])];
    const quotient = vectors.op(F64X2.floor, vectors.op(F64X2.div, a, b));
    const less = (from: Vector, part: Vector): Vector =>
      vectors.op(F64X2.sub, from, vectors.op(F64X2.mul, quotient, part));
    const upper = vectors.op(V128.and, b, vectors.bits64(...UPPER_26_BITS));
    const rest = small || right.single ? less(a, b) : less(less(a, upper), vectors.op(F64X2.sub, b, upper));
    // A quotient that rounded up to a whole number leaves a negative rest, and any infinity leaves NaN.
    const inRange = vectors.op(F64X2.lt, quotient, vectors.double(EXACT_QUOTIENT));
    exact.push(vectors.op(V128.and, inRange, vectors.op(F64X2.le, vectors.double(0), rest)));
    if (left.low >= 0 && !left.negativeZero && !mayBeZero(right)) return rest;
    return vectors.op(V128.or, rest, vectors.op(V128.and, dividend[half], vectors.double(-0)));
  });
  if (small) return results;
  const unsettled = vectors.op(V128.andNot, live, lowWords(vectors, [exact[0], exact[1]]));
  return pair((half) => vectors.call('remainder', half, unsettled, results[half], [dividend[half], divisor[half]]));
}

/** The sine or cosine in single precision. The angle is reduced in doubles, which keeps large ones accurate. */
export function wave(vectors: Vectors, op: Wave, radians: Pair): Vector {
  const fractions = pair((half) => {
    const turns = vectors.op(F64X2.mul, radians[half], vectors.double(0.5 / Math.PI));
    return vectors.op(F64X2.sub, turns, vectors.op(F64X2.nearest, turns));
  });
  const turns = toSingle(vectors, fractions);
  const size = vectors.op(F32X4.abs, turns);
  const signed = op === 'sine' ? turns : vectors.op(F32X4.sub, vectors.single(0.25), size);
  const folded =
    op === 'sine'
      ? vectors.op(F32X4.pmin, size, vectors.op(F32X4.sub, vectors.single(0.5), size))
      : vectors.op(F32X4.abs, signed);
  const square = vectors.op(F32X4.mul, folded, folded);
  const factor = SINE.map((coefficient) => vectors.single(coefficient)).reduce((sum, coefficient) =>
    vectors.op(F32X4.add, vectors.op(F32X4.mul, sum, square), coefficient),
  );
  const height = vectors.op(F32X4.pmin, vectors.op(F32X4.mul, factor, folded), vectors.single(1));
  return vectors.op(V128.or, height, vectors.op(V128.and, signed, vectors.single(-0)));
}

/** Shifts each lane by its own count, one bit of the counts at a time. */
export function shiftLanes(vectors: Vectors, opcode: number, value: Vector, counts: Vector): Vector {
  let result = value;
  for (let bit = 0; bit < 5; bit++) {
    const hasBit = vectors.shift(I32X4.shrS, vectors.shift(I32X4.shl, counts, 31 - bit), 31);
    result = vectors.select(hasBit, vectors.shift(opcode, result, 1 << bit), result);
  }
  return result;
}

/** `1 << count` for counts below 8, from a table of bytes. */
export function bitOf(vectors: Vectors, counts: Vector): Vector {
  const powers = vectors.bits64(0x80402010 | 0, 0x08040201);
  return vectors.op(V128.and, vectors.op(V128.swizzle, powers, counts), vectors.int(0xff));
}
