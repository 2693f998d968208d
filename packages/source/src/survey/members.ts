import { intrinsicName } from '../../../core/src/internal.js';
import { isStandardGlobal } from '../listing.js';
import type { Analysis } from './analysis.js';
import { isKnownMethod } from './methods.js';
import { isTransparent, itemsOf, labelOf, memberOf } from './outside.js';
import { isCollection } from './readings.js';
import { ANY, NO_ARGS, NOTHING, only, PLAINS, type Real, type Site, type Value, type Values } from './values.js';

const FOREIGN_DEPTH = 4;
const CONVERTERS = ['valueOf', 'toString', 'toJSON', Symbol.toPrimitive];

const realsIn = (values: Values): Real[] => [...values].filter((value) => value.kind === 'real');
export const isCallable = (value: Value): boolean =>
  value.kind === 'closure' || (value.kind === 'real' && typeof value.object === 'function');
const isProgramFunction = (value: Value): boolean =>
  isCallable(value) && (value.kind !== 'real' || intrinsicName(value.object) === undefined);

function builtIn(analysis: Analysis, key: PropertyKey): Values {
  return typeof key === 'string' && isKnownMethod(key) ? only(analysis.method(key)) : PLAINS;
}

/** What a real object, or a prototype, gives for a key when `self` is asked. */
export function getReal(analysis: Analysis, real: Real, key: PropertyKey, self: Values, site: Site): Values {
  if (real.object === globalThis && typeof key === 'string' && !isStandardGlobal(key)) {
    if (analysis.declared) return analysis.cannotFollow(`it uses the global \`${key}\``);
    analysis.mentions.add(`globalThis.${key}`);
    return only(analysis.foreign(`globalThis.${key}`));
  }
  const { values, getters } = memberOf(analysis, real, key);
  return getters.size === 0 ? values : analysis.union(values, analysis.call(getters, self, NO_ARGS, site));
}

