import { CURES, Refusal } from '../refusal.js';
import { isSearch, search } from './collections.js';
import { inline, outermost } from './functions.js';
import { entriesOf } from './literals.js';
import { callMath } from './math.js';
import { elementsOf, expectList, readMember, writeMember } from './members.js';
import { STAND_INS, treeOf } from './stand-ins.js';
import type { Tracer } from './tracer.js';
import {
  alternativesOf,
  booleanValue,
  conditionFrom,
  numberValue,
  toNumber,
  UNDEFINED,
  UNKNOWN,
  type Value,
} from './values.js';

const OWNERS: Readonly<Record<keyof typeof STAND_INS, () => object>> = {
  Array: () => Array.prototype,
  TypedArray: () => Object.getPrototypeOf(Float64Array.prototype),
  Number: () => Number,
  global: () => globalThis,
};

function callStandIn(
  tracer: Tracer,
  fn: object,
  name: string,
  receiver: Value,
  args: readonly Value[],
): Value | undefined {
  for (const [owner, standIns] of Object.entries(STAND_INS)) {
    if (!Object.hasOwn(standIns, name) || Reflect.get(OWNERS[owner as keyof typeof OWNERS](), name) !== fn) continue;
    const scope = outermost({ parsed: undefined, reading: undefined });
    const call = { receiver: owner.endsWith('Array') ? expectList(tracer, receiver) : receiver, args };
    try {
      return inline(tracer, { kind: 'closure', node: treeOf(standIns[name]), scope }, call);
    } catch (thrown) {
      if (!(thrown instanceof Refusal) || !thrown.reason.startsWith('calls a method with')) throw thrown;
      throw new Refusal(thrown.reason.replace('a method', `\`${name}\``), thrown.cure);
    }
  }
  return undefined;
}

/** Calls a native function, if it is one that the compiler knows. */
export function callBuiltIn(tracer: Tracer, fn: object, receiver: Value, args: readonly Value[]): Value | undefined {
  const { graph, flow } = tracer;
  const { name } = fn as () => void;
  const [first = UNDEFINED, ...rest] = args;
  if (Reflect.get(Math, name) === fn) {
    if (name === 'random') throw new Refusal('uses `Math.random` rather than `ctx.random()`', CURES.random);
    const result = callMath(
      graph,
      name,
      args.map((arg) => toNumber(graph, arg)),
      flow.path.live,
      tracer.precision,
    );
    if (!result.uniform && !tracer.calls.has(name)) tracer.calls.set(name, tracer.place);
    return args.includes(UNKNOWN) ? UNKNOWN : numberValue(result);
  }
  if (isSearch(fn)) return search(tracer, name, receiver, first);
  if (fn === Function.prototype.call) return tracer.call(receiver, first, rest);
  if (fn === Function.prototype.apply) return tracer.call(receiver, first, rest[0] ? elementsOf(tracer, rest[0]) : []);
  if (fn === Array.isArray) {
    if (alternativesOf(graph, first).some(([value]) => value.kind === 'entry' && value.isList)) return undefined;
    const test = conditionFrom(graph, first, (value) =>
      value.kind === 'outer' ? Array.isArray(value.reading.value) : value.kind === 'object' && value.elements === 'any',
    );
    return booleanValue(test);
  }
  if (fn === Object.assign) {
    // Each property is read just before it is stored, since an earlier store may have changed it.
    for (const source of rest)
      for (const [key] of entriesOf(tracer, source)) writeMember(tracer, first, key, readMember(tracer, source, key));
    return first;
  }
  return callStandIn(tracer, fn, name, receiver, args);
}
