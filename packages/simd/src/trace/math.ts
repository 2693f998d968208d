import { STORAGE_BYTES } from '../../../core/src/internal.js';
import { isNative } from '../../../source/src/index.js';
import type { Graph } from '../ir/graph.js';
import { hypot } from '../ir/hypot.js';
import type { Node, Operation } from '../ir/node.js';
import { nodesOf, type Program, statementsOf } from '../ir/program.js';
import { CURES, Refusal } from '../refusal.js';

const OPERATION = /^(abs|sqrt|floor|ceil|trunc|round|fround|imul)$/;
/** Functions whose results differ between engines, so that a kernel calls the engine's own. */
const ENGINE = /^(a?(sin|cos|tan)h?|atan2|exp|expm1|log|log1p|log2|log10|cbrt|pow|hypot|clz32)$/;
/** Those that the engine lets WebAssembly call directly. The others cost a return to JavaScript for each row. */
const DIRECT = /^(a?(sin|cos|tan)|atan2|exp|log|pow)$/;
/** What such a return costs, in arithmetic operations. */
const CALL_COST = 30;
const BINARY = /^(imul|atan2|pow)$/;

/** The value of a constant of `Math` or `Number`. */
export function mathConstant(owner: object, name: string): number | undefined {
  const { value, writable } = Object.getOwnPropertyDescriptor(owner, name) ?? {};
  return (owner === Math || owner === Number) && !writable && typeof value === 'number' ? value : undefined;
}

/** Roughly, what a node saves over JavaScript, in arithmetic operations. */
function savingOf({ op, cell, uniform }: Node): number {
  if (uniform) return 0;
  return op === 'load' || op === 'fetch' || (cell && cell.stride > STORAGE_BYTES[cell.storage]) ? 10 : 1;
}

/** Roughly, what a kernel saves on a row, in arithmetic operations. With a loop there is no telling. */
export function savingOnRow(program: Program): number {
  const statements = statementsOf(program.sequence);
  if (statements.some(({ kind }) => kind === 'loop')) return Infinity;
  const logs = statements.filter(({ kind }) => kind === 'log');
  return nodesOf(program).reduce((sum, node) => sum + savingOf(node), logs.length * CALL_COST);
}

/** Refuses a program that would lose more by calling the engine than it gains. */
export function checkCallsPay(program: Program, places: ReadonlyMap<string, string>): void {
  const nodes = nodesOf(program);
  const calls = nodes.filter(({ op, name, uniform }) => op === 'call' && !uniform && !DIRECT.test(name));
  // A call in a branch is made for only some of the rows that the rest is saved on.
  const cost = calls.reduce((sum, { args }) => sum + (args.at(-1)?.op === 'constant' ? CALL_COST : CALL_COST / 2), 0);
  const logs = statementsOf(program.sequence).filter(({ kind }) => kind === 'log');
  if (cost <= nodes.reduce((sum, node) => sum + savingOf(node), logs.length * CALL_COST)) return;
  const [slow] = calls;
  const cure = slow.name === 'hypot' ? "Use `Math.sqrt`, or precision 'f32'." : CURES.separate;
  const reason = `calls \`Math.${slow.name}\` for each entity, which is faster from JavaScript`;
  throw new Refusal(reason, cure).at(places.get(slow.name));
}

export function power(graph: Graph, base: Node, exponent: Node, live: Node): Node {
  // Engines make these two exceptions themselves, so a call would be slower than JavaScript.
  if (exponent === graph.constant(2)) return graph.apply('mul', base, base);
  if (exponent === graph.constant(0.5)) {
    const root = graph.apply('sqrt', graph.apply('add', base, 0));
    return graph.apply('select', graph.apply('eq', base, -Infinity), Infinity, root);
  }
  if (!isNative(Math.pow)) throw new Refusal('uses `**` while `Math.pow` is replaced', CURES.none);
  return graph.make('call', [base, exponent, live], { name: 'pow' });
}

/** Calls a function of `Math`, for the rows where `live` holds. */
export function callMath(
  graph: Graph,
  name: string,
  given: readonly Node[],
  live: Node,
  precision: 'f32' | 'f64',
): Node {
  if (name === 'min' || name === 'max') {
    if (given.length === 0) return graph.constant(Math[name]());
    return given.reduce((result, arg) => graph.apply(name, result, arg));
  }
  if (!OPERATION.test(name) && !ENGINE.test(name) && name !== 'sign') throw new Refusal(`uses \`Math.${name}\``);
  const arity = name === 'hypot' ? given.length : BINARY.test(name) ? 2 : 1;
  const args = Array.from({ length: arity }, (_, position) => given[position] ?? graph.constant(Number.NaN));
  const [x, y] = args;
  // Single precision has a shorter way, which `narrow` takes.
  if (name === 'hypot' && precision === 'f64') return hypot(graph, args, live);
  if (name === 'pow') return power(graph, x, y, live);
  if (name === 'sign') {
    const otherwise = graph.apply('select', graph.apply('lt', x, 0), -1, x.integer && !x.negativeZero ? 0 : x);
    return graph.apply('select', graph.apply('lt', 0, x), 1, otherwise);
  }
  return OPERATION.test(name) ? graph.make(name as Operation, args) : graph.make('call', [...args, live], { name });
}
