import { LISTED_BLOCK, LISTED_ROW, ROW_MASK, STORAGE_BYTES } from '../../../core/src/internal.js';
import { F32X4, F64X2, I32X4, V128 } from '../binary/opcodes.js';
import { RANDOM_SCALE } from '../ir/evaluate.js';
import { fitsSigned, fitsUnsigned } from '../ir/facts.js';
import { isPowerOfTwo } from '../ir/graph.js';
import { type Cell, FOUND_BLOCK, FOUND_ROW, LIST_ENTRY, LISTED, type Node } from '../ir/node.js';
import { Carried } from './carried.js';
import { loadLanes, lowWords, recordWord, toInt, toLow, toSingle, unpack, widen, widenMask } from './convert.js';
import { arithmetic, bitOf, remainder, shiftLanes, wave } from './recipes.js';
import { GROUP_ROWS, type Pair, pair, type Vector, type Vectors } from './vectors.js';

const SHIFTS = { shl: I32X4.shl, shr: I32X4.shrS, ushr: I32X4.shrU } as const;

const isSingle = (node: Node): boolean => node.single;

/** 'S' or 'U' when all the nodes are signed, or all unsigned, 32-bit integers. */
function integerSign(nodes: readonly Node[]): 'S' | 'U' | undefined {
  if (nodes.every(fitsSigned)) return 'S';
  return nodes.every(fitsUnsigned) ? 'U' : undefined;
}

/** The nearest single at or above a number, or at or below it. */
function singleToward(value: number, direction: 1 | -1): number {
  const nearest = Float32Array.of(value);
  if ((nearest[0] - value) * direction < 0) new Int32Array(nearest.buffer)[0] += direction * Math.sign(value);
  return nearest[0];
}

/**
 * Computes nodes in the form that their users ask for. Doubles always give JavaScript's result; four lanes of `i32` or
 * `f32` are used wherever they provably give the same.
 */
export class Lowering {
  private readonly ints = new Map<Node, Vector | undefined>();
  private readonly singles = new Map<Node, Vector | undefined>();
  private readonly doubles = new Map<Node, Pair>();
  private readonly masks = new Map<Node, Vector>();
  private readonly wideMasks = new Map<Node, Pair>();

  readonly carried: Carried;

  constructor(private readonly vectors: Vectors) {
    this.carried = new Carried(vectors);
  }

  /** `node | 0`. */
  int(node: Node): Vector {
    return this.inInts(node) ?? toInt(this.vectors, this.double(node), node);
  }

  /** `Math.fround(node)`. */
  single(node: Node): Vector {
    const sign = this.exactInts(node);
    if (sign && node.op !== 'constant') {
      return this.vectors.op(sign === 'S' ? F32X4.fromSigned : F32X4.fromUnsigned, this.int(node));
    }
    return this.inSingles(node) ?? toSingle(this.vectors, this.double(node));
  }

  double(node: Node): Pair {
    let result = this.doubles.get(node);
    if (!result) {
      result = this.widened(node) ?? this.inDoubles(node);
      this.doubles.set(node, result);
    }
    return result;
  }

  /** A condition, as 32-bit lanes of all ones or all zeros. */
  mask(node: Node): Vector {
    let result = this.masks.get(node);
    if (!result) {
      result = this.condition(node);
      this.masks.set(node, result);
    }
    return result;
  }

  private gather(node: Node, first: number, lanes: number): Vector {
    // Fields of one row then share their addresses, which are dear to take out of a vector.
    let [[base], offset] = [node.args, 0];
    while (base.op === 'add' && base.args[1].op === 'constant' && base.args.every((arg) => arg.integer && arg.low >= 0))
      [base, offset] = [base.args[0], offset + base.args[1].value];
    const [size, owner] = [STORAGE_BYTES[node.name as Cell['storage']], node.op === 'fetch' ? node : undefined];
    if (base.op === 'load' && base.value === LIST_ENTRY && size === 4 && !base.flat)
      return recordWord(this.vectors, this.int(base.args[0]), offset);
    return this.vectors.gather(this.int(base), offset, size, first, lanes, owner);
  }

  private gathered(node: Node): Vector {
    const { vectors } = this;
    if (node.value !== FOUND_BLOCK && node.value !== FOUND_ROW)
      return unpack(vectors, node.name as Cell['storage'], this.gather(node, 0, GROUP_ROWS));
    const ids = this.double(node.args[0]);
    const block = vectors.found('found block', this.int(node.args[1]), ...ids, toLow(vectors, ids));
    return node.value === FOUND_ROW ? vectors.found('found row', block) : block;
  }

  private widened(node: Node): Pair | undefined {
    if (node.op === 'constant' || node.op === 'natural') return undefined;
    const sign = this.exactInts(node);
    if (sign) return widen(this.vectors, sign === 'S' ? F64X2.fromSigned : F64X2.fromUnsigned, this.int(node));
    const single = node.single ? this.inSingles(node) : undefined;
    return single && widen(this.vectors, F64X2.fromOtherFloat, single);
  }

