import { intrinsicName } from '../../../core/src/internal.js';
import type { Analysis } from './analysis.js';
import { contentsOf, convert, elementsOf, escapes, isCallable, set } from './members.js';
import * as methods from './methods.js';
import { isCollection } from './readings.js';
import { ANY, type Args, NOTHING, only, PLAINS, type Real, type Site, type Value, type Values } from './values.js';

// What built-in functions do. One that is not described here may not be given anything from outside.

const COLLECTION_METHOD = /^(?:Array|TypedArray|Map|Set|WeakMap|WeakSet|Object)\.prototype\.(.+)$/;
const PURE = /^(Math\.|Number|String|Boolean$|BigInt|Symbol|is(NaN|Finite)$|parse|Date\.now$|JSON\.stringify$)/;
const TESTS = /^(Object\.is|Array\.isArray|ArrayBuffer\.isView)$/;
const MAKERS =
  /^(Object\.(keys|values|entries|fromEntries|hasOwn)|(Typed)?Array\.(from|of)|\w*Array|(Weak)?(Map|Set)|\w*Error)$/;
const TAKES_CALLBACK =
  /^(find|some|every|forEach|filter|map|flatMap|reduce|sort|toSorted)(Last|Index|LastIndex|Right)?$/;

const allOf = (analysis: Analysis, { list, spread }: Args): Values => analysis.union(...list, spread);
const argument = (analysis: Analysis, { list, spread }: Args, n: number): Values =>
  list[n] ?? analysis.union(PLAINS, spread);
const callables = (values: Values): Values => new Set([...values].filter((v) => isCallable(v) || v.kind === 'foreign'));

function callThrough(analysis: Analysis, name: string, targets: Values, args: Args, site: Site): Values {
  if (name === 'bind') return analysis.cannotFollow('it binds a function');
  const passed =
    name === 'call'
      ? { list: args.list.slice(1), spread: args.spread }
      : { list: [], spread: elementsOf(analysis, argument(analysis, args, 1), site) };
  return analysis.call(targets, argument(analysis, args, 0), passed, site);
}

function mutate(analysis: Analysis, name: string, receiver: Value, stored: Values): void {
  if (receiver.kind === 'local') analysis.add(analysis.cell(receiver.fields, ANY), stored);
  if (receiver.kind !== 'real' && !(receiver.kind === 'foreign' && methods.ARRAY_MUTATORS.has(name))) return;
  analysis.writes(`it changes \`${receiver.label}\`, which is outside it, with ${name}()`, receiver);
  escapes(analysis, stored, receiver.label);
}

function callOnCollection(analysis: Analysis, name: string, receiver: Value, args: Args, site: Site): Values {
  const self = only(receiver);
  if (receiver.kind === 'real' && !isCollection(receiver.object) && /^(valueOf|toString)$/.test(name)) return self;
  const given = allOf(analysis, args);
  // A list that is only added to would otherwise outdate the survey each time that it grows.
  const contents = /^(push|unshift|add|set|delete|clear|fill)$/.test(name) ? NOTHING : contentsOf(analysis, self, site);
  const takesCallback = TAKES_CALLBACK.test(name);
  let results = NOTHING;
  if (takesCallback) {
    // What a reduction has come to so far is kept in the call's own list.
    const carried = name.startsWith('reduce') ? analysis.cell(analysis.list(site, contents).fields, ANY) : undefined;
    if (carried) analysis.add(carried, argument(analysis, args, 1));
    const list = carried ? [carried, contents, PLAINS, self] : [contents, contents, self];
    const callbacks = callables(argument(analysis, args, 0));
    results = analysis.call(callbacks, argument(analysis, args, 1), { list, spread: NOTHING }, site);
    if (carried) analysis.add(carried, results);
    if (carried) return carried;
  }
  // A typed array's `set` reads its argument, and any method converts the positions that it is given.
  if (name === 'set') contentsOf(analysis, argument(analysis, args, 0), site);
  if (/^(join|toString|sort|toSorted)$/.test(name) && results.size === 0) convert(analysis, contents, site);
  if (!takesCallback && !/^(push|unshift|add|has|get|set|delete|includes|indexOf)$/.test(name))
    convert(analysis, given, site);
  if (methods.MUTATORS.has(name)) mutate(analysis, name, receiver, takesCallback ? NOTHING : given);
  if (methods.GIVE_PRIMITIVE.has(name)) return PLAINS;
  if (methods.GIVE_RECEIVER.has(name)) return self;
  if (methods.GIVE_ELEMENT.has(name)) return contents;
  const adds = /^(concat|with|toSpliced)$/.test(name) ? given : NOTHING;
  const list = analysis.list(site, /^(map|flatMap)$/i.test(name) ? results : analysis.union(contents, adds));
  const held = analysis.cell(list.fields, ANY);
  if (/^(flat|flatMap|concat)$/.test(name)) analysis.add(held, contentsOf(analysis, held, site));
  if (name === 'entries' || name === '@@iterator') analysis.add(held, only(list));
  return only(list);
}

