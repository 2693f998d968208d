import { helper } from '../../../core/src/index.js';
import { isNative, isRecorder } from '../../../source/src/index.js';
import { CURES, Refusal } from '../refusal.js';
import { callBuiltIn } from './built-ins.js';
import { callCommand, isCommand } from './commands.js';
import { inline, scopeAround } from './functions.js';
import { callLookup } from './lookups.js';
import { callNearby } from './searches.js';
import type { Tracer } from './tracer.js';
import { type Definite, describe, isNullish, numberValue, UNDEFINED, UNKNOWN, type Value } from './values.js';

function callDefinite(tracer: Tracer, callee: Definite, receiver: Value, args: readonly Value[]): Value {
  if (callee.kind === 'closure') return inline(tracer, callee, { receiver, args });
  if (callee.kind === 'method') {
    const { name, argument } = callee;
    // Whether two arguments are a range, which is an error, is for the JavaScript function to say.
    if (name === 'random' && args.length > 1) throw new Refusal('passes arguments to `ctx.random()`', CURES.range);
    if (name === 'random') return numberValue(tracer.row.random());
    if (name === 'within' || name === 'nearest') return callNearby(tracer, name, argument, args);
    return isCommand(name) ? callCommand(tracer, name, args) : callLookup(tracer, name, argument, args[0] ?? UNDEFINED);
  }
  if (callee.kind === 'unknown') {
    // The function that could not be followed may well call the ones that it is given.
    for (const arg of args)
      if (arg.kind === 'closure') inline(tracer, arg, { receiver: UNKNOWN, args: arg.node.params.map(() => UNKNOWN) });
    return UNKNOWN;
  }
  if (isNullish(callee)) return tracer.flow.defer();
  const fn = callee.kind === 'outer' ? callee.reading.value : undefined;
  if (callee.kind !== 'outer' || typeof fn !== 'function')
    throw new Refusal(`calls ${describe(callee)}`, CURES.mistake);
  if (fn === helper || isRecorder(fn)) return args[0] ?? UNDEFINED;
  const result = isNative(fn) ? callBuiltIn(tracer, fn, receiver, args) : undefined;
  if (result) return result;
  const scope = scopeAround(callee);
  const node = scope.source.parsed?.tree;
  if (!node || node.type === 'ClassExpression') throw new Refusal('calls a class without `new`', CURES.mistake);
  return inline(tracer, { kind: 'closure', node, scope } as Definite & { kind: 'closure' }, { receiver, args });
}

export function call(tracer: Tracer, callee: Value, receiver: Value, args: readonly Value[]): Value {
  const { flow } = tracer;
  return flow.split(callee, (definite) => callDefinite(tracer, definite, flow.resolve(receiver), args));
}
