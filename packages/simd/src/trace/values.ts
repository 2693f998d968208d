import type { Function as FunctionNode } from 'acorn';
import type { Field } from '../../../core/src/internal.js';
import type { Graph } from '../ir/graph.js';
import type { Cell, Node } from '../ir/node.js';
import { MAX_ALTERNATIVES } from '../limits.js';
import type { Reading } from '../outer/readings.js';
import type { Column } from '../outer/tables.js';
import { LimitReached, Refusal } from '../refusal.js';
import type { Slot } from './flow.js';
import type { Scope } from './scope.js';

/** A string, as a position in a list of the ones that it can be. */
interface Name {
  readonly kind: 'string';
  readonly node: Node;
  readonly names: readonly string[];
}

/** An object or a function from outside. There is one for each, however many paths lead to it. */
export interface Outer {
  readonly kind: 'outer';
  readonly reading: Reading;
}

export interface Closure {
  readonly kind: 'closure';
  readonly node: FunctionNode;
  readonly scope: Scope;
}

/** An object or array that the function makes. It exists only as its fields, so it must not outlive the call. */
export interface Local {
  readonly kind: 'object';
  readonly fields: Map<string, Slot>;
  readonly accessors: Map<string, { get?: Value; set?: Value }>;
  /** Has a value on the paths where the object has been made. */
  readonly made: Slot;
  readonly prototype: Outer;
  /** What an array's elements are stored as. */
  readonly elements: Cell['storage'] | 'any' | undefined;
}

export interface Reference {
  readonly kind: 'reference';
  readonly argument: number;
}

/** What a lookup returns: the byte address of a block, and a row of its page. Or a record of an index, and row 0. */
export interface Found {
  readonly kind: 'found';
  readonly argument: number;
  readonly block: Node;
  readonly row: Node;
}

/** An array field of the visited row, of a singleton, or of `owner`. */
export interface FieldArray {
  readonly kind: 'array';
  readonly argument: number;
  readonly field: Field;
  readonly owner: Found | undefined;
}

/** An object or an array in an outer table. */
export interface Entry {
  readonly kind: 'entry';
  readonly column: Column;
  readonly index: Node;
  readonly isList: boolean;
}

/** A function that the library passes: `random`, `emit`, a command, or a method of the lookup or `nearby` `argument`. */
interface Method {
  readonly kind: 'method';
  readonly name: string;
  readonly argument: number;
}

/** What `within` returns: the coordinates of a point, and then a radius. */
export interface Surroundings {
  readonly kind: 'within';
  readonly argument: number;
  readonly numbers: readonly Node[];
}

/** A value whose type, or whose object, depends on the row. */
interface Either {
  readonly kind: 'either';
  readonly when: Node;
  readonly yes: Value;
  readonly no: Value;
  readonly alternatives: number;
}

/**
 * A value of one type in all rows. `unknown` is what an obstacle evaluates to, so that tracing can go on and find the
 * others.
 */
export type Definite =
  | { readonly kind: 'number'; readonly node: Node }
  | { readonly kind: 'boolean'; readonly node: Node }
  | Name
  | Outer
  | Closure
  | Local
  | Reference
  | Found
  | FieldArray
  | Entry
  | Method
  | Surroundings
  | { readonly kind: 'lookup'; readonly argument: number }
  | { readonly kind: 'others'; readonly argument: number }
  | { readonly kind: 'nearby'; readonly argument: number }
  | { readonly kind: 'undefined' | 'null' | 'context' | 'commands' | 'unknown' };

/** What an expression evaluates to while the function is traced. */
export type Value = Definite | Either;

/** Up to this many are kept as they arose, so that a later test of the same condition can still settle them. */
const FEW_ALTERNATIVES = 4;

export const UNDEFINED: Definite = { kind: 'undefined' };
const NULL: Definite = { kind: 'null' };
export const UNKNOWN: Definite = { kind: 'unknown' };

