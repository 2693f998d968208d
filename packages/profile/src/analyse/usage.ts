import type { AnyNode, Function as FunctionNode } from 'acorn';
import type { System } from '../../../core/src/index.js';
import { parseFunction } from '../../../source/src/index.js';

// Watching the data would not do here: a write in a branch that the recording never took is still a write, and after
// advice to use read() it would throw. So this reads the function, and whatever it does not follow counts as a write, and
// as a use of every field.

/** What a system does with one component. */
export interface Usage {
  readonly asksToWrite: boolean;
  readonly mayWrite: boolean;
  /** The fields that it reads or writes, or undefined if its text does not tell. */
  readonly fields: readonly string[] | undefined;
}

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
  return fieldsTaken(pattern)?.every((field) => copied.has(field)) ?? false;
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

/** The fields that a pattern takes, if it names them all. */
function fieldsTaken(pattern: AnyNode): string[] | undefined {
  if (pattern.type !== 'ObjectPattern') return undefined;
  return joined(
    pattern.properties.map((each) =>
      each.type === 'Property' && !each.computed && each.key.type === 'Identifier' ? [each.key.name] : undefined,
    ),
  );
}

/** The fields that a mention of the reference names, as in `ref.field` or `const { field } = ref`. */
function fieldsNamed([node, parent]: Path): string[] | undefined {
  if (parent.type === 'VariableDeclarator') return parent.init === node ? fieldsTaken(parent.id) : undefined;
  if (parent.type !== 'MemberExpression' || parent.computed || parent.property.type !== 'Identifier') return undefined;
  return [parent.property.name];
}

function joined(lists: readonly Usage['fields'][]): string[] | undefined {
  return lists.includes(undefined) ? undefined : lists.flatMap((list) => list ?? []);
}

type ParameterUsage = Omit<Usage, 'asksToWrite'>;

const UNKNOWN: ParameterUsage = { mayWrite: true, fields: undefined };

/** Every path in the function, its own first, or none if it cannot be read. */
function pathsOf(run: System['run']): Path[] {
  const parsed = parseFunction(run);
  try {
    return typeof parsed === 'string' ? [] : [...pathsIn(parsed.tree as AnyNode)];
  } catch {
    // The function is too deep to read.
    return [];
  }
}

function parameterUsage(paths: readonly Path[], position: number, copied: ReadonlySet<string>): ParameterUsage {
  const mentions = (name: string): Path[] => paths.filter(([node]) => node.type === 'Identifier' && node.name === name);
  if (paths.length === 0 || mentions('arguments').length + mentions('eval').length > 0) return UNKNOWN;
  const { params } = paths[0][0] as FunctionNode;
  if (params.slice(0, position).some(({ type }) => type === 'RestElement')) return UNKNOWN;
  const parameter = params[position];
  if (parameter === undefined) return { mayWrite: false, fields: [] };
  if (parameter.type !== 'Identifier')
    return { mayWrite: !copiesOnly(parameter, copied), fields: fieldsTaken(parameter) };
  const uses = mentions(parameter.name).filter(([node]) => node !== parameter);
  return { mayWrite: uses.some((path) => !isRead(path, copied)), fields: joined(uses.map(fieldsNamed)) };
}

/** What a system does with each component whose data it can reach, by the component's name. */
export function usageOf({ run, selection: { args, added, changed }, chunked }: System): Map<string, Usage> {
  const paths = pathsOf(run);
  const usage = new Map<string, Usage>();
  for (const [position, { kind, writable, definition, reach }] of args.entries()) {
    if (reach || kind === 'lookup') continue;
    const fields = chunked && kind !== 'singleton' ? [] : definition.fields;
    const copied = fields.filter(({ type }) => type.kind !== 'array' && type.kind !== 'object');
    const used = parameterUsage(paths, position, new Set(copied.map(({ name }) => name)));
    usage.set(definition.name, { asksToWrite: writable, mayWrite: writable && used.mayWrite, fields: used.fields });
  }
  const reached = args.flatMap(({ kind, definition, reach }) => reach?.reads ?? (kind === 'lookup' ? definition : []));
  for (const { name } of [...reached, ...added, ...changed])
    usage.set(name, { asksToWrite: false, mayWrite: false, ...usage.get(name), fields: undefined });
  return usage;
}
