import { mix } from '../../../core/src/internal.js';
import { evaluate } from '../ir/evaluate.js';
import { conjuncts, type Node, type Operation } from '../ir/node.js';
import { nodesUnder, sourcesOf } from '../ir/program.js';

/** Operations evaluated in the search for one condition, and how many conditions are tried. */
const EFFORT = 4000;
const MAX_TRIES = 300;
const MAX_CONDITIONS = 4;

/** Values for some of a function's inputs. The others are 0. */
export type Witness = ReadonlyMap<Node, number>;

/** The nearest that an input can hold. */
export function nearestFor(input: Node, value: number): number {
  if (input.op === 'present') return value > 0 ? 1 : 0;
  if (input.cell?.choices) return Math.abs(Math.trunc(value) % input.cell.choices) || 0;
  if (input.integer) return Math.min(Math.max(Math.trunc(value) || 0, input.low), input.high);
  return input.single ? Math.fround(value) : value;
}

/** The conditions that are false if the given ones are true. */
export function deniedBy(given: ReadonlySet<Node>): Set<Node> {
  return new Set([...given].flatMap(({ op, args }) => (op === 'not' ? args : [])));
}

/** Changes one input at a time, to values near the condition's constants, keeping what satisfies no fewer parts. */
function search(condition: Node, given: ReadonlySet<Node>): Witness | undefined {
  const nodes = nodesUnder([condition]);
  const inputs = nodes.filter(({ op }) => /^(cell|present|dt|frame|tick|key)$/.test(op));
  const parts = [...conjuncts(condition)];
  const constants = nodes.filter((node) => node.op === 'constant').map((node) => node.value);
  const candidates = [0, 1, 2, 0.5, 1e-3, 1e3, 1e9, ...constants];
  const witness = new Map(inputs.map((input) => [input, 0]));

  const values: number[] = [];
  const denied = deniedBy(given);
  // A loop is taken to be in its first round, and memory to be zeros.
  const compute = (node: Node): number => {
    const { op, args, name } = node;
    if (given.has(node)) return 1;
    if (denied.has(node)) return 0;
    if (op === 'phi' || op === 'exit') return values[sourcesOf(node)[0].id];
    if (op === 'load' || op === 'fetch' || op === 'address') return 0;
    if (args.length === 0) return witness.get(node) ?? node.value;
    return evaluate(
      op as Operation,
      args.map((arg) => values[arg.id]),
      name,
    );
  };
  const score = (): number => {
    for (const node of nodes) values[node.id] = compute(node);
    return parts.filter((part) => values[part.id] === 1).length;
  };
  let draws = 0;
  const pick = <Item>(items: readonly Item[]): Item => items[(mix(++draws) >>> 0) % items.length];

  let best = score();
  const tries = inputs.length === 0 ? 0 : Math.min(MAX_TRIES, EFFORT / nodes.length);
  for (let attempt = 0; attempt < tries && best < parts.length; attempt++) {
    const input = pick(inputs);
    const before = witness.get(input) as number;
    const value = pick(candidates) * pick([1, 1, 1, -1, 1.01, 0.99]) + pick([0, 0, 1, -1]);
    witness.set(input, nearestFor(input, value));
    const now = score();
    if (now >= best) best = now;
    else witness.set(input, before);
  }
  return best === parts.length ? witness : undefined;
}

/**
 * Inputs for which one of the conditions holds, if a short search finds any. It always searches in the same way, and takes
 * the `given` conditions to be true.
 */
export function findWitness(conditions: readonly Node[], given: ReadonlySet<Node>): Witness | undefined {
  const simplestFirst = [...new Set(conditions)].sort((a, b) => a.depth - b.depth);
  for (const condition of simplestFirst.slice(0, MAX_CONDITIONS)) {
    const witness = search(condition, given);
    if (witness) return witness;
  }
  return undefined;
}
