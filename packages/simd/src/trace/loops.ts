import type * as Syntax from 'acorn';
import { MAX_ROUNDS_AFTER_EXIT } from '../limits.js';
import { Refusal } from '../refusal.js';
import type { Path } from './flow.js';
import { inBlock } from './functions.js';
import { expectList, readMember } from './members.js';
import { bind } from './patterns.js';
import { captured, type Scope, withExits } from './scope.js';
import type { Tracer } from './tracer.js';
import { constantValue, toCondition, toNumber, UNKNOWN, type Value } from './values.js';

type Loop = Syntax.ForStatement | Syntax.ForOfStatement | Syntax.WhileStatement | Syntax.DoWhileStatement;

/** Each round has variables of its own, which shows only if a closure keeps them. */
function renew({ flow }: Tracer, scope: Scope): Scope {
  if (!captured.has(scope.variables)) return scope;
  const variables = new Map([...scope.variables].map(([name, variable]) => [name, { ...variable }]));
  for (const [name, variable] of variables) flow.set(variable, flow.get(scope.variables.get(name) ?? {}) as Value);
  return { ...scope, variables };
}

/** Unrolls a loop. */
export function loop(tracer: Tracer, parent: Scope, node: Loop, labels: readonly string[]): void {
  const { graph, flow, outside } = tracer;
  const { init, update } = node.type === 'ForStatement' ? node : { init: undefined, update: undefined };
  const list = node.type === 'ForOfStatement' ? expectList(tracer, tracer.evaluate(parent, node.right)) : UNKNOWN;
  const continuing = ['continue', ...labels.map((label) => `continue ${label}`)];

  const goesOn = (scope: Scope, round: number) => {
    if (node.type === 'ForOfStatement')
      return graph.apply('lt', round, toNumber(graph, readMember(tracer, list, 'length')));
    if (!node.test || (round === 0 && node.type === 'DoWhileStatement')) return graph.always;
    return toCondition(graph, tracer.evaluate(scope, node.test));
  };
  const body = (scope: Scope, round: number): void => {
    if (node.type !== 'ForOfStatement') {
      tracer.execute(scope, node.body);
      return;
    }
    const { left } = node;
    const declares = left.type === 'VariableDeclaration';
    inBlock(tracer, scope, declares ? [left] : [], (inner) => {
      const element = (): Value => readMember(tracer, list, constantValue(graph, round));
      bind(tracer, inner, declares ? left.declarations[0].id : left, element, declares);
      tracer.execute(inner, node.body);
    });
  };
  const rounds = (first: Scope, breaks: Path[]): void => {
    const { jumps } = flow;
    for (let round = 0, afterExit = 0, scope = first; ; round++) {
      const test = goesOn(scope, round);
      const known = outside.pin(test);
      flow.when(known === undefined ? graph.not(test) : graph.constant(1 - known), () => flow.jump(breaks));
      if (flow.jumps > jumps && ++afterExit > MAX_ROUNDS_AFTER_EXIT) {
        flow.jumps -= breaks.splice(0).length;
        throw new Refusal('has a loop whose bounds are not constant', 'Loop to a constant of at most 16, and `break`.');
      }
      flow.region((continues) => body(withExits(withExits(scope, ['break'], breaks), continuing, continues), round));
      scope = renew(tracer, scope);
      if (update) tracer.evaluate(scope, update);
    }
  };
  inBlock(tracer, parent, init?.type === 'VariableDeclaration' ? [init] : [], (scope) => {
    if (init?.type === 'VariableDeclaration') tracer.execute(scope, init);
    else if (init) tracer.evaluate(scope, init);
    flow.region((breaks) => rounds(scope, breaks));
  });
}
