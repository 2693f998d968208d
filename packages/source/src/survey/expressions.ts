import type { AnyNode, CallExpression, MemberExpression, NewExpression, ObjectExpression } from 'acorn';
import type { Analysis } from './analysis.js';
import { call, closureOf, construct, initialise } from './calls.js';
import { contentsOf, convert, elementsOf, get, getReal, isCallable, set } from './members.js';
import { noteMention, ownerOfThis, readListed, readName, readThis } from './names.js';
import { chainOf, prototypeOf } from './outside.js';
import { ANY, type Args, type Frame, NOTHING, only, PLAINS, type Real, type Site, type Values } from './values.js';

const siteOf = ({ unit }: Frame, node: AnyNode): Site => ({ unit, node });

/** The key of a member or a property, where the text gives it. */
export function keyOf(analysis: Analysis, frame: Frame, node: AnyNode, computed: boolean): PropertyKey {
  if (node.type === 'PrivateIdentifier') return `#${node.name}`;
  if (node.type === 'Identifier' && !computed) return node.name;
  if (node.type === 'Literal') return String(node.value);
  convert(analysis, evaluate(analysis, frame, node), siteOf(frame, node));
  return ANY;
}

function argumentsOf(analysis: Analysis, frame: Frame, nodes: readonly (AnyNode | null)[]): Args {
  const values = nodes.map((node) => (node ? evaluate(analysis, frame, node) : PLAINS));
  const first = nodes.findIndex((node) => node?.type === 'SpreadElement');
  if (first < 0) return { list: values, spread: NOTHING };
  return { list: values.slice(0, first), spread: analysis.union(...values.slice(first)) };
}

/** The prototype of the object that a method is defined on, or with `ofClass` the class that its own extends. */
function superOf(analysis: Analysis, frame: Frame, ofClass: boolean): Real | undefined {
  const home = ofClass ? frame.unit.real.object : ownerOfThis(frame)?.home;
  const value = analysis.lift(home, 'super');
  const parent = value.kind === 'real' ? prototypeOf(analysis, value) : undefined;
  if (!parent) analysis.cannotFollow('it uses `super` where its class cannot be found');
  return parent;
}

function getSuper(analysis: Analysis, frame: Frame, node: MemberExpression): Values {
  const parent = superOf(analysis, frame, false);
  const key = keyOf(analysis, frame, node.property, node.computed);
  return parent ? getReal(analysis, parent, key, readThis(analysis, frame), siteOf(frame, node)) : PLAINS;
}

function evaluateCall(analysis: Analysis, frame: Frame, node: CallExpression | NewExpression): Values {
  const { unit } = frame;
  const site = siteOf(frame, node);
  const callee = node.callee.type === 'ChainExpression' ? node.callee.expression : node.callee;
  const args = argumentsOf(analysis, frame, node.arguments);
  if (node.type === 'NewExpression') return construct(analysis, evaluate(analysis, frame, callee), args, site);
  if (callee.type === 'Super') {
    const parent = superOf(analysis, frame, true);
    const self = ownerOfThis(frame)?.self;
    // Whatever the parent's constructor returns becomes `this`.
    const returned = parent && self ? initialise(analysis, parent, self, args, site) : NOTHING;
    if (self) analysis.add(self, new Set([...returned].filter(({ kind }) => kind !== 'plain')));
    return self ?? PLAINS;
  }
  // esbuild's `keepNames` wraps inner functions in this, after the scope has been declared.
  if (callee.type === 'Identifier' && callee.name === '__name' && !unit.bindings.has(callee))
    return args.list[0] ?? PLAINS;
  const listed = readListed(analysis, unit, callee);
  if (listed || callee.type !== 'MemberExpression')
    return call(analysis, listed ?? evaluate(analysis, frame, callee), PLAINS, args, site);
  if (callee.object.type === 'Super')
    return call(analysis, getSuper(analysis, frame, callee), readThis(analysis, frame), args, site);
  const receivers = evaluate(analysis, frame, callee.object);
  const key = keyOf(analysis, frame, callee.property, callee.computed);
  return analysis.gather(receivers, (receiver) => {
    const callees = get(analysis, only(receiver), key, siteOf(frame, callee));
    if (key === ANY && receiver.kind === 'real' && ![...callees].some(isCallable))
      return analysis.cannotFollow(`it calls a method of \`${receiver.label}\` that is chosen at run time`);
    return call(analysis, callees, only(receiver), args, site);
  });
}

function evaluateObject(analysis: Analysis, frame: Frame, node: ObjectExpression): Values {
  const site = siteOf(frame, node);
  const made = only(analysis.local(site, false));
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      set(analysis, made, ANY, contentsOf(analysis, evaluate(analysis, frame, property.argument), site), site);
      continue;
    }
    if (property.kind !== 'init') analysis.cannotFollow('it makes an object with a getter or a setter');
    const key = keyOf(analysis, frame, property.key, property.computed);
    set(analysis, made, key, evaluate(analysis, frame, property.value), site);
  }
  return made;
}