export const numberValue = (node: Node): Definite => ({ kind: 'number', node });
export const booleanValue = (node: Node): Definite => ({ kind: 'boolean', node });
export const isNullish = (value: Definite): boolean => value.kind === 'undefined' || value.kind === 'null';
export const isPrimitive = (value: Definite): boolean =>
  isNullish(value) || value.kind === 'number' || value.kind === 'boolean' || value.kind === 'string';

export function constantValue(graph: Graph, value: unknown): Definite {
  if (typeof value === 'number') return numberValue(graph.constant(value));
  if (typeof value === 'boolean') return booleanValue(value ? graph.always : graph.never);
  if (typeof value === 'string') return { kind: 'string', node: graph.constant(0), names: [value] };
  if (value === null || value === undefined) return value === null ? NULL : UNDEFINED;
  throw new Refusal(`uses a ${typeof value === 'object' ? 'regular expression' : typeof value}`);
}

export function describe(value: Definite): string {
  if (isNullish(value)) return `\`${value.kind}\``;
  if (value.kind === 'outer') return `\`${value.reading.label}\``;
  if (value.kind === 'entry') return `\`${value.column.label}\``;
  if (value.kind === 'found') return 'a reference';
  if (value.kind === 'others' || value.kind === 'nearby' || value.kind === 'within')
    return `what ${value.kind}() gives`;
  if (value.kind === 'commands') return '`ctx.commands`';
  if (value.kind === 'object') return value.elements ? 'an array' : 'an object';
  if (value.kind === 'closure') return 'a function';
  return value.kind === 'array' ? 'an array' : `a ${value.kind}`;
}

/** Equal for values that differ in their nodes alone. */
export function classOf(value: Definite): unknown {
  if (value.kind === 'outer' || value.kind === 'object' || value.kind === 'closure') return value;
  if (value.kind === 'entry') return value.isList ? value.column : value.column.members;
  const detail = value.kind === 'array' ? value.field.name : value.kind === 'method' ? value.name : '';
  return 'argument' in value ? `${value.kind} ${value.argument} ${detail}` : value.kind;
}

export function nodesIn(value: Definite): Node[] {
  if (value.kind === 'number' || value.kind === 'boolean' || value.kind === 'string') return [value.node];
  if (value.kind === 'within') return [...value.numbers];
  if (value.kind === 'array') return value.owner ? nodesIn(value.owner) : [];
  return value.kind === 'found' ? [value.block, value.row] : value.kind === 'entry' ? [value.index] : [];
}

export function withNodes(value: Definite, nodes: readonly Node[]): Definite {
  if (nodesIn(value).every((node, n) => node === nodes[n])) return value;
  if (value.kind === 'array') return { ...value, owner: withNodes(value.owner as Found, nodes) as Found };
  if (value.kind === 'within') return { ...value, numbers: nodes };
  if (value.kind === 'found') return { ...value, block: nodes[0], row: nodes[1] };
  return (value.kind === 'entry' ? { ...value, index: nodes[0] } : { ...value, node: nodes[0] }) as Definite;
}

export function mapNodes(value: Value, change: (node: Node) => Node): Value {
  if (value.kind !== 'either') return withNodes(value, nodesIn(value).map(change));
  return { ...value, when: change(value.when), yes: mapNodes(value.yes, change), no: mapNodes(value.no, change) };
}

export function isSame(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a.kind === 'either' || b.kind === 'either')
    return (
      a.kind === 'either' && b.kind === 'either' && a.when === b.when && isSame(a.yes, b.yes) && isSame(a.no, b.no)
    );
  return (
    classOf(a) === classOf(b) &&
    withNodes(a, nodesIn(b)) === a &&
    (a.kind !== 'string' || a.names === (b as Name).names)
  );
}

