import { expectFunction, SilvaError } from '../../../base/src/index.js';

/**
 * An arrow that lists the outer variables which a function names, as in `() => [GRAVITY, clamp]`. Its text gives their
 * names, and calling it gives their present values.
 */
export type Uses = () => readonly unknown[];

// A function's scope is recorded in one of three ways. The plugin writes all three, and imports nothing to do so. None
// is a statement of its own, so a bundler drops each together with the code that it describes.
//
//   any function          a property under the symbol RECORD, as `helper` sets it
//   a class               static silva$uses() { return () => [...]; }   for its constructor, fields and methods
//   a declared function   if (new.target && new.target.silva$uses === true) return () => [...];   first in its body
//
// The last keeps the declaration hoisted, which a module in a cycle of imports may rely on. It compares with `true`
// because a class that extends the function is its `new.target`, and may have the static method.

/** The registered name of the symbol. */
export const RECORD: string = 'silva-ecs.uses';
export const MARK: string = 'silva$uses';

export function expectUses(uses: unknown, taker: string): Uses {
  if (typeof uses === 'function') return uses as Uses;
  throw new SilvaError('INVALID_ARGUMENT', `${taker} takes an arrow that lists variables, such as () => [GRAVITY].`);
}

/**
 * Returns `fn`, and records the outer variables that it names, so that systems which call it can be compiled. For a
 * class, the list covers its methods too. `silva-ecs/plugin` makes this unnecessary. Without a list, it keeps
 * what is recorded already.
 */
export function helper<Fn extends ((...args: never[]) => unknown) | (abstract new (...args: never[]) => unknown)>(
  fn: Fn,
  uses?: Uses,
): Fn {
  expectFunction(fn, 'helper()');
  const value = expectUses(uses === undefined ? (scopeOf(fn) ?? (() => [])) : uses, 'The second argument of helper()');
  if (Reflect.defineProperty(fn, Symbol.for(RECORD), { value, configurable: true })) return fn;
  throw new SilvaError(
    'INVALID_ARGUMENT',
    'helper() cannot record anything on a frozen function. Freeze it afterwards.',
  );
}

export const textOf = (fn: unknown): string => Function.prototype.toString.call(fn);
const own = (object: object, key: PropertyKey): unknown => Object.getOwnPropertyDescriptor(object, key)?.value;

/** Calls a declared function so that it returns at its first statement. Its parameters may take the arguments apart. */
function ask(fn: object): Uses | undefined {
  const anything: object = new Proxy(() => {}, {
    get: (_, key) => (key === Symbol.iterator ? () => new Array(64).fill(anything).values() : anything),
  });
  const asker = Object.assign(class {}, { [MARK]: true });
  try {
    const uses: unknown = Reflect.construct(fn as new () => object, new Array(64).fill(anything), asker);
    return typeof uses === 'function' ? (uses as Uses) : undefined;
  } catch {
    return undefined;
  }
}

/** The test that opens a declared function, after its directives, in the spellings that minifiers give it. */
const OPENING =
  /\)\s*\{(?:[\s;]|(["'`])[\w ]*\1)*(?:if|return)[\s(]*(?:new\.target\s*&&\s*)?(?:(?:!0|true)\s*===?\s*)?new\.target\??\.silva\$uses\b/;

function answers(text: string): boolean {
  const start = /^function\b/.test(text) ? text.search(OPENING) : -1;
  // The test must be the function's own, and not that of a function inside it.
  return start >= 0 && !/\bfunction\b|\)\s*\{/.test(text.slice('function'.length, start));
}

/** What is recorded for a function. A method that has no record of its own has that of the class `home` belongs to. */
export function scopeOf(fn: object, home?: object): Uses | undefined {
  const recorded = own(fn, Symbol.for(RECORD));
  if (recorded) return recorded as Uses;
  const text = textOf(fn);
  // A mixin may have copied the static method from another class.
  const method = own(fn, MARK);
  if (typeof method === 'function' && text.includes(MARK)) return method();
  const asked = answers(text) ? ask(fn) : undefined;
  if (asked || !home) return asked;
  const owner = typeof home === 'function' ? home : own(home, 'constructor');
  const isMember = typeof owner === 'function' && owner !== fn && textOf(owner).includes(text);
  return isMember ? scopeOf(owner) : undefined;
}
