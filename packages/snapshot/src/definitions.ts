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

/** What a loader may meet: a list, or a module's exports, of which all but components and singletons are ignored. */
export type Definitions = Iterable<Storable> | Readonly<Record<string, unknown>>;

export function listDefinitions(given: Definitions): Definition[] {
  if (typeof given !== 'object' || given === null || Symbol.iterator in given) {
    return checkDefinitions('definitions', given as Iterable<Storable>);
  }
  const found = (Object.values(given) as Definition[]).filter(
    (each) => (each?.kind === 'component' || each?.kind === 'singleton') && each.signature !== undefined,
  );
  // None at all means a mistake, such as one bare definition, the options, or an `import()` that was not awaited.
  checkOption(
    'definitions',
    given,
    found.length > 0,
    'a list of components and singletons, or a module that exports some',
  );
  return found;
}

/** An own property. Names come from files, so `constructor` and `__proto__` must find nothing inherited. */
export function own<Value>(record: Readonly<Record<string, Value>> | undefined, name: string): Value | undefined {
  return record !== undefined && record !== null && Object.hasOwn(record, name) ? record[name] : undefined;
}

/** The order of names in every format: by UTF-16 code unit, which no locale changes. */
export function compareNames(a: string, b: string): number {
  return a < b ? -1 : +(a > b);
}
