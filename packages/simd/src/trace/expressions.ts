import type * as Syntax from 'acorn';
import { Refusal } from '../refusal.js';
import { callMath } from './math.js';
import { type Key, readMember, toKey, writeMember } from './members.js';
import { binary, unary } from './operators.js';
import { findVariable, type Scope } from './scope.js';
import { type Tracer, unsupported } from './tracer.js';
import {
  booleanValue,
  conditionFrom,
  describe,
  isNullish,
  numberValue,
  toCondition,
  toNumber,
  UNDEFINED,
  type Value,
} from './values.js';

/** The left side of an assignment, with its object and key already evaluated. */
interface Target {
  get(): Value;
  set(value: Value): void;
}

const captures = (name: string): Refusal => new Refusal(`captures \`${name}\``);

function literal({ graph }: Tracer, value: unknown): Value {
  if (typeof value === 'number') return numberValue(graph.constant(value));
  if (typeof value === 'boolean') return booleanValue(value ? graph.always : graph.never);
  if (typeof value === 'string') return { kind: 'string', node: graph.constant(0), names: [value] };
  if (value === null) return { kind: 'null' };
  throw new Refusal(`uses a ${typeof value === 'bigint' ? 'bigint' : 'regular expression'}`);
}

function identifier(tracer: Tracer, scope: Scope, name: string): Value {
  const { flow } = tracer;
  const variable = findVariable(scope, name);
  if (variable) {
    const value = flow.get(variable);
    if (!value) throw new Refusal(`uses \`${name}\` before its declaration`);
    return flow.resolve(value);
  }
  if (name === 'undefined') return UNDEFINED;
  if (name === 'NaN' || name === 'Infinity') return literal(tracer, Number(name));
  if (name !== 'Math') throw captures(name);
  if (tracer.defersMath) flow.defer();
  tracer.mathUses.push(flow.path.live);
  return { kind: name };
}

function keyOf(tracer: Tracer, scope: Scope, key: Syntax.AnyNode, computed: boolean): Key {
  return !computed && key.type === 'Identifier' ? key.name : toKey(evaluate(tracer, scope, key));
}

function targetOf(tracer: Tracer, scope: Scope, node: Syntax.AnyNode): Target {
  if (node.type === 'MemberExpression') {
    const object = evaluate(tracer, scope, node.object);
    const key = keyOf(tracer, scope, node.property, node.computed);
    return { get: () => readMember(tracer, object, key), set: (value) => writeMember(tracer, object, key, value) };
  }
  if (node.type !== 'Identifier') throw unsupported(node);
  const variable = findVariable(scope, node.name);
  if (!variable) throw captures(node.name);
  const get = (): Value => identifier(tracer, scope, node.name);
  const set = (value: Value): void => {
    if (variable.constant) throw new Refusal(`assigns the constant \`${node.name}\``);
    get();
    tracer.flow.set(variable, value);
  };
  return { get, set };
}

/** Gives a value to the variables of a pattern that declares them, or to the targets of one that assigns. */
export function bind(
  tracer: Tracer,
  scope: Scope,
  pattern: Syntax.Pattern,
  read: () => Value,
  declares: boolean,
): void {
  const { graph, flow } = tracer;
  tracer.visit(pattern, () => {
    if (pattern.type === 'AssignmentPattern') {
      const readOrDefault = (): Value => {
        const value = read();
        const missing = conditionFrom(graph, value, ({ kind }) => kind === 'undefined');
        return flow.branch(
          missing,
          () => evaluate(tracer, scope, pattern.right),
          () => flow.resolve(value),
        );
      };
      bind(tracer, scope, pattern.left, readOrDefault, declares);
    } else if (pattern.type === 'ObjectPattern') {
      const object = read();
      if (pattern.properties.length === 0) throw new Refusal('uses an empty pattern');
      for (const entry of pattern.properties) {
        if (entry.type !== 'Property') throw unsupported(entry);
        const key = keyOf(tracer, scope, entry.key, entry.computed);
        bind(tracer, scope, entry.value, () => readMember(tracer, object, key), declares);
      }
    } else if (pattern.type === 'ArrayPattern') {
      const array = read();
      if (array.kind !== 'array') throw unsupported(pattern);
      pattern.elements.forEach((element, index) => {
        if (element) bind(tracer, scope, element, () => readMember(tracer, array, index), declares);
      });
    } else {
      const variable = declares && pattern.type === 'Identifier' && findVariable(scope, pattern.name);
      if (variable) flow.set(variable, read());
      else targetOf(tracer, scope, pattern).set(read());
    }
  });
}

