import { MAX_CHAIN, MAX_NODES_TRIED, TOO_LONG } from '../limits.js';
import { LimitReached } from '../refusal.js';
import { evaluate } from './evaluate.js';
import { factsOf, fitsSigned, fitsUnsigned, INTEGER_RANGES, isBounded, ofStorage } from './facts.js';
import { type Cell, type Detail, type Facts, type Input, LISTED, type Node, type Operation } from './node.js';
import type { Loop } from './program.js';

const isConstant = (node: Node): boolean => node.op === 'constant';

/** Whether a double is one cheap step from a single that its loop loads, and depends on the loop in no other way. */
function followsFromSingle({ op, args, loop, single, integer }: Node): boolean {
  if (single || integer || (op !== 'add' && op !== 'sub' && op !== 'mul')) return false;
  const varying = args.filter((arg) => arg.loop === loop);
  return varying.length === 1 && varying[0].op === 'load' && varying[0].single;
}

export function isPowerOfTwo(node: Node): boolean {
  return isConstant(node) && node.value > 0 && 2 ** Math.round(Math.log2(node.value)) === node.value;
}

/** Makes nodes. It folds constants, shares equal nodes, and simplifies only where every bit of the result is kept. */
export class Graph {
  private readonly nodes = new Map<string, Node>();
  readonly never: Node;
  readonly always: Node;

  /** In a `serial` graph every lane has the same row. */
  constructor(readonly serial: boolean) {
    this.never = this.constant(0);
    this.always = this.constant(1);
  }

  get size(): number {
    return this.nodes.size;
  }

  constant(value: number): Node {
    return this.intern('constant', [], { value });
  }

  input(op: Input, detail: Detail = {}): Node {
    return this.intern(op, [], detail);
  }

  unknown(): Node {
    return this.input('unknown', { value: this.nodes.size });
  }

  phi(loop: Loop, facts: Facts, flat: boolean, name = ''): Node {
    return this.ordered(`phi ${this.size}`, { op: 'phi', args: [], loop, flat, name }, facts);
  }

  /** A value as it is after a loop. */
  exit(loop: Loop, value: Node): Node {
    if (value.loop !== loop) return value;
    // Keeping a single from round to round costs half as much as keeping a double, so the last step waits until the end.
    if (followsFromSingle(value))
      return this.apply(value.op as Operation, ...value.args.map((arg) => this.exit(loop, arg)));
    const key = `exit ${value.id}`;
    return (
      this.nodes.get(key) ?? this.ordered(key, { op: 'exit', args: [value], loop: loop.parent, left: loop }, value)
    );
  }

  /** A load that a statement in `loop` makes, and that no other shares. */
  fetch(loop: Loop | undefined, address: Node, storage: Cell['storage']): Node {
    return this.ordered(
      `fetch ${this.size}`,
      { op: 'fetch', args: [address], name: storage, loop },
      ofStorage(storage),
    );
  }

  answer(loop: Loop | undefined): Node {
    return this.ordered(`answer ${this.size}`, { op: 'answer', args: [], loop }, ofStorage('i32'));
  }

  make(op: Operation, args: readonly Node[], detail: Detail = {}): Node {
    if (op === 'rem' || op === 'call') {
      // What all rows share is computed once, whichever of them need it.
      const operands = args.slice(0, -1);
      if (operands.every((arg) => arg.uniform)) args = [...operands, this.always];
    }
    if (op !== 'load' && args.every(isConstant)) {
      const operands = args.map((arg) => arg.value);
      return this.constant(evaluate(op, operands, detail.name ?? ''));
    }
    return this.simplify(op, args) ?? this.intern(op, args, detail);
  }

  /** `make`, for operands that may be plain numbers. */
  apply(op: Operation, ...args: readonly (Node | number)[]): Node {
    const nodes = args.map((arg) => (typeof arg === 'number' ? this.constant(arg) : arg));
    return this.make(op, nodes);
  }

  not(condition: Node): Node {
    return this.make('not', [condition]);
  }

  both(first: Node, second: Node): Node {
    return this.make('both', [first, second]);
  }

  either(first: Node, second: Node): Node {
    return this.not(this.both(this.not(first), this.not(second)));
  }

  /** `select`, between conditions. */
  choose(condition: Node, yes: Node, no: Node): Node {
    if (yes === no) return yes;
    if (yes === this.always || yes === condition) return this.either(condition, no);
    if (no === this.always) return this.either(this.not(condition), yes);
    return this.either(this.both(condition, yes), this.both(this.not(condition), no));
  }