function operate(analysis: Analysis, frame: Frame, node: AnyNode & { operator: string }, operands: AnyNode[]): Values {
  const site = siteOf(frame, node);
  const values = operands.map((each) => (each.type === 'PrivateIdentifier' ? PLAINS : evaluate(analysis, frame, each)));
  const { operator } = node;
  if (operator === 'in') {
    get(analysis, values[1], operands[0].type === 'Literal' ? String(operands[0].value) : ANY, site);
  } else if (operator === 'instanceof') {
    get(analysis, values[1], 'prototype', site);
    const tests = new Set([...get(analysis, values[1], Symbol.hasInstance, site)].filter(isCallable));
    if ([...tests].some((test) => test.kind !== 'real' || test.object !== Function.prototype[Symbol.hasInstance]))
      analysis.cannotFollow('it uses `instanceof` with a class that has a test of its own');
    for (const value of values[0]) {
      const objects = value.kind === 'local' ? value.prototypes : [value];
      for (const each of objects) if (each.kind === 'real') Array.from(chainOf(analysis, each));
    }
  } else if (!/^(===|!==|!|typeof|void)$/.test(operator)) {
    const withNull =
      /^[!=]=$/.test(operator) && operands.some((each) => each.type === 'Literal' && each.raw === 'null');
    if (!withNull) convert(analysis, analysis.union(...values), site);
  }
  return PLAINS;
}

/** `inChain` says that the expression is the object of a member, which is noted as a whole. */
export function evaluate(analysis: Analysis, frame: Frame, node: AnyNode, inChain = false): Values {
  const { unit } = frame;
  const site = siteOf(frame, node);
  const of = (child: AnyNode): Values => evaluate(analysis, frame, child);
  analysis.step();
  const listed = readListed(analysis, unit, node);
  if (listed) return listed;
  if (!inChain && node.type !== 'SequenceExpression') noteMention(analysis, unit, node);
  switch (node.type) {
    case 'Literal':
      return PLAINS;
    case 'Identifier':
      return readName(analysis, frame, node);
    case 'ThisExpression':
      return readThis(analysis, frame, node);
    case 'MemberExpression': {
      if (node.object.type === 'Super') return getSuper(analysis, frame, node);
      const objects = evaluate(analysis, frame, node.object, !node.computed || node.property.type === 'Literal');
      return get(analysis, objects, keyOf(analysis, frame, node.property, node.computed), site);
    }
    case 'ChainExpression':
      return of(node.expression);
    case 'CallExpression':
    case 'NewExpression':
      return evaluateCall(analysis, frame, node);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression': {
      const closure = only(closureOf(unit, node, frame));
      if (node.id) analysis.assign(frame, node.id, closure);
      return closure;
    }
    case 'ObjectExpression':
      return evaluateObject(analysis, frame, node);
    case 'ArrayExpression': {
      const { list, spread } = argumentsOf(analysis, frame, node.elements);
      const array = analysis.list(site, spread);
      for (const [n, values] of list.entries()) analysis.add(analysis.cell(array.fields, String(n)), values);
      return only(array);
    }
    case 'SpreadElement':
      return elementsOf(analysis, of(node.argument), site);
    case 'TemplateLiteral':
      convert(analysis, analysis.gather(node.expressions, of), site);
      return PLAINS;
    case 'SequenceExpression':
      return node.expressions.map(of)[node.expressions.length - 1];
    case 'ConditionalExpression':
      of(node.test);
      return analysis.union(of(node.consequent), of(node.alternate));
    case 'LogicalExpression':
      return analysis.union(of(node.left), of(node.right));
    case 'BinaryExpression':
      return operate(analysis, frame, node, [node.left, node.right]);
    case 'UnaryExpression':
      if (node.operator !== 'delete') return operate(analysis, frame, node, [node.argument]);
      analysis.assign(frame, node.argument, PLAINS);
      return PLAINS;
    case 'UpdateExpression':
      convert(analysis, of(node.argument), site);
      analysis.assign(frame, node.argument, PLAINS);
      return PLAINS;
    case 'AssignmentExpression': {
      const right = of(node.right);
      const both = node.operator === '=' ? right : analysis.union(of(node.left), right);
      const isArithmetic = !/^(=|&&=|\|\|=|\?\?=)$/.test(node.operator);
      if (isArithmetic) convert(analysis, both, site);
      analysis.assign(frame, node.left, isArithmetic ? PLAINS : right);
      return isArithmetic ? PLAINS : both;
    }
    case 'YieldExpression': {
      const given = node.argument ? of(node.argument) : PLAINS;
      const yielded = node.delegate ? elementsOf(analysis, given, site) : given;
      // A generator is taken as the list of what it yields. What `next` sends back into it is not followed.
      analysis.list(siteOf(frame, frame.closure.node), yielded);
      return PLAINS;
    }
    case 'MetaProperty':
      return node.meta.name === 'new' ? PLAINS : analysis.cannotFollow('it uses `import.meta`');
    default:
      return analysis.cannotFollow(
        `it uses ${node.type
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase()
          .replace(/^/, 'a form of ')}`,
      );
  }
}
