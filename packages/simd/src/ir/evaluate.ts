import type { Node, Operation } from './node.js';
import { nodesUnder } from './program.js';

export const RANDOM_SCALE: number = 2 ** -32;

/** The result of an operation on known operands. */
export function evaluate(op: Operation, operands: readonly number[], name: string): number {
  const [a, b, c] = operands;
  switch (op) {
    case 'add':
      return a + b;
    case 'sub':
      return a - b;
    case 'mul':
      return a * b;
    case 'div':
      return a / b;
    case 'rem':
      return a % b;
    case 'neg':
      return -a;
    case 'and':
    case 'both':
      return a & b;
    case 'or':
      return a | b;
    case 'xor':
      return a ^ b;
    case 'shl':
      return a << b;
    case 'shr':
      return a >> b;
    case 'ushr':
      return a >>> b;
    case 'lt':
      return Number(a < b);
    case 'le':
      return Number(a <= b);
    case 'eq':
      return Number(a === b);
    case 'not':
      return 1 - a;
    case 'select':
      return a ? b : c;
    case 'random':
      return (a >>> 0) * RANDOM_SCALE;
    case 'natural':
      return a;
    case 'low':
      return a | 0;
    case 'sine':
      return Math.fround(Math.sin(a));
    case 'cosine':
      return Math.fround(Math.cos(a));
    case 'call':
      return Reflect.get(Math, name)(...operands.slice(0, -1));
    case 'load':
      return Number.NaN;
    case 'min':
    case 'max':
    case 'imul':
      return Math[op](a, b);
    default:
      return Math[op](a);
  }
}

/** The value of a node, if `input` has one for every input under it. */
export function evaluateWith(root: Node, input: (node: Node) => number | undefined): number | undefined {
  const values = new Map<Node, number>();
  for (const node of nodesUnder([root])) {
    const { op, args, name } = node;
    if (op === 'load') return undefined;
    const operands = args.map((arg) => values.get(arg) as number);
    const value =
      op === 'constant' ? node.value : args.length ? evaluate(op as Operation, operands, name) : input(node);
    if (value === undefined) return undefined;
    values.set(node, value);
  }
  return values.get(root);
}
