export * from './listing.js';
export * from './parse.js';
