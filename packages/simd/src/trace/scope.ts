import type { AnyNode, Pattern, Statement } from 'acorn';
import { Refusal } from '../refusal.js';
import type { Path, Slot } from './flow.js';
import { UNDEFINED } from './values.js';

export interface Variable extends Slot {
  readonly constant: boolean;
}

/** The variables of a block, and where each kind of jump from it lands. */
export interface Scope {
  readonly parent?: Scope;
  readonly variables: Map<string, Variable>;
  readonly returns: Path[];
  readonly breaks?: Path[];
  readonly continues?: Path[];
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
    if (statement.type === 'ClassDeclaration') throw new Refusal('declares a class', statement.start);
    if (statement.type !== 'VariableDeclaration' || statement.kind === 'var') continue;
    for (const { id } of statement.declarations) {
      for (const name of namesIn(id)) variables.set(name, { constant: statement.kind !== 'let' });
    }
  }
  return { ...parent, parent, variables };
}

/** Declares every `var` of a function, those in statements that are never traced included. */
export function hoist(body: AnyNode, variables: Map<string, Variable>): void {
  const pending = [body];
  for (const node of pending) {
    if (node.type === 'FunctionDeclaration') throw new Refusal('declares a function', node.start);
    if (node.type === 'VariableDeclaration' && node.kind === 'var') {
      for (const name of node.declarations.flatMap(({ id }) => namesIn(id))) {
        if (!variables.has(name)) variables.set(name, { constant: false, initial: UNDEFINED });
      }
    }
    if (node.type === 'ExpressionStatement' || node.type === 'VariableDeclaration') continue;
    for (const child of Object.values(node).flat()) {
      if (/Statement$|Declaration$|^SwitchCase$|^CatchClause$/.test(child?.type)) pending.push(child);
    }
  }
}
