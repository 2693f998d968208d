import type { Field } from '../../../core/src/internal.js';
import type { Graph } from '../ir/graph.js';
import type { Node } from '../ir/node.js';
import { MAX_ALTERNATIVES } from '../limits.js';
import { Refusal } from '../refusal.js';

/** A string, as a position in a list of the ones that it can be. */
export interface Name {
  readonly kind: 'string';
  readonly node: Node;
  readonly names: readonly string[];
}

/** A value whose type, or whose object, depends on the row. */
export interface Either {
  readonly kind: 'either';
  readonly when: Node;
  readonly yes: Value;
  readonly no: Value;
  readonly alternatives: number;
}

/** A value of one type in all rows. `structural` is `ctx.emit`, `ctx.commands` or a method of it. */
export type Definite =
  | { readonly kind: 'number'; readonly node: Node }
  | { readonly kind: 'boolean'; readonly node: Node }
  | Name
  | { readonly kind: 'reference'; readonly argument: number }
  | { readonly kind: 'array'; readonly argument: number; readonly field: Field }
  | { readonly kind: 'function'; readonly name: string }
  | { readonly kind: 'undefined' | 'null' | 'context' | 'Math' | 'random' | 'structural' | 'lookup' | 'list' };

/** What an expression evaluates to while the function is traced. */
export type Value = Definite | Either;

export const UNDEFINED: Definite = { kind: 'undefined' };

export const numberValue = (node: Node): Definite => ({ kind: 'number', node });
export const booleanValue = (node: Node): Definite => ({ kind: 'boolean', node });
export const isNullish = (value: Definite): boolean => value.kind === 'undefined' || value.kind === 'null';

export function describe(value: Definite): string {
  if (isNullish(value) || value.kind === 'Math') return `\`${value.kind}\``;
  if (value.kind === 'random' || value.kind === 'structural') return 'a method of the context';
  return value.kind === 'array' ? 'an array' : `a ${value.kind}`;
}

/** The value that is `yes` in rows where the condition holds, and `no` in the others. */
export function merge(graph: Graph, when: Node, yes: Value, no: Value): Value {
  if (yes === no) return yes;
  if (yes.kind === 'number' && no.kind === 'number') return numberValue(graph.apply('select', when, yes.node, no.node));
  if (yes.kind === 'boolean' && no.kind === 'boolean') return booleanValue(graph.choose(when, yes.node, no.node));
  const count = (value: Value): number => (value.kind === 'either' ? value.alternatives : 1);
  const alternatives = count(yes) + count(no);
  if (alternatives > MAX_ALTERNATIVES) throw new Refusal('gives one variable too many values that are not numbers');
  return { kind: 'either', when, yes, no, alternatives };
}

/** A number computed from whichever alternative each row has. */
export function numberFrom(graph: Graph, value: Value, convert: (value: Definite) => Node): Node {
  if (value.kind !== 'either') return convert(value);
  return graph.apply('select', value.when, numberFrom(graph, value.yes, convert), numberFrom(graph, value.no, convert));
}

/** A condition computed from whichever alternative each row has. */
export function conditionFrom(graph: Graph, value: Value, test: (value: Definite) => Node | boolean): Node {
  if (value.kind === 'either') {
    return graph.choose(value.when, conditionFrom(graph, value.yes, test), conditionFrom(graph, value.no, test));
  }
  const result = test(value);
  return typeof result === 'boolean' ? graph.constant(Number(result)) : result;
}

export function toNumber(graph: Graph, value: Value): Node {
  return numberFrom(graph, value, (definite) => {
    if (definite.kind === 'number') return definite.node;
    if (definite.kind === 'boolean') return graph.apply('select', definite.node, 1, 0);
    if (isNullish(definite)) return graph.constant(definite.kind === 'null' ? 0 : Number.NaN);
    throw new Refusal(`computes with ${describe(definite)}`);
  });
}

export function toCondition(graph: Graph, value: Value): Node {
  return conditionFrom(graph, value, (definite) => {
    if (definite.kind === 'number') return graph.truthy(definite.node);
    if (definite.kind === 'boolean') return definite.node;
    if (definite.kind !== 'string') return !isNullish(definite);
    return !definite.names.includes('') || graph.not(graph.apply('eq', definite.node, definite.names.indexOf('')));
  });
}

/** A string's position in another list of names, or -1 where it is not there. */
export function positionIn(graph: Graph, { node, names }: Name, list: readonly string[]): Node {
  if (names.every((name, position) => list[position] === name)) return node;
  let result = graph.constant(list.indexOf(names[0]));
  for (let position = 1; position < names.length; position++) {
    result = graph.apply('select', graph.apply('eq', node, position), list.indexOf(names[position]), result);
  }
  return result;
}
