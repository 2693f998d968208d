import { ROW_MASK } from '../../../core/src/internal.js';
import { type Cell, type Detail, type Facts, ID_BLOCK, type Node } from './node.js';

const INT_MIN = -0x80000000;
const INT_MAX = 0x7fffffff;
const UINT_MAX = 0xffffffff;
/** Single precision holds every whole number up to this one. */
const SINGLE_INTEGERS = 0x1000000;
/** A frame a microsecond would take more than a century to get here. */
const MAX_FRAME = 2 ** 52;

export const INTEGER_RANGES: Readonly<Partial<Record<Cell['storage'], readonly [low: number, high: number]>>> = {
  i8: [-0x80, 0x7f],
  u8: [0, 0xff],
  i16: [-0x8000, 0x7fff],
  u16: [0, 0xffff],
  i32: [INT_MIN, INT_MAX],
  u32: [0, UINT_MAX],
};

export const isBounded = (value: Facts): boolean => Number.isFinite(value.low);
export const fitsSigned = (value: Facts): boolean => value.integer && value.low >= INT_MIN && value.high <= INT_MAX;
export const fitsUnsigned = (value: Facts): boolean => value.integer && value.low >= 0 && value.high <= UINT_MAX;
export const mayBeZero = (value: Facts): boolean => value.low <= 0 && value.high >= 0;
export const magnitude = (value: Facts): number => Math.max(-value.low, value.high);
const mayHaveSign = (value: Facts): boolean => value.low < 0 || value.negativeZero;

export function unknown(single: boolean): Facts {
  return { low: -Infinity, high: Infinity, integer: false, negativeZero: true, single };
}

/** Rounding is monotonic, so results at the corners of the operands' ranges bound all others. */
function spanning(corners: readonly number[], whole: boolean, negativeZero: boolean, single = false): Facts {
  const low = Math.min(...corners);
  const high = Math.max(...corners);
  if (!Number.isFinite(low) || !Number.isFinite(high)) return unknown(single);
  const largest = Math.max(-low, high);
  return {
    low,
    high,
    integer: whole && largest <= Number.MAX_SAFE_INTEGER,
    negativeZero: negativeZero && low <= 0 && high >= 0,
    single: single || (whole && largest <= SINGLE_INTEGERS),
  };
}

export const integers = (low: number, high: number): Facts => spanning([low, high], true, false);

export function ofStorage(storage: Cell['storage']): Facts {
  const range = INTEGER_RANGES[storage];
  return range ? integers(...range) : unknown(storage === 'f32');
}

const ofCell = (cell: Cell): Facts =>
  cell.block === ID_BLOCK ? integers(0, Number.MAX_SAFE_INTEGER) : ofStorage(cell.storage);

/** Whether all that the first facts allow, the second do too. */
export function implies(a: Facts, b: Facts): boolean {
  const within = !isBounded(b) || (a.low >= b.low && a.high <= b.high);
  return within && (a.integer || !b.integer) && (a.single || !b.single) && (b.negativeZero || !a.negativeZero);
}

function ofBitwise(op: Node['op'], a: Node, b: Node): Facts {
  const natural = [a, b].filter((arg) => fitsSigned(arg) && arg.low >= 0).map((arg) => arg.high);
  const count = b.op === 'constant' ? b.value & 31 : 0;
  if (op === 'and' && natural.length > 0) return integers(0, Math.min(...natural));
  if ((op === 'or' || op === 'xor') && natural.length === 2) {
    return integers(0, 2 ** (32 - Math.clz32(Math.max(...natural))) - 1);
  }
  if (op === 'ushr') return integers(0, (fitsUnsigned(a) ? a.high : UINT_MAX) >>> count);
  if (op === 'shr') {
    const [low, high] = fitsSigned(a) ? [a.low, a.high] : [INT_MIN, INT_MAX];
    return integers(Math.min(low >> count, 0), Math.max(high >> count, 0));
  }
  return integers(INT_MIN, INT_MAX);
}

function ofProduct(op: 'mul' | 'div', a: Facts, b: Facts): Facts {
  if (!isBounded(a) || !isBounded(b) || (op === 'div' && mayBeZero(b))) return unknown(false);
  const corners = [a.low, a.high].flatMap((x) => (op === 'mul' ? [x * b.low, x * b.high] : [x / b.low, x / b.high]));
  if (op === 'div' || !a.integer || !b.integer) return spanning(corners, false, mayHaveSign(a) || mayHaveSign(b));
  const signedZero = (mayBeZero(a) && b.low < 0) || (mayBeZero(b) && a.low < 0) || a.negativeZero || b.negativeZero;
  return spanning(corners, true, signedZero);
}

function ofChoice(op: Node['op'], a: Facts, b: Facts): Facts {
  const single = a.single && b.single;
  if (!isBounded(a) || !isBounded(b)) return unknown(single);
  const corners =
    op === 'min' || op === 'max' ? [Math[op](a.low, b.low), Math[op](a.high, b.high)] : [a.low, a.high, b.low, b.high];
  return spanning(corners, a.integer && b.integer, a.negativeZero || b.negativeZero, single);
}

/** What can be proved about an operation's result from its operands. */
export function factsOf(op: Node['op'], args: readonly Node[], { value = 0, cell, name }: Detail): Facts {
  const [a, b, c] = args;
  switch (op) {
    case 'constant':
      return spanning([value], Number.isInteger(value), Object.is(value, -0), Object.is(Math.fround(value), value));
    case 'cell':
      return ofCell(cell as Cell);
    case 'frame':
    case 'tick':
      return integers(0, MAX_FRAME);
    case 'load':
      return ofStorage(name as Cell['storage']);
    case 'address':
      return integers(0, UINT_MAX);
    case 'row':
      return integers(0, ROW_MASK);
    case 'key':
    case 'low':
      return integers(INT_MIN, INT_MAX);
    case 'natural':
      return integers(0, value);
    case 'random':
      return spanning([0, 1 - 2 ** -32], false, false);
    case 'add':
      return spanning([a.low + b.low, a.high + b.high], a.integer && b.integer, a.negativeZero && b.negativeZero);
    case 'sub':
      return spanning([a.low - b.high, a.high - b.low], a.integer && b.integer, a.negativeZero);
    case 'mul':
    case 'div':
      return ofProduct(op, a, b);
    case 'rem': {
      if (!a.integer || !b.integer || mayBeZero(b)) return unknown(a.single && b.single);
      const largest = magnitude(b) - 1;
      return spanning([a.low < 0 ? -largest : 0, largest], true, mayHaveSign(a));
    }
    case 'neg':
      return spanning([-a.high, -a.low], a.integer, true, a.single);
    case 'abs':
      return spanning([0, magnitude(a)], a.integer, false, a.single);
    case 'min':
    case 'max':
      return ofChoice(op, a, b);
    case 'select':
      return ofChoice(op, b, c);
    case 'floor':
    case 'ceil':
    case 'trunc':
    case 'round':
      return spanning([Math[op](a.low), Math[op](a.high)], true, mayHaveSign(a), a.single);
    case 'fround':
      return spanning([Math.fround(a.low), Math.fround(a.high)], a.integer, mayHaveSign(a), true);
    case 'and':
    case 'or':
    case 'xor':
    case 'shl':
    case 'shr':
    case 'ushr':
    case 'imul':
      return ofBitwise(op, a, b);
    default:
      return unknown(op === 'sine' || op === 'cosine');
  }
}