  /** How to read the node's integer lanes, if it has them and they lose nothing. */
  private exactInts(node: Node): 'S' | 'U' | undefined {
    const sign = node.negativeZero ? undefined : integerSign([node]);
    return sign && this.inInts(node) && sign;
  }

  private inInts(node: Node): Vector | undefined {
    if (!this.ints.has(node)) this.ints.set(node, this.intOperation(node));
    return this.ints.get(node);
  }

  private inSingles(node: Node): Vector | undefined {
    if (!this.singles.has(node)) this.singles.set(node, this.singleOperation(node));
    return this.singles.get(node);
  }

  private intOperation(node: Node): Vector | undefined {
    const { vectors } = this;
    const { op, args } = node;
    const [a, b, c] = args;
    if (op === 'constant') return vectors.int(node.value);
    if (op === 'trunc') return this.inInts(a);
    if (!node.integer) return undefined;
    switch (op) {
      case 'cell':
        return node.cell?.storage === 'f64' ? undefined : loadLanes(vectors, node.cell as Cell);
      case 'load':
      case 'fetch':
        return this.gathered(node);
      case 'phi':
      case 'exit':
        return this.carried.narrow(node, 'int', (source) => this.int(source));
      case 'address':
        return node.name === LISTED ? vectors.listed(node.value, LISTED_BLOCK) : vectors.address(node.value);
      case 'row':
        if (node.name !== LISTED) return vectors.row();
        return vectors.op(V128.and, vectors.listed(node.value, LISTED_ROW), vectors.int(ROW_MASK));
      case 'answer':
        return vectors.carried(node, 'int');
      case 'low':
        return a.integer ? this.int(a) : toLow(vectors, this.double(a));
      case 'natural':
        return toLow(vectors, this.double(a));
      case 'key':
        return vectors.parameter(op);
      case 'and':
      case 'or':
      case 'xor':
        if (op === 'or' && b.op === 'constant' && b.value === 0) return this.int(a);
        return vectors.op(V128[op], this.int(a), this.int(b));
      case 'shl':
      case 'shr':
      case 'ushr':
        if (b.op === 'constant') return vectors.shift(SHIFTS[op], this.int(a), b.value & 31);
        if (op === 'shl' && a.value === 1 && a.op === 'constant' && b.integer && b.low >= 0 && b.high < 8)
          return bitOf(vectors, this.int(b));
        if (b.flat) return vectors.shift(SHIFTS[op], this.int(a), this.int(b));
        return shiftLanes(vectors, SHIFTS[op], this.int(a), this.int(b));
      // A safe integer is exact in a double, so its low 32 bits are those of wrapping arithmetic.
      case 'mul':
      case 'imul':
        if (isPowerOfTwo(b) && fitsUnsigned(b)) return vectors.shift(I32X4.shl, this.int(a), 31 - Math.clz32(b.value));
        return vectors.op(I32X4.mul, this.int(a), this.int(b));
      case 'add':
      case 'sub':
        return vectors.op(I32X4[op], this.int(a), this.int(b));
      case 'neg':
        return vectors.op(I32X4.neg, this.int(a));
      case 'abs':
        return fitsSigned(a) ? vectors.op(I32X4.abs, this.int(a)) : undefined;
      case 'min':
      case 'max': {
        const sign = integerSign(args);
        return sign && vectors.op(I32X4[`${op}${sign}`], this.int(a), this.int(b));
      }
      case 'select':
        return vectors.select(this.mask(a), this.int(b), this.int(c), this.mask(a));
      default:
        return undefined;
    }
  }

  private singleOperation(node: Node): Vector | undefined {
    const { vectors } = this;
    const { op, args } = node;
    const [a, b, c] = args;
    switch (op) {
      case 'constant':
        return vectors.single(node.value);
      case 'cell':
        return node.cell?.storage === 'f32' ? loadLanes(vectors, node.cell) : undefined;
      case 'load':
      case 'fetch':
        return node.name === 'f32' ? this.gathered(node) : undefined;
      case 'phi':
      case 'exit':
        return node.single ? this.carried.narrow(node, 'single', (source) => this.single(source)) : undefined;
      case 'fround':
        return this.single(a);
      case 'sine':
      case 'cosine':
        return wave(vectors, op, this.double(a));
      // These commute with rounding, so they need not have single operands.
      case 'select':
        if (!b.single && !c.single && !b.uniform && !c.uniform) return undefined;
        return vectors.select(this.mask(a), this.single(b), this.single(c), this.mask(a));
      case 'neg':
      case 'abs':
        return arithmetic(vectors, F32X4, node, [this.single(a)]);
      case 'min':
      case 'max':
        return arithmetic(vectors, F32X4, node, [this.single(a), this.single(b)]);
      // A double has over twice the digits of a single, so rounding one such result twice equals rounding it once.
      case 'add':
      case 'sub':
      case 'mul':
      case 'div':
        return a.single && b.single ? arithmetic(vectors, F32X4, node, [this.single(a), this.single(b)]) : undefined;
      case 'sqrt':
      case 'floor':
      case 'ceil':
      case 'trunc':
      case 'round':
        return a.single ? arithmetic(vectors, F32X4, node, [this.single(a)]) : undefined;
      default:
        return undefined;
    }
  }

