import { unknown } from './facts.js';
import { Graph } from './graph.js';
import { hypot } from './hypot.js';
import { type Cell, CONDITION, type Input, type Node, type Operation, TABLE_NUMBER } from './node.js';
import { isNode, type Loop, nodesOf, type Program, type Statement, sourcesOf, statementsOf } from './program.js';

const SINGLE_BITS = 24;

const isComparison = ({ op }: Node): boolean => op === 'lt' || op === 'le' || op === 'eq';
const isBitwise = ({ op }: Node): boolean => /^(and|or|xor|shl|shr|ushr|imul|low|load|fetch)$/.test(op);
const keepsWhole = ({ op }: Node): boolean => /^(add|sub|mul|rem|neg|abs|min|max|select|phi|exit)$/.test(op);

/** A loop carries a condition as it is, and marks its `phi` so. */
const isCondition = (node: Node): boolean =>
  node.op === 'exit'
    ? isCondition(node.args[0])
    : node.name === CONDITION || /^(lt|le|eq|both|not|present)$/.test(node.op);

/** The operands that are numbers rather than conditions. */
function numbersOf(node: Node): readonly Node[] {
  const { op, args } = node;
  if (op === 'phi' || op === 'exit') return isCondition(node) ? [] : sourcesOf(node);
  if (op === 'select') return args.slice(1);
  if (op === 'rem' || op === 'call') return args.slice(0, -1);
  return op === 'both' || op === 'not' ? [] : args;
}

/**
 * The nodes that keep JavaScript's precision: integer arithmetic, whatever flows into an integer or `f64` field or a
 * bitwise operator, and comparisons other than those of single-precision data.
 */
function exactNodes(program: Program, nodes: readonly Node[]): Set<Node> {
  const whole = new Set(nodes);
  const fromSingle = new Set<Node>();
  const fromWide = new Set<Node>();
  const exact = new Set<Node>();
  const classify = (node: Node): void => {
    const operands = numbersOf(node);
    if (!node.integer && !(keepsWhole(node) && operands.every((arg) => whole.has(arg)))) whole.delete(node);
    if (node.op === 'fround' || node.cell?.storage === 'f32' || node.name === 'f32') {
      fromSingle.add(node);
      return;
    }
    const isInput = node.op === 'cell' || node.op === 'load' || node.op === 'fetch';
    if (!isInput && operands.some((arg) => fromSingle.has(arg))) fromSingle.add(node);
    const wide = !node.single && !node.uniform && ((isInput && node.value !== TABLE_NUMBER) || node.integer);
    if (wide || (!isInput && node.op !== 'random' && operands.some((arg) => fromWide.has(arg)))) fromWide.add(node);
  };
  // What a loop carries depends on later nodes, so the passes go on until nothing changes.
  for (let before = -1, now = 0; now !== before; ) {
    nodes.forEach(classify);
    [before, now] = [now, fromSingle.size + fromWide.size + nodes.length - whole.size];
  }
  for (const node of nodes)
    if (isBitwise(node) || (isComparison(node) && (fromWide.has(node) || !fromSingle.has(node)))) exact.add(node);
  for (const [cell, value] of program.stores) if (cell.storage !== 'f32') exact.add(value);
  for (const { cell, addend } of program.sums) if (cell.storage !== 'f32') exact.add(addend);
  for (const statement of statementsOf(program.sequence)) {
    if (statement.kind === 'search') for (const operand of statement.operands.values()) exact.add(operand);
    if (statement.kind === 'put') exact.add(statement.address).add(statement.value);
    if (statement.kind === 'log') for (const word of statement.words.filter(isNode)) exact.add(word);
  }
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
  const graph = new Graph(program.serial);
  const nodes = nodesOf(program);
  const exact = exactNodes(program, nodes);
  const copies = new Map<Node, Node>();
  const loops = new Map<Loop | undefined, Loop>();
  const copyOf = (node: Node): Node => copies.get(node) as Node;
  const isRounded = (phi: Node): boolean => !exact.has(phi) && !isCondition(phi);
  const statements = statementsOf(program.sequence);
  for (const loop of statements)
    if (loop.kind === 'loop') loops.set(loop, { ...loop, parent: loops.get(loop.parent), phis: new Map(), body: [] });

  const copy = (node: Node): Node => {
    const args = node.args.map(copyOf);
    const loop = loops.get(node.loop);
    if (node.op === 'constant') return graph.constant(node.value);
    if (node.op === 'phi') return graph.phi(loop as Loop, isRounded(node) ? unknown(true) : node, node.flat, node.name);
    if (node.op === 'exit') return graph.exit(loops.get(node.left) as Loop, args[0]);
    if (node.op === 'fetch') return graph.fetch(loop, args[0], node.name as Cell['storage']);
    if (node.op === 'answer') return graph.answer(loop);
    if (args.length === 0) return graph.input(node.op as Input, node);
    if (node.op === 'fround') return rounded(graph, args[0]);
    const kept = node.uniform || exact.has(node) || node.op === 'random';
    if (kept && node.name === 'hypot') return hypot(graph, args.slice(0, -1), args[args.length - 1]);
    return kept ? graph.make(node.op as Operation, args, node) : inSinglePrecision(graph, node, args);
  };
  for (const node of nodes) copies.set(node, copy(node));

  const copyStatement = (statement: Statement): Statement | [] => {
    if (statement.kind === 'fetch')
      return copies.has(statement.node) ? { kind: 'fetch', node: copyOf(statement.node) } : [];
    if (statement.kind === 'seldom') return { ...statement, when: copyOf(statement.when) };
    if (statement.kind === 'search') {
      const { when, operands, answers } = statement;
      return { ...statement, when: copyOf(when), operands: copyAll(operands), answers: answers.map(copyOf) };
    }
    if (statement.kind === 'put') {
      const { when, address, value } = statement;
      return { ...statement, when: copyOf(when), address: copyOf(address), value: copyOf(value) };
    }
    if (statement.kind === 'log') {
      const words = statement.words.map((word) => (isNode(word) ? copyOf(word) : word));
      return { kind: 'log', when: copyOf(statement.when), words };
    }
    const loop = loops.get(statement) as Loop;
    for (const phi of statement.phis.keys()) {
      if (!copies.has(phi)) continue;
      const [initial, next] = sourcesOf(phi).map((node) =>
        isRounded(phi) ? rounded(graph, copyOf(node)) : copyOf(node),
      );
      loop.phis.set(copyOf(phi), { initial, next });
    }
    loop.body.push(...statement.body.flatMap(copyStatement));
    return Object.assign(loop, { entry: copyOf(statement.entry), again: copyOf(statement.again) });
  };
  const copyAll = <Key>(map: ReadonlyMap<Key, Node>): Map<Key, Node> =>
    new Map([...map].map(([key, node]) => [key, copyOf(node)]));
  return {
    ...program,
    sequence: program.sequence.flatMap(copyStatement),
    stores: copyAll(program.stores),
    written: copyAll(program.written),
    deferred: copyOf(program.deferred),
    outputs: program.outputs.map(({ when, value }) => ({ when: copyOf(when), value: copyOf(value) })),
    sums: program.sums.map((sum) => {
      const addend = copyOf(sum.addend);
      return { ...sum, addend: sum.cell.storage === 'f32' ? rounded(graph, addend) : addend };
    }),
    caller: program.caller && copyOf(program.caller),
  };
}
