import { evaluate } from '../ir/evaluate.js';
import { type Node, type Operation, OUTER_BLOCK } from '../ir/node.js';
import { type Loop, nodesOf, type Program, type Statement } from '../ir/program.js';
import { deniedBy, nearestFor, type Witness } from './witness.js';

const MAX_ROUNDS = 2000;
/** Further apart than any block is long. */
const BLOCK_SPAN = 2 ** 26;

const addressOf = (block: number): number => (block - OUTER_BLOCK + 1) * BLOCK_SPAN;

/** Runs a program's statements for one row, on what the mocks would give the function. */
class Rehearsal {
  private readonly memory = new Map<number, number>();
  /** The values of `phi`, `exit` and `fetch` nodes, and those of the others until one of these changes. */
  private readonly ordered = new Map<Node, number>();
  private readonly known = new Map<Node, number>();
  private readonly denied: ReadonlySet<Node>;
  private rounds = 0;

  constructor(
    private readonly nodes: readonly Node[],
    private readonly witness: Witness,
    private readonly given: ReadonlySet<Node>,
  ) {
    this.denied = deniedBy(given);
    for (const [{ cell }, value] of witness) if (cell) this.memory.set(addressOf(cell.block) + cell.offset, value);
  }

  /** False if it takes too many rounds. */
  run(sequence: readonly Statement[]): boolean {
    return sequence.every((statement) => {
      if (statement.kind === 'loop') return this.loop(statement);
      if (statement.kind === 'fetch') this.assign([statement.node], ({ args }) => this.load(args[0]));
      if (statement.kind === 'put' && this.valueOf(statement.when))
        this.memory.set(this.valueOf(statement.address), this.valueOf(statement.value));
      return true;
    });
  }

  private loop(loop: Loop): boolean {
    const phis = [...loop.phis.keys()];
    const exits = this.nodes.filter(({ left }) => left === loop);
    for (let source: 'initial' | 'next' = 'initial', more = this.valueOf(loop.entry); more; source = 'next') {
      this.assign(phis, (phi) => this.valueOf(loop.phis.get(phi)?.[source] as Node));
      if (++this.rounds > MAX_ROUNDS || !this.run(loop.body)) return false;
      more = this.valueOf(loop.again);
      if (!more) this.assign(exits, ({ args }) => this.valueOf(args[0]));
    }
    return true;
  }

  private assign(nodes: readonly Node[], compute: (node: Node) => number): void {
    for (const [node, value] of nodes.map((each) => [each, compute(each)] as const)) this.ordered.set(node, value);
    this.known.clear();
  }

  private load(address: Node): number {
    return this.memory.get(this.valueOf(address)) ?? 0;
  }

  private valueOf(node: Node): number {
    const value = this.known.get(node) ?? this.compute(node);
    this.known.set(node, value);
    return value;
  }

  private compute(node: Node): number {
    const { op, args, name, value } = node;
    if (this.given.has(node)) return 1;
    if (this.denied.has(node)) return 0;
    if (op === 'constant') return value;
    if (op === 'address') return addressOf(value);
    if (op === 'load') return this.load(args[0]);
    if (op === 'phi' || op === 'exit' || op === 'fetch') return this.ordered.get(node) ?? 0;
    if (args.length === 0) return this.witness.get(node) ?? 0;
    return evaluate(
      op as Operation,
      args.map((arg) => this.valueOf(arg)),
      name,
    );
  }
}

/** The witness, with values for the other inputs too, under which all of the function's loops soon end. */
export function endingWitness(program: Program, witness: Witness, given: ReadonlySet<Node>): Witness | undefined {
  const nodes = nodesOf(program);
  const inputs = nodes.filter(({ op }) => op === 'cell' || op === 'dt');
  return [0, 1]
    .map(
      (value): Witness => new Map([...inputs.map((input) => [input, nearestFor(input, value)] as const), ...witness]),
    )
    .find((candidate) => new Rehearsal(nodes, candidate, given).run(program.sequence));
}
