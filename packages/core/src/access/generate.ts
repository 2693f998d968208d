let allowed: boolean | undefined;
let serial = 0;

/** Whether this thread may make code from text. A strict content security policy forbids it. */
export function canGenerate(): boolean {
  try {
    allowed ??= new Function('return true')();
  } catch {
    allowed = false;
  }
  return allowed === true;
}

/** Evaluates `body` with the names of `scope` bound. Users' text may enter it only through `JSON.stringify`. */
export function generate<Result>(scope: Record<string, unknown>, body: string): Result {
  // Engines share one set of type feedback between equal texts; the serial gives each function its own.
  return new Function(...Object.keys(scope), `"use strict";//${serial++}\n${body}`)(...Object.values(scope));
}

/**
 * The same function, which the engine will not inline. V8 spends a caller's budget on the calls that set a loop up before
 * it looks at the accessors inside the loop.
 */
export function outOfLine<Call extends (...args: never[]) => unknown>(call: Call): Call {
  return new Proxy(call, Object.create(null));
}

const CACHE_LIMIT = 4096;

/**
 * Remembers generated code across registries, so that a user's function meets the same classes in all of them and stays
 * monomorphic. The oldest entry goes when the cache is full; whoever holds it keeps it.
 */
export function remember<Value>(cache: Map<string, Value>, key: string, make: () => Value): Value {
  let value = cache.get(key);
  if (value === undefined) {
    if (cache.size >= CACHE_LIMIT) cache.delete(cache.keys().next().value as string);
    value = make();
    cache.set(key, value);
  }
  return value;
}
