import { Graph } from './graph.js';
import { type Input, type Node, nodesOf, type Operation, type Program } from './node.js';

const SINGLE_BITS = 24;

const isComparison = ({ op }: Node): boolean => op === 'lt' || op === 'le' || op === 'eq';
const isBitwise = ({ op }: Node): boolean => /^(and|or|xor|shl|shr|ushr|imul)$/.test(op);
const keepsWhole = ({ op }: Node): boolean => /^(add|sub|mul|rem|neg|abs|min|max|select)$/.test(op);

/** The operands that are numbers rather than conditions. */
function numbersOf({ op, args }: Node): readonly Node[] {
  if (op === 'select') return args.slice(1);
  if (op === 'rem' || op === 'call') return args.slice(0, -1);
  return op === 'both' || op === 'not' ? [] : args;
}

/**
 * The nodes that keep JavaScript's precision: integer arithmetic, whatever flows into an integer or `f64` field or a
 * bitwise operator, and comparisons other than those of single-precision data.
 */
function exactNodes(program: Program, nodes: readonly Node[]): Set<Node> {
  const whole = new Set<Node>();
  const fromSingle = new Set<Node>();
  const fromWide = new Set<Node>();
  const exact = new Set<Node>();
  for (const node of nodes) {
    const operands = numbersOf(node);
    if (node.integer || (keepsWhole(node) && operands.every((arg) => whole.has(arg)))) whole.add(node);
    if (node.op === 'fround' || node.cell?.storage === 'f32') {
      fromSingle.add(node);
      continue;
    }
    if (operands.some((arg) => fromSingle.has(arg))) fromSingle.add(node);
    const wide = !node.single && !node.uniform && (node.op === 'cell' || node.integer);
    if (wide || operands.some((arg) => fromWide.has(arg) && node.op !== 'random')) fromWide.add(node);
    if (isBitwise(node) || (isComparison(node) && (fromWide.has(node) || !fromSingle.has(node)))) exact.add(node);
  }
  for (const [cell, value] of program.stores) if (cell.storage !== 'f32') exact.add(value);
  for (const node of exact) if (node.op !== 'fround') for (const arg of numbersOf(node)) exact.add(arg);
  for (const node of whole) exact.add(node);
  return exact;
}

/** Rounding to nearest could make a random number 1, so it loses its low bits instead. */
function rounded(graph: Graph, value: Node): Node {
  if (value.op === 'select' && !value.single) {
    const [condition, yes, no] = value.args;
    if (yes.op === 'random' || no.op === 'random') {
      return graph.apply('select', condition, rounded(graph, yes), rounded(graph, no));
    }
  }
  if (value.op !== 'random') return graph.apply('fround', value);
  return graph.apply(
    'fround',
    graph.apply('mul', graph.apply('ushr', value.args[0], 32 - SINGLE_BITS), 2 ** -SINGLE_BITS),
  );
}

function inSinglePrecision(graph: Graph, node: Node, args: readonly Node[]): Node {
  const numbers = numbersOf(node);
  const first = node.op === 'select' ? 1 : 0;
  const narrowed = args.map((arg, at) => (at >= first && at < first + numbers.length ? rounded(graph, arg) : arg));
  if (node.name === 'sin' || node.name === 'cos')
    return graph.apply(node.name === 'sin' ? 'sine' : 'cosine', narrowed[0]);
  if (node.name === 'hypot') {
    // Doubles hold the square of any single, so this neither overflows nor underflows.
    const squares = narrowed.slice(0, -1).map((arg) => graph.apply('mul', arg, arg));
    const sum = squares.reduce((total, square) => graph.apply('add', total, square));
    return graph.apply('fround', graph.apply('sqrt', sum));
  }
  const result = graph.make(node.op as Operation, narrowed, node);
  return numbers.length === 0 || isComparison(node) ? result : graph.apply('fround', result);
}

/**
 * Applies `precision: 'f32'` by writing its roundings into the program, which the later passes then compile exactly.
 * So each value is rounded in one way, wherever its row lies and whatever uses it.
 */
export function narrow(program: Program): Program {
  const graph = new Graph();
  const nodes = nodesOf(program);
  const exact = exactNodes(program, nodes);
  const copies = new Map<Node, Node>();
  const copyOf = (node: Node): Node => copies.get(node) as Node;

  const copy = (node: Node): Node => {
    const args = node.args.map(copyOf);
    if (node.op === 'constant') return graph.constant(node.value);
    if (args.length === 0) return graph.input(node.op as Input, node);
    if (node.op === 'fround') return rounded(graph, args[0]);
    const kept = node.uniform || exact.has(node) || node.op === 'random';
    return kept ? graph.make(node.op as Operation, args, node) : inSinglePrecision(graph, node, args);
  };
  for (const node of nodes) copies.set(node, copy(node));

  const copyAll = <Key>(map: ReadonlyMap<Key, Node>): Map<Key, Node> =>
    new Map([...map].map(([key, node]) => [key, copyOf(node)]));
  return {
    stores: copyAll(program.stores),
    written: copyAll(program.written),
    deferred: copyOf(program.deferred),
    outputs: program.outputs.map(({ when, value }) => ({ when: copyOf(when), value: copyOf(value) })),
  };
}
