import type { Function as FunctionNode } from 'acorn';
import type { Argument } from '../../../core/src/internal.js';
import { type Node, nodesOf, type Program } from '../ir/node.js';
import { Refusal } from '../refusal.js';
import { bind, evaluate } from './expressions.js';
import { hoist, namesIn, type Scope, type Variable } from './scope.js';
import { execute } from './statements.js';
import { Tracer } from './tracer.js';

/** A function, understood. */
export interface Trace {
  readonly program: Program;
  /** For each mention of `Math`, the rows that reach it. The program assumes that it is the global one. */
  readonly mathUses: readonly Node[];
  /** No row draws more random numbers than this. */
  readonly draws: number;
  /** Where each function of `Math` is first called on values that differ by row. */
  readonly calls: ReadonlyMap<string, number>;
}

/** Deferred rows run after the others, which shows if one row can see what another writes. */
function checkOrderIsHidden(program: Program, args: readonly Argument[], position: number | undefined): void {
  const blocksRead = new Set(nodesOf(program).map((node) => node.cell?.block));
  args.forEach(({ kind, definition: { name } }, argument) => {
    if (!args.some((arg) => arg.writable && arg.definition.name === name)) return;
    if (kind === 'lookup')
      throw new Refusal(`looks up ${name}, which it writes, and has a structural branch`, position);
    if (kind === 'singleton' && blocksRead.has(argument)) {
      throw new Refusal(`takes the singleton ${name} without read(), and has a structural branch`, position);
    }
  });
}

export function trace({ params, body }: FunctionNode, args: readonly Argument[], defersMath: boolean): Trace {
  const tracer = new Tracer(args, defersMath);
  const { graph, flow, row } = tracer;
  const variables = new Map<string, Variable>(params.flatMap(namesIn).map((name) => [name, { constant: false }]));

  const completes = flow.complete((returns) => {
    const scope: Scope = { variables, returns };
    params.forEach((pattern, position) => {
      bind(tracer, scope, pattern, () => row.parameter(position), true);
    });
    if (body.type === 'BlockStatement') {
      hoist(body, variables);
      execute(tracer, scope, body);
    } else {
      evaluate(tracer, scope, body);
    }
  });
  if (!completes)
    throw new Refusal('issues a command, emits an event or throws for every entity', tracer.firstDeferral);

  const program = row.program();
  if (program.deferred !== graph.never) checkOrderIsHidden(program, args, tracer.firstDeferral);
  return { program, mathUses: tracer.mathUses, draws: row.drawsTraced, calls: tracer.calls };
}
