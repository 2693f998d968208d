import type { AnyNode, ClassExpression } from 'acorn';
import { helper } from '../../../core/src/index.js';
import { scopeOf, type Uses } from '../../../core/src/internal.js';
import { isRecorder, listingOf } from '../listing.js';
import { isNative, parseFunction } from '../parse.js';
import type { Analysis } from './analysis.js';
import { bindingsOf } from './bindings.js';
import { get } from './members.js';
import { callForeign, callMethod, callNative } from './natives.js';
import { prototypeOf } from './outside.js';
import { ScopeReading } from './readings.js';
import {
  type Args,
  type Closure,
  type Frame,
  NOTHING,
  only,
  PLAINS,
  type Real,
  type Site,
  type Unit,
  type Values,
} from './values.js';

/** Parses a real function. `own` holds the declared scope if it is the system's own function. */
export function unitOf(analysis: Analysis, real: Real, own?: { readonly uses: Uses | undefined }): Unit | undefined {
  const { object, label, home } = real;
  const parsed = parseFunction(object);
  if (typeof parsed === 'string') {
    analysis.cannotFollow(own ? `its function ${parsed}` : `it calls \`${label}\`, which ${parsed}`);
    return undefined;
  }
  if (analysis.units.has(real)) return analysis.units.get(real);
  const tree = parsed.tree as AnyNode;
  const uses = own ? own.uses : scopeOf(object, home);
  const scope = uses && new ScopeReading(label, own ? undefined : object, uses);
  if (scope) analysis.readings.push(scope);
  const listing = uses && listingOf(uses);
  const maps = { variables: new Map(), locals: new Map(), closures: new Map() };
  const unit = { real, tree, bindings: bindingsOf(tree), listing, scope, ...maps };
  analysis.units.set(real, unit);
  return unit;
}

export function closureOf(unit: Unit, node: AnyNode, parent: Frame | undefined): Closure {
  const closure = unit.closures.get(node) ?? { kind: 'closure', node, unit, parent, fields: new Map() };
  unit.closures.set(node, closure);
  return closure;
}

/** Adds one more call to all those of a function, and gives what it has been seen to return so far. */
export function enter(analysis: Analysis, closure: Closure, self: Values, args: Args, home?: object): Values {
  let frame = analysis.frames.get(closure);
  if (!frame) {
    frame = { closure, unit: closure.unit, self: new Set(), args: [], spread: new Set(), result: new Set(), home };
    analysis.frames.set(closure, frame);
    analysis.changed = true;
  }
  analysis.add(frame.self, self);
  for (const [n, values] of args.list.entries()) {
    frame.args[n] ??= new Set();
    analysis.add(frame.args[n], values);
  }
  analysis.add(frame.spread, args.spread);
  return frame.result;
}

function callReal(analysis: Analysis, callee: Real, self: Values, args: Args, site: Site): Values {
  const { object } = callee;
  if (typeof object !== 'function') return NOTHING;
  if (isNative(object)) return callNative(analysis, callee, self, args, site);
  if (object === helper || isRecorder(object)) return args.list[0] ?? args.spread;
  const unit = unitOf(analysis, callee);
  if (!unit || unit.tree.type === 'ClassExpression') return PLAINS;
  return enter(analysis, closureOf(unit, unit.tree, undefined), self, args, callee.home);
}

export function call(analysis: Analysis, callees: Values, self: Values, args: Args, site: Site): Values {
  return analysis.gather(callees, (callee) => {
    if (callee.kind === 'real') return callReal(analysis, callee, self, args, site);
    if (callee.kind === 'closure') return enter(analysis, callee, self, args);
    if (callee.kind === 'foreign') return callForeign(analysis, callee.label, self, args, site);
    if (callee.kind === 'local') return NOTHING;
    // A real object's own built-in methods are real too, so here it only lacks the method.
    const receivers = callee.method ? self : new Set([...self].filter(({ kind }) => kind !== 'real'));
    return callMethod(analysis, callee.method, receivers, args, site);
  });
}

/** Runs a class's or a function's constructor on `self`, and gives any other object that it returns. */
export function initialise(analysis: Analysis, maker: Real, self: Values, args: Args, site: Site): Values {
  if (isNative(maker.object)) return analysis.cannotFollow(`it makes an object that extends \`${maker.label}\``);
  const unit = unitOf(analysis, maker);
  if (!unit) return PLAINS;
  const home = Object.getOwnPropertyDescriptor(maker.object, 'prototype')?.value;
  // A class's own frame is that of its fields' initialisers.
  const result = enter(analysis, closureOf(unit, unit.tree, undefined), self, args, home);
  if (unit.tree.type !== 'ClassExpression') return result;
  const { body, superClass } = unit.tree as ClassExpression;
  for (const member of body.body) {
    if (member.type !== 'MethodDefinition' || member.kind !== 'constructor') continue;
    return enter(analysis, closureOf(unit, member.value, undefined), self, args, home);
  }
  const parent = superClass ? prototypeOf(analysis, maker) : undefined;
  return parent ? initialise(analysis, parent, self, args, site) : NOTHING;
}

export function construct(analysis: Analysis, makers: Values, args: Args, site: Site): Values {
  return analysis.gather(makers, (maker) => {
    if (maker.kind === 'foreign') return callForeign(analysis, maker.label, NOTHING, args, site);
    if (maker.kind !== 'real') return maker.kind === 'local' ? NOTHING : analysis.cannotFollow(UNKNOWN_CLASS);
    if (isNative(maker.object)) return callNative(analysis, maker, PLAINS, args, site);
    const made = analysis.local(site, false);
    analysis.add(made.prototypes, get(analysis, only(maker), 'prototype', site));
    const returned = initialise(analysis, maker, only(made), args, site);
    return new Set([made, ...[...returned].filter(({ kind }) => kind !== 'plain')]);
  });
}

const UNKNOWN_CLASS = 'it uses `new` with a class that cannot be found';
