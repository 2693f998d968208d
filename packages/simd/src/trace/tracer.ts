import type { AnyNode, Function as FunctionNode, Statement } from 'acorn';
import type { KernelSource } from '../../../core/src/internal.js';
import { Graph } from '../ir/graph.js';
import type { Node } from '../ir/node.js';
import { MAX_NESTING, MAX_OBSTACLES, MAX_STEPS, MAX_STEPS_TRIED, TOO_DEEP, TOO_LONG } from '../limits.js';
import { LimitReached, Refusal } from '../refusal.js';
import { Flow } from './flow.js';
import { Outside } from './outside.js';
import { Row } from './row.js';
import type { Scope } from './scope.js';
import { Scratch } from './scratch.js';
import type { Strategy } from './strategy.js';
import { UNKNOWN, type Value } from './values.js';

/** The parts of the interpreter that need each other. They meet here, so that their files need not. */
interface Interpreter {
  evaluate(tracer: Tracer, scope: Scope, node: AnyNode): Value;
  execute(tracer: Tracer, scope: Scope, node: Statement): void;
  call(tracer: Tracer, callee: Value, receiver: Value, args: readonly Value[]): Value;
}

/** The state of one reading of a function, which runs it on symbols in place of a row's values. */
export class Tracer {
  readonly graph: Graph;
  readonly flow: Flow;
  readonly precision: KernelSource['precision'];
  readonly row: Row;
  readonly outside: Outside;
  readonly scratch: Scratch;
  readonly obstacles: Refusal[] = [];
  /** For each mention of a `Math` that may not be the global one, the rows that reach it. */
  readonly mathUses: Node[] = [];
  /** Where each function of `Math` is first called on values that differ by row. */
  readonly calls: Map<string, string> = new Map();
  /** The functions that are being inlined, outermost first. */
  readonly stack: FunctionNode[] = [];
  /** Functions that were found to call themselves without end, and are not followed again. */
  readonly recursive: Set<FunctionNode> = new Set();
  /** Loops that took long to prove too long to unroll. */
  readonly longLoops: Set<AnyNode> = new Set();
  /** The definitions and strings that commands name. */
  readonly refs: unknown[] = [];
  /** Conditions that the probe's mocks make true: lookups find their entity, and a loop over others has one round. */
  readonly mocked: Set<Node> = new Set();
  /** The record of each loop over other entities that is around the construct being read. */
  readonly rounds: { readonly record: Node; readonly isListed: boolean }[] = [];
  hasCommands = false;
  steps = 0;
  /** Where rows were first left to code that has not been followed. */
  firstDeferral: string | undefined;
  private node: AnyNode | undefined;
  private scope: Scope | undefined;
  private stepsTried = 0;
  private nesting = 0;

  constructor(
    source: KernelSource,
    readonly strategy: Strategy,
    private readonly interpreter: Interpreter,
  ) {
    this.graph = new Graph(strategy.serial);
    this.flow = new Flow(this.graph);
    this.precision = source.precision;
    this.row = new Row(this.graph, this.flow, strategy, source.args);
    this.outside = new Outside(this.graph, source.uses);
    this.scratch = new Scratch(this.graph, this.flow, this.outside);
  }

  /** Of the innermost construct being read. */
  get place(): string {
    const { parsed, reading } = this.scope?.source ?? {};
    return (parsed?.place((this.node as AnyNode).start) ?? '') + (reading ? ` of \`${reading.label}\`` : '');
  }

  /** Whether the construct being read is in the system's own text. */
  get inSystem(): boolean {
    return this.scope?.source.reading === undefined;
  }

  evaluate(scope: Scope, node: AnyNode): Value {
    return this.visit(scope, node, () => this.interpreter.evaluate(this, scope, node));
  }

  execute(scope: Scope, node: Statement): void {
    this.visit(scope, node, () => {
      this.interpreter.execute(this, scope, node);
      return UNKNOWN;
    });
  }

  call(callee: Value, receiver: Value, args: readonly Value[]): Value {
    return this.interpreter.call(this, callee, receiver, args);
  }

  /** Leaves the rows on this path to JavaScript, without following them further. */
  giveUpRows(): never {
    this.firstDeferral ??= this.place;
    return this.flow.defer();
  }

  /** Reads one construct, within the limits. One that is refused becomes an obstacle, and its value is unknown. */
  visit(scope: Scope, node: AnyNode, read: () => Value): Value {
    const { flow, node: outerNode, scope: outerScope } = this;
    const { live } = flow.path;
    const placed = scope.source.parsed !== undefined;
    if (placed) {
      this.node = node;
      this.scope = scope;
    }
    try {
      if (++this.nesting > MAX_NESTING) throw new LimitReached(TOO_DEEP);
      if (++this.steps > MAX_STEPS || ++this.stepsTried > MAX_STEPS_TRIED) throw new LimitReached(TOO_LONG);
      return read();
    } catch (thrown) {
      if (!(thrown instanceof Refusal) || !placed) throw thrown;
      thrown.at(this.place);
      if (thrown instanceof LimitReached) throw thrown;
      flow.path = { live, slots: flow.path.slots };
      this.refuse(thrown);
      return UNKNOWN;
    } finally {
      this.nesting--;
      this.node = outerNode;
      this.scope = outerScope;
    }
  }

  /** Notes an obstacle, unless the present settings switch its branch off, as in `if (DEBUG)`. */
  refuse(refusal: Refusal): void {
    if (this.outside.rulesOut(this.flow.condition)) this.flow.abandon();
    this.report(refusal);
  }

  /** Returns a function that forgets all that has been traced since. */
  checkpoint({ exits }: Scope): (() => void) & { readonly steps: number } {
    const { steps, firstDeferral } = this;
    const lists = [this.obstacles, this.mathUses, this.row.sums, ...exits.values()].map(
      (list) => [list, list.length] as const,
    );
    const [restoreFlow, recursive] = [this.flow.checkpoint(), [...this.recursive]];
    const restore = (): void => {
      restoreFlow();
      for (const [list, length] of lists) list.length = length;
      Object.assign(this, { steps, firstDeferral, recursive: new Set(recursive) });
    };
    return Object.assign(restore, { steps });
  }

  report(refusal: Refusal): void {
    const { reason, place } = refusal.at(this.place);
    const known = this.obstacles.some((other) => other.reason === reason && other.place === place);
    if (!known && this.obstacles.length < MAX_OBSTACLES) this.obstacles.push(refusal);
  }
}

/** The refusal of a kind of syntax, such as "uses a try statement". */
export function unsupported(node: AnyNode): Refusal {
  const words = node.type.replace(/\B[A-Z]/g, ' $&').toLowerCase();
  return new Refusal(`uses ${/^[aeiou]/.test(words) ? 'an' : 'a'} ${words}`);
}
