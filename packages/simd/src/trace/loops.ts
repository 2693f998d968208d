import type * as Syntax from 'acorn';
import type { Node } from '../ir/node.js';
import { UNROLLED_ROUNDS, UNROLLED_ROUNDS_AFTER_EXIT, UNROLLED_STEPS } from '../limits.js';
import { LimitReached, Refusal } from '../refusal.js';
import type { Path, Slot } from './flow.js';
import { inBlock } from './functions.js';
import { type Indexed, type Iteration, iterateIndex } from './iteration.js';
import { expectList, readMember } from './members.js';
import { bind } from './patterns.js';
import { roll } from './rolled.js';
import { captured, type Scope, withExits } from './scope.js';
import type { Tracer } from './tracer.js';
import { constantValue, numberValue, toCondition, toNumber, UNKNOWN, type Value } from './values.js';

type Statement = Syntax.ForStatement | Syntax.ForOfStatement | Syntax.WhileStatement | Syntax.DoWhileStatement;

/** The parts of any loop. */
interface Rounds {
  /** Whether the test comes before the first round too. */
  readonly testsFirst: boolean;
  /** Whether it has at most a round for each entity. */
  readonly overEntities?: boolean;
  test(scope: Scope): Node;
  body(scope: Scope): void;
  update(scope: Scope): void;
}

function iterateList(tracer: Tracer, list: Value): Iteration {
  const { graph, flow } = tracer;
  const counter: Slot = {};
  flow.set(counter, constantValue(graph, 0));
  const index = (): Node => toNumber(graph, flow.get(counter) as Value);
  const test = (): Node => graph.apply('lt', index(), toNumber(graph, readMember(tracer, list, 'length')));
  return {
    test,
    visit: (body) => body(() => flow.assuming(test(), () => readMember(tracer, list, numberValue(index())))),
    update: () => flow.set(counter, numberValue(graph.apply('add', index(), 1))),
  };
}

function roundsOfIterable(tracer: Tracer, parent: Scope, node: Syntax.ForOfStatement): Rounds {
  const { left, right } = node;
  const isIndexed = (value: Value): value is Indexed => value.kind === 'others' || value.kind === 'within';
  const iterable = tracer.visit(parent, right, () => {
    const value = tracer.flow.resolve(tracer.evaluate(parent, right));
    return isIndexed(value) ? value : expectList(tracer, value);
  });
  const { test, visit, update } = isIndexed(iterable) ? iterateIndex(tracer, iterable) : iterateList(tracer, iterable);
  const declares = left.type === 'VariableDeclaration';
  const body = (scope: Scope): void =>
    visit((element) =>
      inBlock(tracer, scope, declares ? [left] : [], (inner) => {
        bind(tracer, inner, declares ? left.declarations[0].id : left, element, declares);
        tracer.execute(inner, node.body);
      }),
    );
  return { testsFirst: true, overEntities: isIndexed(iterable), test, body, update };
}

function roundsOf(tracer: Tracer, parent: Scope, node: Statement): Rounds {
  if (node.type === 'ForOfStatement') return roundsOfIterable(tracer, parent, node);
  const { graph } = tracer;
  return {
    testsFirst: node.type !== 'DoWhileStatement',
    test: (scope) => (node.test ? toCondition(graph, tracer.evaluate(scope, node.test)) : graph.always),
    body: (scope) => tracer.execute(scope, node.body),
    update: (scope) => node.type === 'ForStatement' && node.update && tracer.evaluate(scope, node.update),
  };
}

/** Each round has variables of its own, which shows only if a closure keeps them. */
function renew({ flow }: Tracer, scope: Scope): Scope {
  if (!captured.has(scope.variables)) return scope;
  const variables = new Map([...scope.variables].map(([name, variable]) => [name, { ...variable }]));
  for (const [name, variable] of variables) flow.set(variable, flow.get(scope.variables.get(name) ?? {}) ?? UNKNOWN);
  return { ...scope, variables };
}

