import type * as Syntax from 'acorn';
import { Refusal } from '../refusal.js';
import { construct, superMember } from './classes.js';
import { isCommand } from './commands.js';
import { closure, listOf, objectLiteral } from './literals.js';
import { newArray } from './locals.js';
import { readMember } from './members.js';
import { identifier, listedValue, thisValue } from './names.js';
import { binary, unary } from './operators.js';
import { bind, keyOf, targetOf } from './patterns.js';
import { findVariable, type Scope } from './scope.js';
import { type Tracer, unsupported } from './tracer.js';
import {
  conditionFrom,
  constantValue,
  isNullish,
  numberValue,
  toCondition,
  toNumber,
  UNDEFINED,
  type Value,
} from './values.js';

/** Takes the value of a link of a chain, and the object that it was a member of. */
type Onward = (value: Value, receiver: Value) => Value;

/** `&&`, `||` and `??`, which evaluate their right side only for some rows. */
function logical({ graph, flow }: Tracer, operator: string, left: Value, right: () => Value): Value {
  const kept = (): Value => flow.resolve(left);
  if (operator === '??') return flow.branch(conditionFrom(graph, left, isNullish), right, kept);
  const truthy = toCondition(graph, left);
  return operator === '&&' ? flow.branch(truthy, right, kept) : flow.branch(truthy, kept, right);
}

function assignment(tracer: Tracer, scope: Scope, { left, operator, right }: Syntax.AssignmentExpression): Value {
  const operand = (): Value => tracer.evaluate(scope, right);
  if (left.type === 'ArrayPattern' || left.type === 'ObjectPattern') {
    const value = operand();
    bind(tracer, scope, left, () => value, false);
    return value;
  }
  const combining = operator.slice(0, -1);
  const target = targetOf(tracer, scope, left, combining !== '');
  const assign = (value: Value): Value => {
    target.set(value);
    return value;
  };
  if (combining === '') return assign(operand());
  if (/^(&&|\|\||\?\?)$/.test(combining)) return logical(tracer, combining, target.get(), () => assign(operand()));
  return assign(binary(tracer, combining, target.get(), operand()));
}

function update(tracer: Tracer, scope: Scope, node: Syntax.UpdateExpression): Value {
  const target = targetOf(tracer, scope, node.argument, true);
  const before = toNumber(tracer.graph, target.get());
  const after = tracer.graph.apply(node.operator === '++' ? 'add' : 'sub', before, 1);
  target.set(numberValue(after));
  return numberValue(node.prefix ? after : before);
}

/** esbuild's `keepNames` wraps inner functions in `__name(fn, 'name')`, which returns the function. */
function keptName(scope: Scope, { callee, arguments: args }: Syntax.CallExpression): Syntax.AnyNode | undefined {
  const isWrapper = callee.type === 'Identifier' && callee.name === '__name' && !findVariable(scope, callee.name);
  return isWrapper && args.length === 2 && args[1].type === 'Literal' ? args[0] : undefined;
}

/** Evaluates a chain of members and calls, and goes on for the rows that no `?.` has stopped. */
function chain(tracer: Tracer, scope: Scope, node: Syntax.AnyNode, onward: Onward): Value {
  const { graph, flow } = tracer;
  if (node.type !== 'MemberExpression' && node.type !== 'CallExpression')
    return onward(tracer.evaluate(scope, node), UNDEFINED);
  const step = (read: () => Value): Value => tracer.visit(scope, node, read);
  const unlessStopped = (value: Value, rest: () => Value): Value =>
    node.optional ? flow.branch(conditionFrom(graph, value, isNullish), () => UNDEFINED, rest) : rest();

  let listed: Value | undefined;
  const refused = step(() => {
    listed = listedValue(tracer, scope, node);
    return UNDEFINED;
  });
  if (listed || refused !== UNDEFINED) return onward(listed ?? refused, UNDEFINED);
  if (node.type === 'MemberExpression') {
    const key = () => keyOf(tracer, scope, node.property, node.computed);
    if (node.object.type === 'Super')
      return onward(
        step(() => superMember(tracer, scope, key())),
        scope.call?.receiver ?? UNDEFINED,
      );
    return chain(tracer, scope, node.object, (object) =>
      unlessStopped(object, () =>
        onward(
          step(() => readMember(tracer, object, key())),
          object,
        ),
      ),
    );
  }
  const args = (): Value[] => listOf(tracer, scope, node.arguments);
  const named = keptName(scope, node);
  if (named) return onward(tracer.evaluate(scope, named), UNDEFINED);
  if (node.callee.type === 'Super') {
    scope.call?.construction?.callParent(args());
    return onward(scope.call?.receiver ?? UNDEFINED, UNDEFINED);
  }
  return chain(tracer, scope, node.callee, (callee, receiver) => {
    // The arguments of a command that is left to JavaScript may be anything.
    const isLeft = tracer.strategy.defersCommands && callee.kind === 'method' && isCommand(callee.name);
    const result = (): Value => (isLeft ? tracer.giveUpRows() : tracer.call(callee, receiver, args()));
    return unlessStopped(callee, () => onward(step(result), UNDEFINED));
  });
}

