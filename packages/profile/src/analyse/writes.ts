import type { AnyNode, Function as FunctionNode } from 'acorn';
import type { System } from '../../../core/src/index.js';
import type { Argument } from '../../../core/src/internal.js';
import { parseFunction } from '../../../source/src/index.js';

// Watching the data would not do here: a write in a branch that the recording never took is still a write, and after
// advice to use read() it would throw. So this reads the function, and whatever it does not follow counts as a write.

/** A node and its ancestors, innermost first. */
type Path = readonly AnyNode[];

function* pathsIn(node: AnyNode, ancestors: Path = []): Generator<Path> {
  const path = [node, ...ancestors];
  yield path;
  for (const [role, value] of Object.entries(node)) {
    const isLabel = (role === 'property' || role === 'key') && !(node as { computed?: boolean }).computed;
    if (isLabel) continue;
    for (const child of [value].flat()) if (typeof child?.type === 'string') yield* pathsIn(child, path);
  }
}

function isAssigned([node, parent, grandparent]: Path): boolean {
  switch (parent.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === node;
    case 'Property':
      return grandparent.type === 'ObjectPattern' && parent.value === node;
    case 'CallExpression':
      return parent.callee === node;
    default:
      return ['UpdateExpression', 'ArrayPattern', 'RestElement'].includes(parent.type);
  }
}

/** Whether a pattern takes only fields that are copied out. */
function copiesOnly(pattern: AnyNode, copied: ReadonlySet<string>): boolean {
  if (pattern.type !== 'ObjectPattern') return false;
  return pattern.properties.every(
    (each) => each.type === 'Property' && !each.computed && each.key.type === 'Identifier' && copied.has(each.key.name),
  );
}

/** Whether a mention of the reference is `ref.field`, `ref.array[n]` or `const { field } = ref`, and reads. */
function isRead(path: Path, copied: ReadonlySet<string>): boolean {
  const [node, parent, grandparent] = path;
  if (parent.type === 'VariableDeclarator') return parent.init === node && copiesOnly(parent.id, copied);
  if (parent.type !== 'MemberExpression' || parent.computed || parent.property.type !== 'Identifier') return false;
  if (copied.has(parent.property.name)) return !isAssigned(path.slice(1));
  const indexed = grandparent.type === 'MemberExpression' && grandparent.computed && grandparent.object === parent;
  return indexed && !isAssigned(path.slice(2));
}

function mayWrite(tree: FunctionNode, position: number, copied: ReadonlySet<string>): boolean {
  const { params } = tree;
  const paths = [...pathsIn(tree as AnyNode)];
  const mentions = (name: string): Path[] => paths.filter(([node]) => node.type === 'Identifier' && node.name === name);
  if (mentions('arguments').length + mentions('eval').length > 0) return true;
  if (params.slice(0, position).some(({ type }) => type === 'RestElement')) return true;
  const parameter = params[position];
  if (parameter === undefined) return false;
  if (parameter.type !== 'Identifier') return !copiesOnly(parameter, copied);
  return mentions(parameter.name).some((path) => path[0] !== parameter && !isRead(path, copied));
}

/** The arguments that a system asks to write and, by its text, never can. */
export function unwrittenArguments({ run, selection, chunked }: System): Argument[] {
  const parsed = parseFunction(run);
  if (typeof parsed === 'string') return [];
  const tree = parsed.tree as FunctionNode;
  try {
    return selection.args.filter(({ kind, writable, definition }, position) => {
      const fields = chunked && kind !== 'singleton' ? [] : definition.fields;
      const copied = fields.filter(({ type }) => type.kind !== 'array' && type.kind !== 'object');
      return writable && !mayWrite(tree, position, new Set(copied.map(({ name }) => name)));
    });
  } catch {
    // The function is too deep to read.
    return [];
  }
}
