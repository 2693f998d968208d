import type { AnyNode, Pattern, Statement } from 'acorn';
import type { Parsed } from '../../../source/src/index.js';
import type { Reading } from '../outer/readings.js';
import type { Path, Slot } from './flow.js';
import type { Value } from './values.js';

export interface Variable extends Slot {
  readonly constant: boolean;
}

/** A function whose own text was parsed: the system's, a helper or a class. Functions inside it share it. */
export interface Source {
  /** Absent for the compiler's stand-ins for built-in methods, whose constructs take the place of their call. */
  readonly parsed: Parsed | undefined;
  /** Absent for the system's own function. */
  readonly reading: Reading | undefined;
}

/** One call of a function that is no arrow. */
export interface Call {
  readonly receiver: Value;
  readonly args: readonly Value[];
  /** In a constructor: `new.target`, and what `super(...)` does. */
  readonly construction?: { readonly target: Value; callParent(args: readonly Value[]): void };
}

/** The variables of a block, and where each kind of jump from it lands. */
export interface Scope {
  readonly parent?: Scope;
  readonly variables: Map<string, Variable>;
  readonly source: Source;
  /** Absent in an arrow from outside, whose `this` cannot be known. */
  readonly call: Call | undefined;
  /** Where a jump lands, by 'return', 'break' or 'continue', and by those two with a label after a space. */
  readonly exits: ReadonlyMap<string, Path[]>;
  readonly result: Slot;
}

/** The tables of variables that a closure can still reach after their block has ended. */
export const captured: WeakSet<Scope['variables']> = new WeakSet();

export function capture(scope: Scope | undefined): void {
  for (let outer = scope; outer && !captured.has(outer.variables); outer = outer.parent) captured.add(outer.variables);
}

export function withExits(scope: Scope, names: readonly string[], paths: Path[]): Scope {
  return { ...scope, exits: new Map([...scope.exits, ...names.map((name): [string, Path[]] => [name, paths])]) };
}

export function findVariable(scope: Scope | undefined, name: string): Variable | undefined {
  return scope && (scope.variables.get(name) ?? findVariable(scope.parent, name));
}

/** The names that a pattern binds. */
export function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((entry) => namesIn(entry.type === 'Property' ? entry.value : entry));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}

/** The scope of a list of statements. Its variables hide outer ones from the start, before they have a value. */
export function blockScope(parent: Scope, statements: readonly Statement[]): Scope {
  const variables = new Map<string, Variable>();
  for (const statement of statements) {
    if (statement.type === 'ClassDeclaration' || statement.type === 'FunctionDeclaration')
      variables.set(statement.id.name, { constant: false });
    if (statement.type !== 'VariableDeclaration' || statement.kind === 'var') continue;
    for (const { id } of statement.declarations) {
      for (const name of namesIn(id)) variables.set(name, { constant: statement.kind !== 'let' });
    }
  }
  return { ...parent, parent, variables };
}

const hoisted = new WeakMap<AnyNode, string[]>();

function varsOf(body: AnyNode): string[] {
  const names: string[] = [];
  const pending = [body];
  for (const node of pending) {
    if (node.type === 'VariableDeclaration' && node.kind === 'var')
      names.push(...node.declarations.flatMap(({ id }) => namesIn(id)));
    if (/^(ExpressionStatement|(Variable|Function|Class)Declaration)$/.test(node.type)) continue;
    for (const child of Object.values(node).flat()) {
      if (/Statement$|Declaration$|^SwitchCase$|^CatchClause$/.test(child?.type)) pending.push(child);
    }
  }
  return names;
}

/** The names of every `var` of a function, those in statements that are never traced included. */
export function hoist(body: AnyNode): string[] {
  const names = hoisted.get(body) ?? varsOf(body);
  hoisted.set(body, names);
  return names;
}