/** The value that is `yes` in rows where the condition holds, and `no` in the others. */
export function merge(graph: Graph, when: Node, yes: Value, no: Value): Value {
  if (yes === no || when === graph.always) return yes;
  if (when === graph.never) return no;
  if (yes.kind === 'unknown' || no.kind === 'unknown') return UNKNOWN;
  if (yes.kind === 'boolean' && no.kind === 'boolean') return booleanValue(graph.choose(when, yes.node, no.node));
  if (yes.kind === 'string' && no.kind === 'string') {
    const names = [
      ...new Set(yes.names.length < no.names.length ? [...no.names, ...yes.names] : [...yes.names, ...no.names]),
    ];
    const node = graph.apply('select', when, positionIn(graph, yes, names), positionIn(graph, no, names));
    return { kind: 'string', node, names };
  }
  if (yes.kind !== 'either' && no.kind !== 'either' && isLike(yes, no)) {
    const others = nodesIn(no);
    return withNodes(
      yes,
      nodesIn(yes).map((node, n) => graph.apply('select', when, node, others[n])),
    );
  }
  // One alternative of each kind is enough, which keeps a value that is merged again and again small.
  if (yes.kind === 'either' && isLike(yes.yes, no)) return absorb(graph, graph.not(when), no, yes);
  if (no.kind === 'either' && isLike(no.yes, yes)) return absorb(graph, when, yes, no);
  if (yes.kind === 'either' && isLike(yes.no, no)) return absorb(graph, graph.not(when), no, flip(graph, yes));
  if (no.kind === 'either' && isLike(no.no, yes)) return absorb(graph, when, yes, flip(graph, no));
  const count = (value: Value): number => (value.kind === 'either' ? value.alternatives : 1);
  const alternatives = count(yes) + count(no);
  const value: Either = { kind: 'either', when, yes, no, alternatives };
  return alternatives > FEW_ALTERNATIVES && yes.kind === 'either' && no.kind === 'either'
    ? regroup(graph, value)
    : checked(value);
}

function checked(value: Either): Either {
  if (value.alternatives <= MAX_ALTERNATIVES) return value;
  throw new LimitReached('gives one variable too many values that are not numbers');
}

/** The same value, with one alternative for each class. */
function regroup(graph: Graph, value: Either): Value {
  const classes = new Map<unknown, [Value, Node]>();
  for (const [each, rows] of alternativesOf(graph, value)) {
    const [known, where] = classes.get(classOf(each)) ?? [each, graph.never];
    classes.set(classOf(each), [merge(graph, rows, each, known), graph.either(where, rows)]);
  }
  if (classes.size === value.alternatives) return checked(value);
  return [...classes.values()].reduceRight(([rest], [each, rows]) => [merge(graph, rows, each, rest), rows])[0];
}

const isLike = (a: Value, b: Value): boolean => a.kind !== 'either' && b.kind !== 'either' && classOf(a) === classOf(b);

const flip = (graph: Graph, value: Either): Either => ({
  ...value,
  when: graph.not(value.when),
  yes: value.no,
  no: value.yes,
});

function absorb(graph: Graph, when: Node, value: Value, other: Either): Value {
  return merge(graph, graph.either(when, other.when), merge(graph, when, value, other.yes), other.no);
}

/** Each alternative, with the rows that have it. */
export function alternativesOf(graph: Graph, value: Value, rows = graph.always): [Definite, Node][] {
  if (value.kind !== 'either') return [[value, rows]];
  return [
    ...alternativesOf(graph, value.yes, graph.both(rows, value.when)),
    ...alternativesOf(graph, value.no, graph.both(rows, graph.not(value.when))),
  ];
}

/** A number computed from whichever alternative each row has. */
export function numberFrom(graph: Graph, value: Value, convert: (value: Definite) => Node): Node {
  if (value.kind === 'unknown') return graph.unknown();
  if (value.kind !== 'either') return convert(value);
  return graph.apply('select', value.when, numberFrom(graph, value.yes, convert), numberFrom(graph, value.no, convert));
}

/** A condition computed from whichever alternative each row has. */
export function conditionFrom(graph: Graph, value: Value, test: (value: Definite) => Node | boolean): Node {
  if (value.kind === 'unknown') return graph.truthy(graph.unknown());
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
    throw new Refusal(`computes with ${definite.kind === 'outer' ? 'the object ' : ''}${describe(definite)}`);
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