/** A call of a method that is known only by its name, if at all: of a primitive, a local list or a system's argument. */
export function callMethod(analysis: Analysis, name: string | undefined, self: Values, args: Args, site: Site): Values {
  if (name === 'call' || name === 'apply' || name === 'bind') return callThrough(analysis, name, self, args, site);
  if (name !== undefined && methods.isCollectionMethod(name)) {
    return analysis.gather(self, (receiver) => callOnCollection(analysis, name, receiver, args, site));
  }
  const given = allOf(analysis, args);
  convert(analysis, given, site, true);
  const command = name === undefined ? undefined : methods.COMMANDS.get(name);
  if (command) {
    for (const value of analysis.union(...args.list.slice(...command)))
      if (value.kind === 'foreign') analysis.definitions.add(value.label);
    return PLAINS;
  }
  // It may be any method at all, so whatever goes in may be stored in the receiver, and may come out.
  const lists = new Set([...self].filter((receiver) => receiver.kind === 'local' && receiver.isList));
  const contents = contentsOf(analysis, lists, site);
  const passed = { list: [], spread: analysis.union(PLAINS, contents) };
  const results = analysis.call(new Set([...given].filter(isCallable)), PLAINS, passed, site);
  for (const list of lists) mutate(analysis, '', list, given);
  return analysis.union(PLAINS, contents, only(analysis.list(site, analysis.union(contents, results))));
}

/** Without a declared scope nothing is known of an outer function, but the name of a method tells something. */
export function callForeign(analysis: Analysis, label: string, self: Values, args: Args, site: Site): Values {
  const name = /\.(\w+)$/.exec(label)?.[1] ?? '';
  const receivers = new Set([...self].filter((receiver) => receiver.kind === 'foreign'));
  for (const receiver of receivers) mutate(analysis, name, receiver, NOTHING);
  const elements = contentsOf(analysis, receivers, site);
  const list = TAKES_CALLBACK.test(name) && !name.startsWith('reduce') ? [elements] : [];
  const closures = new Set([...allOf(analysis, args)].filter(isCallable));
  analysis.call(closures, PLAINS, { list, spread: PLAINS }, site);
  analysis.cannotFollow(`it calls \`${label}\`, and has no declared scope`);
  if (receivers.size === 0) return PLAINS;
  if (/^(at|get|find|findLast|values|subarray)$/.test(name)) return elements;
  if (!/^(filter|slice|concat|toSorted|toReversed|entries)$/.test(name)) return PLAINS;
  // The list is new, but what it holds is still outside.
  const copy = only(analysis.list(site, elements));
  if (name === 'entries') analysis.list(site, copy);
  return copy;
}

