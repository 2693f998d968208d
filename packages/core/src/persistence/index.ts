// All that `snapshot` knows of core beyond its public API. Nothing else imports this folder, so a program that saves
// nothing carries none of it.

export { fromRaw, toRaw } from '../access/cells.js';
export { bitsInRange, countBits, lowestBit } from '../memory/bits.js';
export { STORAGE_BYTES } from '../memory/layout.js';
export { ARRAY_TYPES } from '../memory/views.js';
export type { Backlog, ReaderTerms, Watched } from '../query/backlog.js';
export { define } from '../schema/definition.js';
export { describeEntity, INDEX_MASK, INDEX_SPAN, idOf, MAX_ENTITIES, MAX_VERSION } from '../schema/entity.js';
export { checkValue, defaultOf, holdsEntities, zeroElement } from '../schema/values.js';
export { cycleError, findCycle } from '../storage/relation-index.js';
export type {
  Column,
  ComponentStorage,
  EntitySelection,
  Notifications,
  RegistryStorage,
  Spans,
  Table,
  UnusedIndexes,
} from './interfaces.js';
export { storageOf } from './registry-adapter.js';
export { countRows, forEachRow } from './spans.js';