export function get(analysis: Analysis, objects: Values, key: PropertyKey, site: Site): Values {
  return analysis.gather(objects, (object) => {
    if (object.kind === 'plain') return builtIn(analysis, key);
    if (object.kind === 'real') return getReal(analysis, object, key, only(object), site);
    if (object.kind === 'foreign') {
      const isDeep = object.label.split(/[.[]/).length >= FOREIGN_DEPTH;
      return only(isDeep ? object : analysis.foreign(labelOf(object.label, key)));
    }
    const { fields } = object;
    const prototypes = object.kind === 'local' ? realsIn(object.prototypes) : [];
    const own = key === ANY ? [...fields.values()] : [fields.get(key) ?? NOTHING, fields.get(ANY) ?? NOTHING];
    if (typeof key === 'string' && key.startsWith('#')) {
      return fields.get(key) ?? analysis.cannotFollow(`it uses the private member \`${key}\``);
    }
    const inherited = analysis.gather(prototypes, (each) => getReal(analysis, each, key, only(object), site));
    const hasBuiltIns = object.kind === 'closure' || object.isList || (prototypes.length === 0 && !fields.has(key));
    return analysis.union(...own, inherited, hasBuiltIns ? builtIn(analysis, key) : NOTHING);
  });
}

/** Once something outside holds a function or another outer object, what is done through it cannot be followed. */
export function escapes(analysis: Analysis, values: Values, label: string): void {
  const reached = new Set(values);
  for (const value of reached) {
    if (value.kind === 'real' || value.kind === 'closure')
      analysis.cannotFollow(`it stores an outer object or a function in \`${label}\``);
    if (value.kind !== 'local') continue;
    for (const cell of [...value.fields.values(), value.prototypes]) for (const each of cell) reached.add(each);
  }
}

export function set(analysis: Analysis, objects: Values, key: PropertyKey, values: Values, site: Site): void {
  const args = { list: [values], spread: NOTHING };
  if (key === '__proto__') analysis.cannotFollow('it sets a prototype');
  for (const object of [...objects]) {
    if (object.kind === 'local' || object.kind === 'closure') {
      const isPrivate = typeof key === 'string' && key.startsWith('#');
      if (isPrivate && !object.fields.has(key)) analysis.cannotFollow(`it uses the private member \`${key}\``);
      const prototypes = object.kind === 'local' && !isPrivate ? realsIn(object.prototypes) : [];
      const setters = analysis.gather(prototypes, (each) => memberOf(analysis, each, key).setters);
      analysis.call(setters, only(object), args, site);
      analysis.add(analysis.cell(object.fields, key), values);
    } else if (object.kind !== 'plain') {
      const label = labelOf(object.label, key);
      const setters = object.kind === 'real' ? settersOf(analysis, object, key) : NOTHING;
      analysis.call(setters, only(object), args, site);
      if (setters.size > 0 && key !== ANY) continue;
      const reason = `it assigns to \`${label}\`, which is outside it`;
      analysis.writes(reason, object, key === 'length' ? ANY : key);
      // Storing an element may lengthen an array.
      if (object.kind === 'real' && Array.isArray(object.object)) analysis.writes(reason, object, 'length');
      escapes(analysis, values, label);
    }
  }
}

function settersOf(analysis: Analysis, real: Real, key: PropertyKey): Values {
  return isCollection(real.object) && key === ANY ? NOTHING : memberOf(analysis, real, key).setters;
}

/** All that a built-in function could take out of these: their elements and the values of their properties. */
export function contentsOf(analysis: Analysis, objects: Values, site: Site): Values {
  return analysis.gather(objects, (object) => {
    if (object.kind === 'local') return analysis.union(PLAINS, ...object.fields.values());
    if (object.kind !== 'real') return get(analysis, only(object), ANY, site);
    if (isCollection(object.object)) return itemsOf(analysis, object);
    if (typeof object.object === 'function') return PLAINS;
    if (!isTransparent(analysis, object))
      return analysis.cannotFollow(`it uses \`${object.label}\`, whose state cannot be read`);
    // Methods are no part of the contents, but telling them from properties would gain nothing.
    return get(analysis, only(object), ANY, site);
  });
}

/** What iterating gives, by `for…of`, by spreading or by an array pattern. */
export function elementsOf(analysis: Analysis, objects: Values, site: Site): Values {
  return analysis.gather(objects, (object) => {
    const self = only(object);
    const methods = new Set([...get(analysis, self, Symbol.iterator, site)].filter(isProgramFunction));
    const isList = object.kind === 'local' && object.isList;
    if (methods.size === 0) return contentsOf(analysis, self, site);
    const iterators = analysis.call(methods, self, NO_ARGS, site);
    analysis.call(get(analysis, iterators, 'return', site), iterators, NO_ARGS, site);
    const results = analysis.call(get(analysis, iterators, 'next', site), iterators, NO_ARGS, site);
    get(analysis, results, 'done', site);
    return analysis.union(get(analysis, results, 'value', site), isList ? contentsOf(analysis, self, site) : NOTHING);
  });
}

/** Turns values into primitives, as an operator does. With `deeply`, all that they hold is read too, as by a command. */
export function convert(analysis: Analysis, values: Values, site: Site, deeply = false): void {
  const reached = new Set(values);
  for (const value of reached) {
    if (value.kind !== 'real' && value.kind !== 'local') continue;
    const self = only(value);
    for (const key of CONVERTERS) {
      // A list's elements could be at any key, but a function among them is not its `valueOf`.
      if (value.kind === 'local' && value.isList) break;
      const methods = [...get(analysis, self, key, site)].filter(isProgramFunction);
      analysis.call(new Set(methods), self, { list: [PLAINS], spread: NOTHING }, site);
    }
    const showsContents =
      value.kind === 'local' ? value.isList : isCollection(value.object) || !isTransparent(analysis, value);
    if (deeply || showsContents) for (const each of contentsOf(analysis, self, site)) reached.add(each);
  }
}
