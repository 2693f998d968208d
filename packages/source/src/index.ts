export {
  findListed,
  isRecorder,
  isStandardGlobal,
  type Listed,
  type Listing,
  listingOf,
  soleResult,
  spelling,
} from './listing.js';
export { isNative, type Parsed, parseFunction } from './parse.js';
export { examine } from './survey/survey.js';
export { type OuterWrites, outerWrites } from './survey/writes.js';
