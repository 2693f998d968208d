export { describeValue, SilvaError } from './error.js';
export { hashedString } from './hash.js';
