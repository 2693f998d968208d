import { checkOption, describeValue, SilvaError } from '../../base/src/index.js';
import type { Component, Definition, Singleton } from '../../core/src/index.js';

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

/** An own property. Names come from files, so `constructor` and `__proto__` must find nothing inherited. */
export function own<Value>(record: Readonly<Record<string, Value>> | undefined, name: string): Value | undefined {
  return record !== undefined && record !== null && Object.hasOwn(record, name) ? record[name] : undefined;
}

/** The order of names in every format: by UTF-16 code unit, which no locale changes. */
export function compareNames(a: string, b: string): number {
  return a < b ? -1 : +(a > b);
}
