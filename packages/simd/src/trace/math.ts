import { isNative } from '../../../source/src/index.js';
import type { Graph } from '../ir/graph.js';
import { type Node, nodesOf, type Operation, type Program } from '../ir/node.js';
import { Refusal } from '../refusal.js';
import { numberValue, type Value } from './values.js';

const CONSTANT = /^(E|LN2|LN10|LOG2E|LOG10E|PI|SQRT1_2|SQRT2)$/;
const OPERATION = /^(abs|sqrt|floor|ceil|trunc|round|fround|imul)$/;
/** Functions whose results differ between engines, so that a kernel calls the engine's own. */
const ENGINE = /^(a?(sin|cos|tan)h?|atan2|exp|expm1|log|log1p|log2|log10|cbrt|pow|hypot|clz32)$/;
/** Those that the engine lets WebAssembly call directly. The others cost a return to JavaScript for each row. */
const DIRECT = /^(a?(sin|cos|tan)|atan2|exp|log|pow)$/;
const BINARY = /^(imul|atan2|pow)$/;

export function mathMember(graph: Graph, name: string): Value {
  const member = Reflect.get(Math, name);
  if (CONSTANT.test(name)) return numberValue(graph.constant(member));
  if (!OPERATION.test(name) && !ENGINE.test(name) && !/^(min|max|sign)$/.test(name)) {
    throw new Refusal(`uses \`Math.${name}\`${name === 'random' ? ' rather than `ctx.random()`' : ''}`);
  }
  if (!isNative(member) || member.name !== name) throw new Refusal(`uses \`Math.${name}\`, which has been replaced`);
  return { kind: 'function', name };
}

/** Refuses a program that would spend longer calling the engine than JavaScript does. */
export function checkCallsPay(program: Program, places: ReadonlyMap<string, number>): void {
  const slow = nodesOf(program).find(({ op, name, uniform }) => op === 'call' && !uniform && !DIRECT.test(name));
  if (!slow) return;
  const advice = slow.name === 'hypot' ? "; `Math.sqrt` or precision 'f32' would compile" : '';
  const reason = `calls \`Math.${slow.name}\` for each entity, which is faster from JavaScript${advice}`;
  throw new Refusal(reason, places.get(slow.name));
}

export function power(graph: Graph, base: Node, exponent: Node, live: Node): Node {
  // Engines make these two exceptions themselves, so a call would be slower than JavaScript.
  if (exponent === graph.constant(2)) return graph.apply('mul', base, base);
  if (exponent === graph.constant(0.5)) {
    const root = graph.apply('sqrt', graph.apply('add', base, 0));
    return graph.apply('select', graph.apply('eq', base, -Infinity), Infinity, root);
  }
  mathMember(graph, 'pow');
  return graph.make('call', [base, exponent, live], { name: 'pow' });
}

/** Calls a function that `mathMember` accepted, for the rows where `live` holds. */
export function callMath(graph: Graph, name: string, given: readonly Node[], live: Node): Node {
  if (name === 'min' || name === 'max') {
    if (given.length === 0) return graph.constant(Math[name]());
    return given.reduce((result, arg) => graph.apply(name, result, arg));
  }
  const arity = name === 'hypot' ? given.length : BINARY.test(name) ? 2 : 1;
  const args = Array.from({ length: arity }, (_, position) => given[position] ?? graph.constant(Number.NaN));
  const [x, y] = args;
  if (name === 'pow') return power(graph, x, y, live);
  if (name === 'sign') {
    const otherwise = graph.apply('select', graph.apply('lt', x, 0), -1, x.integer && !x.negativeZero ? 0 : x);
    return graph.apply('select', graph.apply('lt', 0, x), 1, otherwise);
  }
  return OPERATION.test(name) ? graph.make(name as Operation, args) : graph.make('call', [...args, live], { name });
}