function template(tracer: Tracer, scope: Scope, { quasis, expressions }: Syntax.TemplateLiteral): Value {
  const text = (n: number): Value => constantValue(tracer.graph, quasis[n].value.cooked);
  return expressions.reduce(
    (sofar, part, n) => binary(tracer, '+', binary(tracer, '+', sofar, tracer.evaluate(scope, part)), text(n + 1)),
    text(0),
  );
}

function nameOrArguments(tracer: Tracer, scope: Scope, node: Syntax.Identifier): Value {
  const isArguments = node.name === 'arguments' && scope.call && !findVariable(scope, node.name);
  return isArguments ? newArray(tracer, scope.call.args) : identifier(tracer, scope, node);
}

export function evaluate(tracer: Tracer, scope: Scope, node: Syntax.AnyNode): Value {
  const { graph, flow } = tracer;
  const part = (child: Syntax.AnyNode): Value => tracer.evaluate(scope, child);
  switch (node.type) {
    case 'Literal':
      // A stand-in for a built-in function, which has no text of the user's, gives up in this way.
      if (node.regex && !scope.source.parsed)
        throw new Refusal('calls a method with a start, or on an array that may have holes', 'Write a `for` loop.');
      return constantValue(graph, node.regex ?? node.value);
    case 'TemplateLiteral':
      return template(tracer, scope, node);
    case 'Identifier':
      return nameOrArguments(tracer, scope, node);
    case 'MemberExpression':
    case 'CallExpression':
      return chain(tracer, scope, node, (value) => value);
    case 'ChainExpression':
      return chain(tracer, scope, node.expression, (value) => value);
    case 'NewExpression':
      return construct(tracer, part(node.callee), listOf(tracer, scope, node.arguments));
    case 'ObjectExpression':
      return objectLiteral(tracer, scope, node);
    case 'ArrayExpression':
      return newArray(tracer, listOf(tracer, scope, node.elements));
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return closure(scope, node);
    case 'UnaryExpression':
      return unary(graph, node.operator, part(node.argument));
    case 'BinaryExpression':
      return binary(tracer, node.operator, part(node.left), part(node.right));
    case 'LogicalExpression':
      return logical(tracer, node.operator, part(node.left), () => part(node.right));
    case 'ConditionalExpression':
      return flow.branch(
        toCondition(graph, part(node.test)),
        () => part(node.consequent),
        () => part(node.alternate),
      );
    case 'SequenceExpression':
      return node.expressions.map(part).pop() as Value;
    case 'AssignmentExpression':
      return assignment(tracer, scope, node);
    case 'UpdateExpression':
      return update(tracer, scope, node);
    case 'ThisExpression':
      return thisValue(tracer, scope);
    case 'MetaProperty':
      if (node.meta.name !== 'new' || !scope.call)
        throw new Refusal(`uses \`${node.meta.name}.${node.property.name}\``);
      return scope.call.construction?.target ?? UNDEFINED;
    default:
      throw unsupported(node);
  }
}