/** Traces one loop, unrolled if it is short and otherwise as a loop. Its scope's `break` is where it ends. */
class LoopTracer {
  constructor(
    private readonly tracer: Tracer,
    private readonly rounds: Rounds,
    private readonly continuing: readonly string[],
  ) {}

  /** Ends the path, unless it gives up and returns. With `insists`, it takes outer bounds as constants, however long. */
  unroll(first: Scope, insists: boolean): void {
    const { tracer, rounds } = this;
    const { graph, flow, outside } = tracer;
    const [{ jumps }, { steps }] = [flow, tracer];
    for (let round = 0, afterExit = 0, scope = first; ; round++) {
      const test = round === 0 && !rounds.testsFirst ? graph.always : rounds.test(scope);
      const known = insists || test.op === 'constant' ? outside.pin(test) : undefined;
      if (known === undefined) return;
      this.leaveUnless(scope, graph.constant(known));
      if (flow.jumps > jumps) afterExit++;
      const isLong =
        afterExit > UNROLLED_ROUNDS_AFTER_EXIT || round >= UNROLLED_ROUNDS || tracer.steps - steps > UNROLLED_STEPS;
      if (insists ? round > 2 * UNROLLED_ROUNDS : isLong) return;
      this.body(scope);
      scope = renew(tracer, scope);
      rounds.update(scope);
    }
  }

  roll(scope: Scope): never {
    const { rounds } = this;
    if (rounds.testsFirst) this.leaveUnless(scope, rounds.test(scope));
    return roll(this.tracer, scope, !!rounds.overEntities, (inner) => {
      this.body(inner);
      rounds.update(inner);
      this.leaveUnless(inner, rounds.test(inner));
    });
  }

  private body(scope: Scope): void {
    this.tracer.flow.region((continues) => this.rounds.body(withExits(scope, this.continuing, continues)));
  }

  private leaveUnless(scope: Scope, condition: Node): void {
    const { graph, flow } = this.tracer;
    flow.when(graph.not(condition), () => flow.jump(scope.exits.get('break') as Path[]));
  }
}

function traceRounds(tracer: Tracer, scope: Scope, node: Statement, loop: LoopTracer): never {
  const { flow, obstacles, longLoops } = tracer;
  const restore = tracer.checkpoint(scope);
  const [known, deferral] = [obstacles.length, tracer.firstDeferral];
  const attempt = (run: () => void): boolean => {
    restore();
    return !flow.complete(run);
  };
  const isClean = (): boolean => obstacles.length === known && tracer.firstDeferral === deferral;
  const rolled = (): void => {
    try {
      loop.roll(scope);
    } catch (thrown) {
      if (!(thrown instanceof Refusal) || thrown instanceof LimitReached) throw thrown;
      restore();
      tracer.refuse(thrown);
      flow.jump(scope.exits.get('break') as Path[]);
    }
  };
  if (!longLoops.has(node) && attempt(() => loop.unroll(scope, false))) return flow.abandon();
  if (tracer.steps - restore.steps > UNROLLED_STEPS / 4) longLoops.add(node);
  attempt(rolled);
  // Some bodies compile only with constant indices.
  if (!isClean() && !(attempt(() => loop.unroll(scope, true)) && isClean())) attempt(rolled);
  return flow.abandon();
}

export function loop(tracer: Tracer, parent: Scope, node: Statement, labels: readonly string[]): void {
  const init = node.type === 'ForStatement' ? node.init : undefined;
  inBlock(tracer, parent, init?.type === 'VariableDeclaration' ? [init] : [], (scope) => {
    if (init?.type === 'VariableDeclaration') tracer.execute(scope, init);
    else if (init) tracer.evaluate(scope, init);
    tracer.scratch.settle();
    const continuing = ['continue', ...labels.map((label) => `continue ${label}`)];
    const rounds = new LoopTracer(tracer, roundsOf(tracer, parent, node), continuing);
    tracer.flow.region((breaks) => traceRounds(tracer, withExits(scope, ['break'], breaks), node, rounds));
  });
}
