import { describeValue, SilvaError } from './error.js';

export function invalid(expected: string, value: unknown): SilvaError {
  return new SilvaError('INVALID_ARGUMENT', `Expected ${expected}, but got ${describeValue(value)}.`);
}

export function checkOption<Value>(name: string, value: Value, valid: boolean, expected: string): Value {
  if (valid) return value;
  throw new SilvaError('INVALID_ARGUMENT', `${name} must be ${expected}, not ${describeValue(value)}.`);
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

export function expectFunction<Fn>(value: Fn, call: string): Fn {
  if (typeof value === 'function') return value;
  throw new SilvaError('INVALID_ARGUMENT', `${call} takes a function, not ${describeValue(value)}.`);
}

/**
 * Refuses a second thing where a call takes one, and would drop it unseen. `forEach` of a `Set` or a `Map` passes a key
 * second and itself third, and such a call is let through.
 */
export function refuseSecond(
  call: string,
  what: string,
  first: unknown,
  second: unknown,
  third: unknown,
  cure = 'Call it for each.',
): void {
  if (second === first || third instanceof Map) return;
  throw new SilvaError('INVALID_ARGUMENT', `${call} takes one ${what}. ${cure}`);
}
