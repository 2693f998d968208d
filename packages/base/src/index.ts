export { checkOption, checkOptions, expectFunction, invalid, refuseSecond } from './arguments.js';
export { describeValue, SilvaError } from './error.js';
export { hashedString } from './hash.js';
export { expectKey, type Key, type TypedKey, typedKey } from './key.js';
export { KeyedValues } from './keyed-values.js';
