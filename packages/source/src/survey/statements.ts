import type { AnyNode, Function as FunctionNode } from 'acorn';
import { MARK } from '../../../core/src/internal.js';
import type { Analysis } from './analysis.js';
import { childrenOf } from './bindings.js';
import { closureOf } from './calls.js';
import { evaluate, keyOf } from './expressions.js';
import { contentsOf, elementsOf, get, set } from './members.js';
import { assignListed, assignName } from './names.js';
import { type Frame, only, PLAINS, type Values } from './values.js';

/** Gives values to a variable, a member or a pattern. */
export function assign(analysis: Analysis, frame: Frame, node: AnyNode, values: Values): void {
  const { unit } = frame;
  const site = { unit, node };
  if (assignListed(analysis, unit, node, values)) return;
  if (node.type === 'Identifier') {
    assignName(analysis, unit, node, values);
  } else if (node.type === 'MemberExpression') {
    const objects = evaluate(analysis, frame, node.object);
    set(analysis, objects, keyOf(analysis, frame, node.property, node.computed), values, site);
  } else if (node.type === 'ChainExpression') {
    assign(analysis, frame, node.expression, values);
  } else if (node.type === 'AssignmentPattern') {
    assign(analysis, frame, node.left, analysis.union(values, evaluate(analysis, frame, node.right)));
  } else if (node.type === 'RestElement') {
    assign(analysis, frame, node.argument, only(analysis.list(site, values)));
  } else if (node.type === 'VariableDeclaration') {
    assign(analysis, frame, node.declarations[0].id, values);
  } else if (node.type === 'ObjectPattern') {
    for (const each of node.properties) {
      if (each.type === 'RestElement') assign(analysis, frame, each, contentsOf(analysis, values, site));
      else
        assign(
          analysis,
          frame,
          each.value,
          get(analysis, values, keyOf(analysis, frame, each.key, each.computed), site),
        );
    }
  } else if (node.type === 'ArrayPattern') {
    const elements = elementsOf(analysis, values, site);
    for (const each of node.elements) if (each) assign(analysis, frame, each, elements);
  } else {
    evaluate(analysis, frame, node);
  }
}

/** Whether a statement is the one by which a declared function gives its scope, which no ordinary call reaches. */
function givesScope(node: AnyNode): boolean {
  const asks = (test: AnyNode): boolean =>
    test.type === 'MetaProperty' || (test.type === 'LogicalExpression' && test.operator === '&&' && asks(test.left));
  const mentionsMark = (each: AnyNode): boolean =>
    (each.type === 'MemberExpression' && (each.property as { name?: string }).name === MARK) ||
    childrenOf(each).some(mentionsMark);
  return node.type === 'IfStatement' && !node.alternate && asks(node.test) && mentionsMark(node.test);
}

function execute(analysis: Analysis, frame: Frame, node: AnyNode): void {
  const site = { unit: frame.unit, node };
  const of = (child: AnyNode | null | undefined): Values => (child ? evaluate(analysis, frame, child) : PLAINS);
  if (node.type === 'VariableDeclarator') {
    assign(analysis, frame, node.id, of(node.init));
  } else if (node.type === 'FunctionDeclaration') {
    assign(analysis, frame, node.id as AnyNode, only(closureOf(frame.unit, node, frame)));
  } else if (node.type === 'ReturnStatement') {
    analysis.add(frame.result, of(node.argument));
  } else if (node.type === 'ThrowStatement') {
    analysis.add(analysis.thrown, of(node.argument));
  } else if (node.type === 'CatchClause') {
    if (node.param) assign(analysis, frame, node.param, analysis.union(PLAINS, analysis.thrown));
    execute(analysis, frame, node.body);
  } else if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') {
    const taken = (node.type === 'ForOfStatement' ? elementsOf : contentsOf)(analysis, of(node.right), site);
    assign(analysis, frame, node.left, node.type === 'ForOfStatement' ? taken : PLAINS);
    execute(analysis, frame, node.body);
  } else if (node.type === 'WithStatement' || (node.type === 'VariableDeclaration' && node.kind.includes('using'))) {
    analysis.cannotFollow('it has a `with` or `using` statement');
  } else if (/Statement$|^(VariableDeclaration|SwitchCase)$/.test(node.type)) {
    if (!givesScope(node)) for (const child of childrenOf(node)) execute(analysis, frame, child);
  } else {
    of(node);
  }
}

/** Goes once through a function, or through a class's fields, with all that it has been passed so far. */
export function visit(analysis: Analysis, frame: Frame): void {
  const { closure, unit, args, spread, self } = frame;
  const { node } = closure;
  const site = { unit, node };
  if (node.type === 'ClassExpression') {
    for (const field of node.body.body) {
      if (field.type !== 'PropertyDefinition' || field.static) continue;
      const key = keyOf(analysis, frame, field.key, field.computed);
      const values = field.value ? evaluate(analysis, frame, field.value) : PLAINS;
      for (const each of self) if (each.kind === 'local') analysis.add(analysis.cell(each.fields, key), values);
    }
    return;
  }
  const { params, body, async, generator } = node as FunctionNode;
  if (async) analysis.cannotFollow('it calls an async function');
  for (const [n, param] of params.entries()) {
    const given = param.type === 'RestElement' ? args.slice(n) : [args[n] ?? PLAINS];
    assign(analysis, frame, param, analysis.union(...given, spread));
  }
  if (generator) analysis.add(frame.result, only(analysis.list(site, PLAINS)));
  if (body.type === 'BlockStatement') execute(analysis, frame, body);
  else analysis.add(frame.result, evaluate(analysis, frame, body));
}
