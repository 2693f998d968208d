import type * as Syntax from 'acorn';
import type { Node } from '../ir/node.js';
import { MAX_ROUNDS_AFTER_EXIT } from '../limits.js';
import { Refusal } from '../refusal.js';
import { bind, evaluate } from './expressions.js';
import type { Path } from './flow.js';
import { equal } from './operators.js';
import { blockScope, type Scope } from './scope.js';
import { type Tracer, unsupported } from './tracer.js';
import { toCondition, UNDEFINED, type Value } from './values.js';

type Loop = Syntax.ForStatement | Syntax.WhileStatement | Syntax.DoWhileStatement;

function when({ flow }: Tracer, condition: Node, yes: () => void, no?: () => void): void {
  const arm = (run?: () => void) => (): Value => {
    run?.();
    return UNDEFINED;
  };
  flow.branch(condition, arm(yes), arm(no));
}

function inBlock(tracer: Tracer, parent: Scope, statements: readonly Syntax.Statement[], run: (scope: Scope) => void) {
  const scope = blockScope(parent, statements);
  run(scope);
  for (const variable of scope.variables.values()) tracer.flow.path.slots.delete(variable);
}

function declare(tracer: Tracer, scope: Scope, node: Syntax.VariableDeclaration): void {
  if (node.kind.endsWith('using')) throw new Refusal('uses a `using` declaration');
  for (const { id, init } of node.declarations) {
    if (!init && node.kind === 'var') continue;
    const value = init ? evaluate(tracer, scope, init) : UNDEFINED;
    bind(tracer, scope, id, () => value, true);
  }
}

/** Unrolls a loop. */
function loop(tracer: Tracer, parent: Scope, node: Loop): void {
  const { graph, flow } = tracer;
  const { init, update } = node.type === 'ForStatement' ? node : { init: undefined, update: undefined };

  const test = (scope: Scope, breaks: Path[]): void => {
    if (!node.test) return;
    const goesOn = toCondition(graph, evaluate(tracer, scope, node.test));
    // Minifiers move a leading `if (c) break` into the test, beside the constant bound.
    if (goesOn.op !== 'constant' && node.test.type !== 'LogicalExpression') {
      throw new Refusal('has a loop whose bounds are not constant');
    }
    when(tracer, graph.not(goesOn), () => flow.jump(breaks));
  };
  const rounds = (scope: Scope, breaks: Path[]): void => {
    const { jumps } = flow;
    for (let round = 0, afterExit = 0; ; round++) {
      if (round > 0 || node.type !== 'DoWhileStatement') test(scope, breaks);
      if (flow.jumps > jumps && ++afterExit > MAX_ROUNDS_AFTER_EXIT) {
        throw new Refusal(`has a loop that some entities leave more than ${MAX_ROUNDS_AFTER_EXIT} rounds early`);
      }
      flow.region((continues) => execute(tracer, { ...scope, breaks, continues }, node.body));
      if (update) evaluate(tracer, scope, update);
    }
  };
  inBlock(tracer, parent, init?.type === 'VariableDeclaration' ? [init] : [], (scope) => {
    if (init?.type === 'VariableDeclaration') declare(tracer, scope, init);
    else if (init) evaluate(tracer, scope, init);
    flow.region((breaks) => rounds(scope, breaks));
  });
}

function switchOn(tracer: Tracer, parent: Scope, { discriminant, cases }: Syntax.SwitchStatement): void {
  const { graph, flow } = tracer;
  const subject = evaluate(tracer, parent, discriminant);
  const statements = cases.flatMap((clause) => clause.consequent);
  const run = (scope: Scope, breaks: Path[]): void => {
    const runFrom = (first: number): never => {
      for (const { consequent } of cases.slice(first)) {
        for (const statement of consequent) execute(tracer, { ...scope, breaks }, statement);
      }
      return flow.jump(breaks);
    };
    cases.forEach(({ test }, position) => {
      if (test) when(tracer, equal(graph, subject, evaluate(tracer, scope, test), true), () => runFrom(position));
    });
    const fallback = cases.findIndex(({ test }) => !test);
    if (fallback >= 0) runFrom(fallback);
  };
  inBlock(tracer, parent, statements, (scope) => flow.region((breaks) => run(scope, breaks)));
}

export function execute(tracer: Tracer, scope: Scope, node: Syntax.Statement): void {
  const { graph, flow } = tracer;
  tracer.visit(node, (): unknown => {
    switch (node.type) {
      case 'EmptyStatement':
        return undefined;
      case 'ExpressionStatement':
        return evaluate(tracer, scope, node.expression);
      case 'VariableDeclaration':
        return declare(tracer, scope, node);
      case 'BlockStatement':
        return inBlock(tracer, scope, node.body, (inner) => {
          for (const statement of node.body) execute(tracer, inner, statement);
        });
      case 'IfStatement':
        return when(
          tracer,
          toCondition(graph, evaluate(tracer, scope, node.test)),
          () => execute(tracer, scope, node.consequent),
          () => node.alternate && execute(tracer, scope, node.alternate),
        );
      case 'ForStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        return loop(tracer, scope, node);
      case 'SwitchStatement':
        return switchOn(tracer, scope, node);
      case 'ReturnStatement':
        if (node.argument) evaluate(tracer, scope, node.argument);
        return flow.jump(scope.returns);
      case 'BreakStatement':
        return flow.jump(scope.breaks as Path[]);
      case 'ContinueStatement':
        return flow.jump(scope.continues as Path[]);
      default:
        throw unsupported(node);
    }
  });
}
