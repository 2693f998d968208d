export * from './memory/layout.js';
export type { Argument } from './query/selection.js';
export * from './schedule/kernel.js';
export * from './schedule/random.js';
export type { Definition, Field } from './schema/definition.js';
export { INDEX_SPAN } from './schema/entity.js';
