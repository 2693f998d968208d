import type { AnyNode } from 'acorn';
import type { Argument } from '../../../core/src/internal.js';
import { Graph } from '../ir/graph.js';
import type { Node } from '../ir/node.js';
import { MAX_NESTING, MAX_STEPS, TOO_DEEP, TOO_LONG } from '../limits.js';
import { locate, Refusal } from '../refusal.js';
import { Flow } from './flow.js';
import { Row } from './row.js';

/** The state of one reading of a function, which runs it on symbols in place of a row's values. */
export class Tracer {
  readonly graph: Graph = new Graph();
  readonly flow: Flow = new Flow(this.graph);
  readonly row: Row;
  /** For each mention of `Math`, the rows that reach it. */
  readonly mathUses: Node[] = [];
  /** Where each function of `Math` is first called on values that differ by row. */
  readonly calls: Map<string, number> = new Map();
  /** Where rows were first left to JavaScript. */
  firstDeferral: number | undefined;
  private steps = 0;
  private nesting = 0;

  constructor(
    args: readonly Argument[],
    /** Whether rows that reach `Math` are left to JavaScript. */
    readonly defersMath: boolean,
  ) {
    this.row = new Row(this.graph, this.flow, args);
  }

  /** Reads one construct, within the limits, and gives its place to any refusal from it. */
  visit<Result>(node: AnyNode, read: () => Result): Result {
    try {
      if (++this.nesting > MAX_NESTING) throw new Refusal(TOO_DEEP);
      if (++this.steps > MAX_STEPS) throw new Refusal(TOO_LONG);
      return read();
    } catch (thrown) {
      throw locate(thrown, node.start);
    } finally {
      this.nesting--;
      if (this.flow.deferred !== this.graph.never) this.firstDeferral ??= node.start;
    }
  }
}

/** The refusal of a kind of syntax, such as "uses a try statement". */
export function unsupported(node: AnyNode): Refusal {
  const words = node.type.replace(/\B[A-Z]/g, ' $&').toLowerCase();
  return new Refusal(`uses ${/^[aeiou]/.test(words) ? 'an' : 'a'} ${words}`, node.start);
}
