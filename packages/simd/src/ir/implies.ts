import type { Node } from './node.js';

/** How many cases one question may try. */
const MAX_CASES = 200;

/** What is assumed of some conditions, and the conjunctions among them that are false for a reason not yet chosen. */
interface Case {
  readonly values: Map<Node, boolean>;
  readonly open: Node[];
}

/** False on a contradiction. */
function assume(within: Case, node: Node, value: boolean): boolean {
  if (node.op === 'not') return assume(within, node.args[0], !value);
  const known = node.op === 'constant' ? node.value === 1 : within.values.get(node);
  if (known !== undefined) return known === value;
  within.values.set(node, value);
  if (node.op !== 'both') return true;
  if (value) return node.args.every((arg) => assume(within, arg, true));
  within.open.push(node);
  return true;
}

/** Whether one condition holds wherever another does, by logic alone. A search that grows long gives false. */
export function implies(given: Node, wanted: Node): boolean {
  let cases = 0;
  const isPossible = ({ values, open: [first, ...rest] }: Case): boolean =>
    first === undefined ||
    ++cases > MAX_CASES ||
    first.args.some((arg) => {
      const next: Case = { values: new Map(values), open: [] };
      return assume(next, arg, false) && isPossible({ values: next.values, open: [...next.open, ...rest] });
    });
  const start: Case = { values: new Map(), open: [] };
  return !(assume(start, wanted, false) && assume(start, given, true) && isPossible(start));
}