  private inDoubles(node: Node): Pair {
    const { vectors } = this;
    const { op, args } = node;
    const [a, b, c] = args;
    switch (op) {
      case 'constant':
        return pair(() => vectors.double(node.value));
      case 'dt':
      case 'frame':
      case 'tick':
        return pair(() => vectors.parameter(op));
      case 'cell':
        return pair((half) => vectors.load(node.cell as Cell, half * 2, 2));
      case 'load':
      case 'fetch':
        return pair((half) => this.gather(node, half * 2, 2));
      case 'phi':
      case 'exit':
        return this.carried.wide(node, (source) => this.double(source));
      case 'natural':
        return this.double(a);
      case 'random': {
        const bits = widen(vectors, F64X2.fromUnsigned, this.int(a));
        return pair((half) => vectors.op(F64X2.mul, bits[half], vectors.double(RANDOM_SCALE)));
      }
      case 'select': {
        const rows = this.mask(a);
        const [mask, yes, no] = [this.wideMasks.get(a) ?? widenMask(vectors, rows), this.double(b), this.double(c)];
        return pair((half) => vectors.select(mask[half], yes[half], no[half], rows));
      }
      case 'rem':
        return remainder(vectors, node, this.double(a), this.double(b), this.mask(c));
      case 'call': {
        const live = this.mask(args[args.length - 1]);
        const operands = args.slice(0, -1).map((arg) => this.double(arg));
        const halves = (half: number): Vector[] => operands.map((operand) => operand[half]);
        return pair((half) => vectors.call(node.name, half, live, vectors.double(0), halves(half)));
      }
      default: {
        const first = this.double(a);
        const second = b && this.double(b);
        return pair((half) => arithmetic(vectors, F64X2, node, second ? [first[half], second[half]] : [first[half]]));
      }
    }
  }

  private condition(node: Node): Vector {
    const { vectors } = this;
    const [a] = node.args;
    switch (node.op) {
      case 'constant':
        return vectors.int(-node.value);
      case 'present':
        return vectors.rows(node.value);
      case 'phi':
      case 'exit':
        return this.carried.narrow(node, 'mask', (source) => this.mask(source));
      case 'both':
        return this.conjunction(node);
      case 'not': {
        if (a.op !== 'both' || a.args.some((arg) => arg.op !== 'not')) return vectors.op(V128.not, this.mask(a));
        const [first, second] = a.args.map((arg) => this.mask(arg.args[0]));
        return vectors.guarded(V128.or, [second, first], [{ mask: first, negated: true }]);
      }
      default:
        return this.comparison(node, node.op as 'lt' | 'le' | 'eq');
    }
  }

  private conjunction({ args: [a, b] }: Node): Vector {
    const { vectors } = this;
    const none = vectors.int(0);
    if (a.op === 'not') return vectors.select(this.mask(a.args[0]), none, this.mask(b), this.mask(a.args[0]));
    const mask = this.mask(a);
    if (b.op !== 'not') return vectors.select(mask, this.mask(b), none, mask);
    return vectors.guarded(V128.andNot, [mask, this.mask(b.args[0])], [undefined, { mask, negated: false }]);
  }

  private comparison(node: Node, op: 'lt' | 'le' | 'eq'): Vector {
    const { vectors } = this;
    const { args } = node;
    const [a, b] = args;
    const sign = integerSign(args);
    if (sign) return vectors.op(op === 'eq' ? I32X4.eq : I32X4[`${op}${sign}`], this.int(a), this.int(b));
    if (args.every(isSingle)) return vectors.op(F32X4[op], this.single(a), this.single(b));
    if (op !== 'eq' && args.some(isSingle) && args.some((arg) => arg.op === 'constant' && !arg.single)) {
      // No single lies between a constant and its neighbour, so either gives the same answer.
      const upwards = (op === 'lt') === a.single;
      const operand = (arg: Node): Vector =>
        arg.single ? this.single(arg) : vectors.single(singleToward(arg.value, upwards ? 1 : -1));
      return vectors.op(F32X4[op], operand(a), operand(b));
    }
    const [left, right] = [this.double(a), this.double(b)];
    const wide = pair((half) => vectors.op(F64X2[op], left[half], right[half]));
    this.wideMasks.set(node, wide);
    return lowWords(vectors, wide);
  }
}
