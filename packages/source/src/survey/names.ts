import type { AnyNode, Identifier } from 'acorn';
import { intrinsicName, isDefinition, isObject } from '../../../core/src/internal.js';
import { findListed, isStandardGlobal, listedName, spelling } from '../listing.js';
import type { Analysis, Variable } from './analysis.js';
import { startsFree } from './bindings.js';
import { escapes } from './members.js';
import { PropertyReading, UNSET } from './readings.js';
import { type Frame, only, PLAINS, type Unit, type Values } from './values.js';

/** Globals that every host has. They are not the language's own, but no program means them as its variables. */
const HOST_GLOBALS = /^(console|performance|structuredClone|crypto|Promise|Proxy|Text(En|De)coder|SharedArrayBuffer)$/;
/** What bundlers call the namespace of an imported module. */
const NAMESPACE = /^(?:__vi(?:te_ssr)?_import_\d+__|\w+__WEBPACK_IMPORTED_MODULE_\d+__|import_\w+)\./;

/** A name as the program's source has it. */
export const sourceName = (text: string): string => text.replace(NAMESPACE, '');

/** The name and the present value of the listed variable that an expression stands for, if it stands for one. */
function findVariable(unit: Unit, node: AnyNode): (Variable & { readonly name: string }) | undefined {
  const { listing, scope, bindings } = unit;
  const isFree = node.type === 'ThisExpression' || startsFree(node, bindings);
  const listed = listing && isFree ? findListed(listing, node) : undefined;
  if (!listed || !scope) return undefined;
  const name = sourceName(listedName(node) ?? '');
  let n = scope.variables.findIndex(({ position }) => position === listed.position);
  if (n < 0) {
    n = scope.variables.push({ ...listed, name }) - 1;
    scope.poll();
  }
  return { name, uses: scope.uses, position: listed.position, value: scope.seen[n] };
}

export function readListed(analysis: Analysis, unit: Unit, node: AnyNode): Values | undefined {
  const variable = findVariable(unit, node);
  if (!variable) return undefined;
  const { name, value } = variable;
  if (value === UNSET) return analysis.cannotFollow(`it reads \`${name}\`, which has no value yet`);
  if (!unit.scope?.owner) analysis.mentions.add(name);
  if (isObject(value) && isDefinition(value)) analysis.definitions.add(name);
  return only(analysis.lift(value, name));
}

/** Returns whether the expression is a listed variable. */
export function assignListed(analysis: Analysis, unit: Unit, node: AnyNode, values: Values): boolean {
  const variable = findVariable(unit, node);
  if (!variable) return false;
  analysis.writes(`it assigns to the outer variable \`${variable.name}\``);
  analysis.findings.assigned.push(variable);
  escapes(analysis, values, variable.name);
  return true;
}

function readUnlisted(analysis: Analysis, { real, scope }: Unit, name: string): Values {
  if (!analysis.declared) return only(analysis.foreign(name));
  const isOwn = scope !== undefined && scope.owner === undefined;
  const where = isOwn ? `it uses \`${name}\`` : `it calls \`${real.label}\`, which uses \`${name}\``;
  // Listing it would not help, since its code cannot be read either.
  if (HOST_GLOBALS.test(name)) return analysis.cannotFollow(`${where}, a global of which each thread has its own`);
  return analysis.cannotFollow(`${where}, and no declared scope lists that`);
}

export function readName(analysis: Analysis, frame: Frame, node: Identifier): Values {
  const { unit } = frame;
  const { name } = node;
  const variable = unit.bindings.get(node);
  if (variable) return analysis.cell(unit.variables, variable);
  const owner = name === 'arguments' ? ownerOfThis(frame) : undefined;
  if (owner) return only(analysis.list({ unit, node }, analysis.union(...owner.args, owner.spread)));
  if (name === (unit.tree as { id?: Identifier }).id?.name) return only(unit.real);
  if (!isStandardGlobal(name)) return readUnlisted(analysis, unit, name);
  const [value] = analysis.observe(
    globalThis,
    name,
    () => new PropertyReading(name, globalThis, name, false, false),
  ).seen;
  if (!isObject(value)) return PLAINS;
  if (intrinsicName(value) === undefined) return analysis.cannotFollow(`it uses \`${name}\`, which has been replaced`);
  return only(analysis.lift(value, name));
}

export function assignName(analysis: Analysis, unit: Unit, node: Identifier, values: Values): void {
  const variable = unit.bindings.get(node);
  if (variable) {
    analysis.add(analysis.cell(unit.variables, variable), values);
    return;
  }
  analysis.writes(`it assigns to the outer variable \`${node.name}\``);
  readUnlisted(analysis, unit, node.name);
  analysis.cannotFollow(`it assigns to \`${node.name}\`, and no declared scope lists that`);
}

/** The frame whose `this` a frame sees; `undefined` if that lies outside the unit. */
export function ownerOfThis(frame: Frame | undefined): Frame | undefined {
  return frame?.closure.node.type === 'ArrowFunctionExpression' ? ownerOfThis(frame.closure.parent) : frame;
}

export function readThis(analysis: Analysis, frame: Frame, node?: AnyNode): Values {
  const owner = ownerOfThis(frame);
  if (!owner && !analysis.declared) analysis.mentions.add('this');
  return owner?.self ?? (node && readListed(analysis, frame.unit, node)) ?? readUnlisted(analysis, frame.unit, 'this');
}

/** Without a declared scope, notes an outer name with the members that follow it, as in `tuning.goal.x`. */
export function noteMention(analysis: Analysis, { bindings, tree }: Unit, node: AnyNode): void {
  const name = analysis.declared || node.type === 'CallExpression' ? undefined : spelling(node);
  if (!name || !startsFree(node, bindings)) return;
  const { root, text } = name;
  const isOwn = root === 'arguments' || root === (tree as { id?: Identifier }).id?.name;
  if (!isOwn && !isStandardGlobal(root) && !HOST_GLOBALS.test(root)) analysis.mentions.add(text);
}
