import type { AnyNode } from 'acorn';
import { spelling } from '../listing.js';
import type { Analysis } from './analysis.js';
import { childrenOf, startsFree } from './bindings.js';
import { noteMention } from './names.js';
import type { Unit } from './values.js';

// The analysis passes over what it cannot follow, such as a class or a getter inside the function. With a declared scope
// that keeps the system on the main thread. Without one the system is split, so its text is also read as it stands.

/** The variables and members that a pattern assigns. */
function targetsIn(node: AnyNode): AnyNode[] {
  if (node.type === 'AssignmentPattern') return targetsIn(node.left);
  if (node.type === 'Property') return targetsIn(node.value);
  const isPattern = /^(ArrayPattern|ObjectPattern|RestElement|ChainExpression)$/.test(node.type);
  return isPattern ? childrenOf(node).flatMap(targetsIn) : [node];
}

function targetsOf(node: AnyNode): AnyNode[] {
  if (node.type === 'AssignmentExpression' || node.type === 'ForInStatement' || node.type === 'ForOfStatement')
    return targetsIn(node.left);
  const assigns = node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete');
  return assigns ? targetsIn(node.argument) : [];
}

function labelOf(node: AnyNode): string {
  if (node.type === 'CallExpression') return `${labelOf(node.callee)}(…)`;
  if (node.type === 'SequenceExpression') return labelOf(node.expressions[node.expressions.length - 1]);
  if (node.type !== 'MemberExpression') return spelling(node)?.text ?? '';
  return labelOf(node.object) + (node.computed ? '[…]' : `.${(node.property as { name: string }).name}`);
}

/** Notes every assignment that starts from an outer name, and every outer name that the analysis has not met. */
export function sweep(analysis: Analysis, unit: Unit): void {
  const met = new Set([...analysis.mentions].map((text) => text.split(/[.(]/)[0]));
  // esbuild's `keepNames` puts this around inner functions.
  met.add('__name');
  const pending = [unit.tree];
  for (const node of pending) {
    for (const target of targetsOf(node)) {
      const name = startsFree(target, unit.bindings) ? `\`${labelOf(target)}\`` : undefined;
      if (name === undefined || /^`arguments\b/.test(name)) continue;
      const what = target.type === 'Identifier' ? `the outer variable ${name}` : `${name}, which is outside it`;
      analysis.writes(`it assigns to ${what}`);
    }
    if (node.type === 'Identifier' && !met.has(node.name)) noteMention(analysis, unit, node);
    for (const child of childrenOf(node)) pending.push(child);
  }
}