function make(analysis: Analysis, name: string, args: Args, site: Site): Values {
  const first = argument(analysis, args, 0);
  if (/^Array(\.of)?$/.test(name)) {
    const isLength = name === 'Array' && args.list.length === 1;
    const given = [...allOf(analysis, args)].filter((value) => !isLength || value.kind !== 'foreign');
    return only(analysis.list(site, new Set(given)));
  }
  if (/.Array(\.of)?$|Error$/.test(name)) {
    convert(analysis, allOf(analysis, args), site, true);
    if (name.endsWith('Array')) elementsOf(analysis, first, site);
    // An error keeps its cause.
    return only(
      analysis.list(site, name.endsWith('Error') ? contentsOf(analysis, argument(analysis, args, 1), site) : PLAINS),
    );
  }
  const isByKey = /^Object\.(keys|values|entries|hasOwn)$/.test(name);
  let elements = (isByKey ? contentsOf : elementsOf)(analysis, first, site);
  if (/(keys|hasOwn)$/.test(name)) elements = PLAINS;
  if (/(Map|fromEntries)$/.test(name)) elements = contentsOf(analysis, elements, site);
  if (name.endsWith('.from') && args.list.length > 1) {
    const passed = { list: [elements, PLAINS], spread: NOTHING };
    elements = analysis.call(callables(args.list[1]), argument(analysis, args, 2), passed, site);
  }
  const list = analysis.list(site, elements);
  if (name === 'Object.entries' || name.endsWith('Map')) analysis.list(site, only(list));
  return only(list);
}

/** A call of a real function whose source cannot be read, with or without `new`. */
export function callNative(analysis: Analysis, callee: Real, self: Values, args: Args, site: Site): Values {
  const name = intrinsicName(callee.object);
  if (name === undefined) return analysis.cannotFollow(`it calls \`${callee.label}\`, whose source cannot be read`);
  const method = (COLLECTION_METHOD.exec(name) ?? /^Function\.prototype\.(call|apply|bind)$/.exec(name))?.[1];
  if (method && (methods.isKnownMethod(method) || methods.isCollectionMethod(method)))
    return callMethod(analysis, method, self, args, site);
  if (TESTS.test(name)) return PLAINS;
  if (MAKERS.test(name)) return make(analysis, name, args, site);
  const isMethod = name.includes('.prototype.');
  const given = analysis.union(allOf(analysis, args), isMethod ? self : NOTHING);
  if (PURE.test(name)) {
    convert(analysis, given, site, name.startsWith('JSON'));
    if (name.startsWith('JSON') && [...given].some(isCallable)) analysis.cannotFollow(`it gives ${name} a function`);
    return PLAINS;
  }
  const target = argument(analysis, args, 0);
  if (name === 'Object.assign') {
    const sources = analysis.union(...args.list.slice(1), args.spread);
    set(analysis, target, ANY, contentsOf(analysis, sources, site), site);
    return target;
  }
  if (name === 'Object.freeze' && [...target].every(({ kind }) => kind !== 'real')) return target;
  const reached = new Set(given);
  for (const value of reached) {
    if (value.kind === 'local') for (const each of contentsOf(analysis, only(value), site)) reached.add(each);
    const isSafe = value.kind === 'plain' || (value.kind === 'local' && value.prototypes.size === 0);
    if (!isSafe)
      analysis.cannotFollow(`it passes ${'label' in value ? `\`${value.label}\`` : 'a function'} to ${name}`);
  }
  if (name === 'Function') analysis.cannotFollow('it makes a function from text');
  // It may give back an argument, or tie the arguments to one another.
  if (!/^(Atomics|Date|RegExp|DataView|ArrayBuffer|JSON)\b/.test(name) && [...given].some((v) => v.kind === 'local'))
    analysis.cannotFollow(`it passes an object to ${name}`);
  return analysis.union(PLAINS, only(analysis.list(site, only(analysis.local(site, true)))));
}
