import { mix } from '../../../core/src/internal.js';
import { evaluate } from '../ir/evaluate.js';
import { conjuncts, type Node, nodesUnder, type Operation } from '../ir/node.js';

/** Operations evaluated in the search for one condition, and how many conditions are tried. */
const EFFORT = 4000;
const MAX_TRIES = 300;
const MAX_CONDITIONS = 4;

/** Values for some of a function's inputs. The others are 0. */
export type Witness = ReadonlyMap<Node, number>;

/** The nearest that an input can hold. */
function nearestFor(input: Node, value: number): number {
  if (input.op === 'present') return value > 0 ? 1 : 0;
  if (input.cell?.choices) return Math.abs(Math.trunc(value) % input.cell.choices) || 0;
  if (input.integer) return Math.min(Math.max(Math.trunc(value) || 0, input.low), input.high);
  return input.single ? Math.fround(value) : value;
}

/** Changes one input at a time, to values near the condition's constants, keeping what satisfies no fewer parts. */
function search(condition: Node): Witness | undefined {
  const nodes = nodesUnder([condition]);
  const inputs = nodes.filter((node) => node.args.length === 0 && node.op !== 'constant');
  const parts = [...conjuncts(condition)];
  const constants = nodes.filter((node) => node.op === 'constant').map((node) => node.value);
  const candidates = [0, 1, 2, 0.5, 1e-3, 1e3, 1e9, ...constants];
  const witness = new Map(inputs.map((input) => [input, 0]));

  const values: number[] = [];
  const score = (): number => {
    for (const node of nodes) {
      const operands = node.args.map((arg) => values[arg.id]);
      values[node.id] = operands.length
        ? evaluate(node.op as Operation, operands, node.name)
        : (witness.get(node) ?? node.value);
    }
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

/** Inputs for which one of the conditions holds, if a short search finds any. It always searches in the same way. */
export function findWitness(conditions: readonly Node[]): Witness | undefined {
  const simplestFirst = [...new Set(conditions)].sort((a, b) => a.depth - b.depth);
  for (const condition of simplestFirst.slice(0, MAX_CONDITIONS)) {
    const witness = search(condition);
    if (witness) return witness;
  }
  return undefined;
}