  /** The condition that a number is neither zero nor NaN. */
  truthy(value: Node): Node {
    if (value.op === 'select' && value.args[1] === this.always && value.args[2] === this.never) return value.args[0];
    return isBounded(value) ? this.not(this.apply('eq', value, 0)) : this.apply('lt', 0, this.apply('abs', value));
  }

  /** What a typed array of that kind reads back once the value is stored in it. */
  stored(value: Node, storage: Cell['storage']): Node {
    const range = INTEGER_RANGES[storage];
    if (!range) return storage === 'f32' ? this.apply('fround', value) : value;
    const [low, high] = range;
    if (value.integer && !value.negativeZero && value.low >= low && value.high <= high) return value;
    if (storage === 'i32') return this.apply('or', value, 0);
    if (storage === 'u32') return this.apply('ushr', value, 0);
    if (low === 0) return this.apply('and', value, high);
    const spareBits = Math.clz32(high) - 1;
    return this.apply('shr', this.apply('shl', value, spareBits), spareBits);
  }

  private simplify(op: Operation, [a, b, c]: readonly Node[]): Node | undefined {
    switch (op) {
      case 'not':
        return a.op === 'not' ? a.args[0] : undefined;
      case 'both':
        if (a === this.always || b === this.never || a === b) return b;
        if (b === this.always || a === this.never) return a;
        return (a.op === 'not' && a.args[0] === b) || (b.op === 'not' && b.args[0] === a) ? this.never : undefined;
      case 'select':
        if (a === this.always || b === c) return b;
        if (a === this.never) return c;
        return a.op === 'not' ? this.make('select', [a.args[0], c, b]) : undefined;
      case 'add':
        return b === this.never && !a.negativeZero ? a : undefined;
      case 'fround':
        return a.single ? a : undefined;
      case 'floor':
      case 'ceil':
      case 'trunc':
      case 'round':
        return a.integer ? a : undefined;
      case 'low':
        return fitsSigned(a) ? a : undefined;
      case 'or':
        return b === this.never && fitsSigned(a) && !a.negativeZero ? a : undefined;
      case 'div':
        return isPowerOfTwo(b) && Number.isFinite(1 / b.value) ? this.apply('mul', a, 1 / b.value) : undefined;
      case 'rem': {
        const masks = a.integer && a.low >= 0 && !a.negativeZero && isPowerOfTwo(b) && fitsUnsigned(b);
        return masks ? this.apply('and', a, b.value - 1) : undefined;
      }
      default:
        return undefined;
    }
  }

  private ordered(key: string, parts: Partial<Node>, facts: Facts): Node {
    const flat = this.serial || !!parts.flat;
    return this.add(
      key,
      { value: 0, name: '', cell: undefined, depth: 0, ...parts, uniform: false, flat } as Node,
      facts,
    );
  }

  private intern(op: Node['op'], args: readonly Node[], detail: Detail): Node {
    const { value = 0, name = '', cell } = detail;
    let key = cell ? `${cell.block}@${cell.offset}` : `${op} ${name} ${Object.is(value, -0) ? '-0' : value}`;
    let depth = 0;
    let uniform =
      op !== 'present' && op !== 'row' && op !== 'unknown' && name !== LISTED && !cell?.stride && !cell?.changing;
    let flat = uniform;
    let loop: Loop | undefined;
    for (const arg of args) {
      key += ` ${arg.id}`;
      depth = Math.max(depth, arg.depth + 1);
      uniform &&= arg.uniform;
      flat &&= arg.flat;
      if (arg.loop && arg.loop.depth > (loop?.depth ?? 0)) loop = arg.loop;
    }
    const parts = { op, args, value, name, cell, uniform, flat: flat || this.serial, loop, depth };
    return this.nodes.get(key) ?? this.add(key, parts as Node, factsOf(op, args, detail));
  }

  private add(key: string, parts: Node, { low, high, integer, negativeZero, single }: Facts): Node {
    const id = this.size;
    const { op, args, value, name, cell, uniform, flat, loop, left, depth } = parts;
    if (id >= MAX_NODES_TRIED || depth > MAX_CHAIN) throw new LimitReached(TOO_LONG);
    const node = {
      id,
      op,
      args,
      value,
      name,
      cell,
      uniform,
      flat,
      loop,
      left,
      depth,
      low,
      high,
      integer,
      negativeZero,
      single,
    };
    this.nodes.set(key, node);
    return node;
  }
}