/** `&&`, `||` and `??`, which evaluate their right side only for some rows. */
function logical({ graph, flow }: Tracer, operator: string, left: Value, right: () => Value): Value {
  const kept = (): Value => flow.resolve(left);
  if (operator === '??') return flow.branch(conditionFrom(graph, left, isNullish), right, kept);
  const truthy = toCondition(graph, left);
  return operator === '&&' ? flow.branch(truthy, right, kept) : flow.branch(truthy, kept, right);
}

function assignment(tracer: Tracer, scope: Scope, { left, operator, right }: Syntax.AssignmentExpression): Value {
  if (left.type === 'ArrayPattern' && right.type === 'ArrayExpression') {
    // The swap `[a, b] = [b, a]`. Its array is not kept, so its value is one that nothing can be done with.
    const values = right.elements.map((element) => (element ? evaluate(tracer, scope, element) : UNDEFINED));
    left.elements.forEach((element, index) => {
      if (element) bind(tracer, scope, element, () => values[index] ?? UNDEFINED, false);
    });
    return { kind: 'list' };
  }
  if (left.type === 'ArrayPattern' || left.type === 'ObjectPattern') {
    const value = evaluate(tracer, scope, right);
    bind(tracer, scope, left, () => value, false);
    return value;
  }
  const target = targetOf(tracer, scope, left);
  const assign = (value: Value): Value => {
    target.set(value);
    return value;
  };
  const operand = (): Value => evaluate(tracer, scope, right);
  const combining = operator.slice(0, -1);
  if (combining === '') return assign(operand());
  if (/^(&&|\|\||\?\?)$/.test(combining)) return logical(tracer, combining, target.get(), () => assign(operand()));
  return assign(binary(tracer.graph, combining, target.get(), operand(), tracer.flow.path.live));
}

function update(tracer: Tracer, scope: Scope, node: Syntax.UpdateExpression): Value {
  const target = targetOf(tracer, scope, node.argument);
  const before = toNumber(tracer.graph, target.get());
  const after = tracer.graph.apply(node.operator === '++' ? 'add' : 'sub', before, 1);
  target.set(numberValue(after));
  return numberValue(node.prefix ? after : before);
}

function call(tracer: Tracer, scope: Scope, node: Syntax.CallExpression): Value {
  const { graph, flow } = tracer;
  return flow.split(evaluate(tracer, scope, node.callee), (callee) => {
    // The arguments are JavaScript's to evaluate, so they may be anything.
    if (callee.kind === 'structural') return flow.defer();
    if (callee.kind !== 'function' && callee.kind !== 'random') throw new Refusal(`calls ${describe(callee)}`);
    const args = node.arguments.map((arg) => toNumber(graph, evaluate(tracer, scope, arg)));
    if (callee.kind !== 'function') return numberValue(tracer.row.random());
    const result = callMath(graph, callee.name, args, flow.path.live);
    if (!result.uniform && !tracer.calls.has(callee.name)) tracer.calls.set(callee.name, node.start);
    return numberValue(result);
  });
}

/** Evaluates the start of an optional chain, and `rest` for the rows that no `?.` has stopped. */
function chain(tracer: Tracer, scope: Scope, node: Syntax.AnyNode, rest: (value: Value) => Value): Value {
  if (node.type === 'CallExpression') throw new Refusal('calls a function in an optional chain');
  if (node.type !== 'MemberExpression') return rest(evaluate(tracer, scope, node));
  const link = (object: Value): Value => {
    const stops = conditionFrom(tracer.graph, object, (value) => node.optional && isNullish(value));
    const onward = (): Value => rest(readMember(tracer, object, keyOf(tracer, scope, node.property, node.computed)));
    return tracer.flow.branch(stops, () => UNDEFINED, onward);
  };
  return tracer.visit(node, () => chain(tracer, scope, node.object, link));
}

export function evaluate(tracer: Tracer, scope: Scope, node: Syntax.AnyNode): Value {
  const { graph, flow } = tracer;
  const part = (child: Syntax.AnyNode): Value => evaluate(tracer, scope, child);
  return tracer.visit(node, () => {
    switch (node.type) {
      case 'Literal':
        return literal(tracer, node.regex ?? node.value);
      case 'TemplateLiteral':
        if (node.expressions.length > 0) throw unsupported(node);
        return literal(tracer, node.quasis[0].value.cooked);
      case 'Identifier':
        return identifier(tracer, scope, node.name);
      case 'MemberExpression':
        return readMember(tracer, part(node.object), keyOf(tracer, scope, node.property, node.computed));
      case 'ChainExpression':
        return chain(tracer, scope, node.expression, (value) => value);
      case 'UnaryExpression':
        return unary(graph, node.operator, part(node.argument));
      case 'BinaryExpression':
        return binary(graph, node.operator, part(node.left), part(node.right), flow.path.live);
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
      case 'CallExpression':
        return call(tracer, scope, node);
      case 'ThisExpression':
        throw new Refusal('uses `this`');
      default:
        throw unsupported(node);
    }
  });
}
