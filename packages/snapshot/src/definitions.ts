import { describeValue, SilvaError } from '../../base/src/index.js';
import type { Component, Definition, Singleton } from '../../core/src/index.js';
import { checkOption } from '../../core/src/internal.js';

/** What a snapshot can hold. */
export type Storable = Component | Singleton;

/** Refuses anything but a list of components and singletons. `what` names the argument. */
export function checkDefinitions(what: string, list: Iterable<Storable>): Definition[] {
  const iterable = typeof list === 'object' && Symbol.iterator in Object(list);
  return Array.from(checkOption(what, list, iterable, 'a list of components and singletons'), (each: Definition) => {
    if (each?.signature !== undefined && each.kind !== 'event') return each;
    const got = each?.kind === 'event' ? `the event ${each.name}` : describeValue(each);
    throw new SilvaError('INVALID_ARGUMENT', `${what} takes components and singletons, but holds ${got}.`);
  });
}

/** Refuses options that are not an object, or that hold a key which the call would ignore. */
export function checkOptions<Options extends object>(call: string, options: Options, known: string[]): Options {
  const isObject = typeof options === 'object' && options !== null && !Array.isArray(options);
  checkOption(`The options of ${call}`, options, isObject, 'an object');
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return options;
  throw new SilvaError(
    'INVALID_ARGUMENT',
    `${call} has no option ${describeValue(unknown)} (it has ${known.join(', ')}).`,
  );
}

/** An own property. Names come from files, so `constructor` and `__proto__` must find nothing inherited. */
export function own<Value>(record: Readonly<Record<string, Value>> | undefined, name: string): Value | undefined {
  return record !== undefined && record !== null && Object.hasOwn(record, name) ? record[name] : undefined;
}

/** The order of names in every format: by UTF-16 code unit, which no locale changes. */
export function compareNames(a: string, b: string): number {
  return a < b ? -1 : +(a > b);
}
