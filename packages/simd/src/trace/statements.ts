import type * as Syntax from 'acorn';
import { Refusal } from '../refusal.js';
import type { Path } from './flow.js';
import { inBlock } from './functions.js';
import { loop } from './loops.js';
import { equal } from './operators.js';
import { bind } from './patterns.js';
import { findVariable, type Scope, withExits } from './scope.js';
import { type Tracer, unsupported } from './tracer.js';
import { toCondition, UNDEFINED, UNKNOWN } from './values.js';

function declare(tracer: Tracer, scope: Scope, node: Syntax.VariableDeclaration): void {
  for (const { id, init } of node.declarations) {
    if (!init && node.kind === 'var') continue;
    const value = init ? tracer.evaluate(scope, init) : UNDEFINED;
    bind(tracer, scope, id, () => value, true);
  }
  if (node.kind.endsWith('using')) throw new Refusal('uses a `using` declaration');
}

function switchOn(tracer: Tracer, parent: Scope, { discriminant, cases }: Syntax.SwitchStatement): void {
  const { graph, flow } = tracer;
  const subject = tracer.evaluate(parent, discriminant);
  const statements = cases.flatMap((clause) => clause.consequent);
  const run = (scope: Scope, breaks: Path[]): void => {
    const runFrom = (first: number): never => {
      const inner = withExits(scope, ['break'], breaks);
      for (const { consequent } of cases.slice(first))
        for (const statement of consequent) tracer.execute(inner, statement);
      return flow.jump(breaks);
    };
    cases.forEach(({ test }, position) => {
      if (test) flow.when(equal(graph, subject, tracer.evaluate(scope, test), true), () => runFrom(position));
    });
    const fallback = cases.findIndex(({ test }) => !test);
    if (fallback >= 0) runFrom(fallback);
  };
  inBlock(tracer, parent, statements, (scope) => flow.region((breaks) => run(scope, breaks)));
}

/** `labels` are those that stand before the statement. */
export function execute(tracer: Tracer, scope: Scope, node: Syntax.Statement, labels: readonly string[] = []): unknown {
  const { graph, flow } = tracer;
  switch (node.type) {
    case 'EmptyStatement':
    case 'FunctionDeclaration':
      return undefined;
    case 'ExpressionStatement':
      return tracer.evaluate(scope, node.expression);
    case 'VariableDeclaration':
      return declare(tracer, scope, node);
    case 'BlockStatement':
      return inBlock(tracer, scope, node.body, (inner) => {
        for (const statement of node.body) tracer.execute(inner, statement);
      });
    case 'IfStatement':
      return flow.when(
        toCondition(graph, tracer.evaluate(scope, node.test)),
        () => tracer.execute(scope, node.consequent),
        () => node.alternate && tracer.execute(scope, node.alternate),
      );
    case 'ForStatement':
    case 'ForOfStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return loop(tracer, scope, node, labels);
    case 'SwitchStatement':
      return switchOn(tracer, scope, node);
    case 'LabeledStatement': {
      const { name } = node.label;
      return flow.region((breaks) =>
        execute(tracer, withExits(scope, [`break ${name}`], breaks), node.body, [...labels, name]),
      );
    }
    case 'ReturnStatement':
      flow.set(scope.result, node.argument ? tracer.evaluate(scope, node.argument) : UNDEFINED);
      return flow.jump(scope.exits.get('return') as Path[]);
    case 'BreakStatement':
    case 'ContinueStatement': {
      const kind = node.type === 'BreakStatement' ? 'break' : 'continue';
      return flow.jump(scope.exits.get(node.label ? `${kind} ${node.label.name}` : kind) as Path[]);
    }
    case 'ThrowStatement':
      return flow.defer();
    case 'TryStatement':
      tracer.visit(scope, node, () => {
        throw unsupported(node);
      });
      return tracer.execute(scope, node.block);
    case 'ClassDeclaration':
      flow.set(findVariable(scope, node.id.name) ?? {}, UNKNOWN);
      throw new Refusal('declares a class', 'Declare it outside the system.');
    default:
      throw unsupported(node);
  }
}
