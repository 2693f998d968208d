export * from './listing.js';
export * from './parse.js';
export { examine } from './survey/survey.js';
export { type OuterWrites, outerWrites } from './survey/writes.js';
