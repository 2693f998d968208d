import type * as Syntax from 'acorn';
import { isNative, parseFunction } from '../../../source/src/index.js';
import { MAX_RECURSION } from '../limits.js';
import { CURES, Refusal } from '../refusal.js';
import { closure } from './literals.js';
import { newArray } from './locals.js';
import { bind } from './patterns.js';
import { blockScope, type Call, captured, hoist, namesIn, type Scope, type Source, type Variable } from './scope.js';
import type { Tracer } from './tracer.js';
import { type Closure, type Outer, UNDEFINED, UNKNOWN, type Value } from './values.js';

/** The scope around a function from outside, in which no name is local. */
export function outermost(source: Source): Scope {
  return { variables: new Map(), source, call: undefined, exits: new Map(), result: {} };
}

export function scopeAround({ reading }: Outer): Scope {
  const parsed = parseFunction(reading.value as object);
  if (typeof parsed !== 'string') return outermost({ parsed, reading });
  if (!isNative(reading.value)) throw new Refusal(`calls \`${reading.label}\`, which ${parsed}`, CURES.shorten);
  const isBound = String(Object.getOwnPropertyDescriptor(reading.value, 'name')?.value).startsWith('bound ');
  const cure = isBound ? 'Call the function itself, or write an arrow in place of bind().' : CURES.separate;
  throw new Refusal(`calls \`${reading.label}\`, which ${parsed}`, cure);
}

function release({ flow }: Tracer, { variables }: Scope): void {
  if (!captured.has(variables)) for (const variable of variables.values()) flow.path.slots.delete(variable);
}

/** Runs `run` in the scope of a list of statements, whose functions exist from its start. */
export function inBlock(
  tracer: Tracer,
  parent: Scope,
  statements: readonly Syntax.Statement[],
  run: (scope: Scope) => void,
): void {
  const scope = blockScope(parent, statements);
  for (const statement of statements) {
    if (statement.type !== 'FunctionDeclaration') continue;
    tracer.flow.set(scope.variables.get(statement.id.name) ?? {}, closure(scope, statement));
  }
  run(scope);
  release(tracer, scope);
}

function runBody(tracer: Tracer, parent: Scope, body: Syntax.BlockStatement): Value {
  const { flow } = tracer;
  const variables = new Map<string, Variable>(hoist(body).map((name) => [name, { constant: false }]));
  for (const [name, variable] of variables) {
    const parameter = parent.variables.get(name);
    flow.set(variable, (parameter && flow.get(parameter)) ?? UNDEFINED);
  }
  const scope: Scope = { ...parent, parent, variables, result: {} };
  const last = body.body.at(-1);
  flow.region((returns) =>
    inBlock(tracer, { ...scope, exits: new Map([['return', returns]]) }, body.body, (inner) => {
      for (const statement of body.body)
        if (statement !== last || last.type !== 'ReturnStatement') tracer.execute(inner, statement);
      flow.set(
        scope.result,
        last?.type === 'ReturnStatement' && last.argument ? tracer.evaluate(inner, last.argument) : UNDEFINED,
      );
    }),
  );
  const result = flow.get(scope.result) ?? UNKNOWN;
  flow.path.slots.delete(scope.result);
  release(tracer, scope);
  return result;
}

/** Runs a function's body in place of its call. */
export function inline(tracer: Tracer, callee: Closure, call: Call): Value {
  const { node, scope: parent } = callee;
  const { stack, recursive, flow } = tracer;
  if (node.async || node.generator) throw new Refusal(`calls ${node.async ? 'an async function' : 'a generator'}`);
  // The refusal leaves no obstacle where outer values rule its branch out, and other calls must then be followed.
  if (recursive.has(node) && tracer.obstacles.length > 0) return UNKNOWN;
  if (stack.filter((other) => other === node).length >= MAX_RECURSION) {
    recursive.add(node);
    throw new Refusal('calls a function from inside itself', 'Write the recursion as a loop.');
  }
  const variables = new Map(node.params.flatMap(namesIn).map((name) => [name, { constant: false }]));
  const isArrow = node.type === 'ArrowFunctionExpression';
  const scope: Scope = { ...parent, parent, variables, call: isArrow ? parent.call : call };
  const ownName = node.type === 'FunctionExpression' && node !== parent.source.parsed?.tree ? node.id?.name : undefined;
  if (ownName && !variables.has(ownName)) scope.variables.set(ownName, { constant: true, initial: callee });
  stack.push(node);
  try {
    node.params.forEach((pattern, n) => {
      if (pattern.type === 'RestElement')
        bind(tracer, scope, pattern.argument, () => newArray(tracer, call.args.slice(n)), true);
      else bind(tracer, scope, pattern, () => flow.resolve(call.args[n] ?? UNDEFINED), true);
    });
    const { body } = node;
    const result = body.type === 'BlockStatement' ? runBody(tracer, scope, body) : tracer.evaluate(scope, body);
    release(tracer, scope);
    return result;
  } finally {
    stack.pop();
  }
}
