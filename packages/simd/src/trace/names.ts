import type { AnyNode } from 'acorn';
import { findListed, isStandardGlobal, spelling } from '../../../source/src/index.js';
import { CURES, Refusal } from '../refusal.js';
import { findVariable, type Scope } from './scope.js';
import type { Tracer } from './tracer.js';
import { constantValue, UNDEFINED, type Value } from './values.js';

/** The outer variable that an expression stands for as a whole, as a bundler's `module.name` does. */
export function listedValue({ outside }: Tracer, scope: Scope, node: AnyNode): Value | undefined {
  const name = spelling(node);
  if (!name || findVariable(scope, name.root) || !scope.source.parsed) return undefined;
  const declared = outside.declared(scope.source);
  const listed = declared && findListed(declared.listing, node);
  return listed && outside.listed(declared, listed, name.text);
}

function captures({ outside }: Tracer, { source }: Scope, name: string): Refusal {
  const reason = `captures \`${name}\``;
  if (/^cov_/.test(name)) return new Refusal(reason, "A coverage tool has rewritten it. V8's own coverage does not.");
  if (name in globalThis && !isStandardGlobal(name)) return new Refusal(reason, CURES.separate);
  if (!outside.declared(source)) return new Refusal(reason, source.reading ? CURES.declareHelper : CURES.declare);
  return new Refusal(`${reason}, which its scope does not list`, 'Import or declare it, and list it in that scope.');
}

function free(tracer: Tracer, scope: Scope, node: AnyNode & { name: string }): Value {
  const { graph, flow, outside } = tracer;
  const { name } = node;
  const { source } = scope;
  const listed = listedValue(tracer, scope, node);
  if (listed) return listed;
  const tree = source.parsed?.tree;
  if (source.reading && tree?.id?.name === name) return outside.valueOf(source.reading);
  if (name === 'undefined') return UNDEFINED;
  if (name === 'NaN' || name === 'Infinity') return constantValue(graph, Number(name));
  const vouched = outside.isDeclared || !source.parsed;
  if (vouched ? !isStandardGlobal(name) : name !== 'Math') throw captures(tracer, scope, name);
  if (!vouched && tracer.strategy.defersMath) tracer.giveUpRows();
  if (!vouched) tracer.mathUses.push(flow.condition);
  return outside.standard(Reflect.get(globalThis, name), name);
}

export function identifier(tracer: Tracer, scope: Scope, node: AnyNode & { name: string }): Value {
  const variable = findVariable(scope, node.name);
  if (!variable) return free(tracer, scope, node);
  const value = tracer.flow.get(variable);
  if (!value) throw new Refusal(`uses \`${node.name}\` before its declaration`, CURES.mistake);
  return tracer.flow.resolve(value);
}

/** `this`. An arrow from outside has the one that its scope lists. */
export function thisValue({ flow, outside }: Tracer, { call, source }: Scope): Value {
  // Outside strict code, a call without an object has the global one.
  if (call && call.receiver.kind !== 'undefined') return flow.resolve(call.receiver);
  if (call) throw new Refusal('uses `this`', 'Call it on its object, from an arrow such as `(p) => game.step(p)`.');
  const declared = outside.declared(source);
  const listed = declared?.listing.get('this');
  if (declared && listed) return outside.listed(declared, listed, 'this');
  const declare = source.reading ? CURES.declareHelper : CURES.declare;
  throw new Refusal('uses `this`', declared ? 'List it in that scope.' : declare);
}

/** The name that a chain of members starts from, if it is an outer variable whose value cannot be had. */
export function undeclaredRoot(tracer: Tracer, scope: Scope, node: AnyNode): string | undefined {
  if (node.type === 'MemberExpression') return undeclaredRoot(tracer, scope, node.object);
  const isFree = node.type === 'Identifier' && !findVariable(scope, node.name);
  return isFree && !tracer.outside.declared(scope.source) ? node.name : undefined;
}
