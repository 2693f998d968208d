export { type Argument, isListed, LISTED_BLOCK, LISTED_ROW, LISTED_WORDS, shapeOf } from './access/argument.js';
export { Cells } from './access/cells.js';
export { canGenerate, generate } from './access/generate.js';
export { sourceOf } from './access/row-loop.js';
export { systemFailed } from './commands/failure.js';
export {
  ABSENT,
  CALL,
  CommandLog,
  CREATE,
  DESTROY,
  EMIT,
  EMPLACE,
  EQUIP,
  INCREMENT,
  PATCH,
  PUT,
  REMOVE,
  refsAsText,
} from './commands/log.js';
export { type BoundSystem, placeByTerms } from './execution/bound-system.js';
export { FusedRun } from './execution/fusion.js';
export { instantiateKernel } from './execution/instantiate.js';
export { KernelRunner } from './execution/kernel-runner.js';
export { indexReachOf } from './execution/reaches.js';
export { DIRECTORY_PAGES, DIRECTORY_SLOTS, DIRECTORY_USED } from './execution/system-lookup.js';
export { CHUNK_WORDS, SystemRunner } from './execution/system-runner.js';
export type { Compilation, Compiler, KernelSource, Obstacle, OuterBlock, Workload } from './kernel/compiler.js';
export {
  FOLD,
  type Kernel,
  type KernelFunction,
  type OuterAccess,
  RECORD_ADDENDS,
  RECORD_BLOCKS,
  RECORD_DEFERRED,
  RECORD_IDS,
  RECORD_OUTER,
  RECORD_PAGE,
  REFS_SECTION,
  recordWords,
} from './kernel/kernel.js';
export { addressSpaceLeft, readSystemFile } from './memory/address-space.js';
export { GROWTH_BYTES } from './memory/backing.js';
export { IDS, PAGE_ROWS, PAGE_SHIFT, PAGE_WORDS, ROW_MASK, STORAGE_BYTES, WRITTEN } from './memory/layout.js';
export { ARRAY_TYPES, isHeapArray, Views } from './memory/views.js';
export { MAX_SPAN, SLICES, Y_STEP, Z_STEP } from './neighbours/grid.js';
export {
  FIRST_FIELD,
  type GridLayout,
  INDEX_AXES,
  INDEX_BLANK,
  INDEX_COUNT,
  INDEX_MEMBERS,
  INDEX_OWNERS,
  INDEX_PACKINGS,
  INDEX_RECORDS,
  INDEX_SHIFT,
  INDEX_STARTS,
  type IndexLayout,
  OWNER_VERSION,
} from './neighbours/layout.js';
export { Members } from './neighbours/members.js';
export { MAX_CELL, REACH_FACTOR, REACH_FLOOR } from './neighbours/search.js';
export {
  type Copied,
  type CopiedObject,
  type Copy,
  copyScopes,
  identityOf,
  isDefinition,
  isObject,
  isTypedArray,
  keyName,
  MAX_COMPARED_BYTES,
} from './outer/copy.js';
export { intrinsicName } from './outer/intrinsics.js';
export { MARK, RECORD, scopeOf, textOf, type Uses } from './outer/scope.js';
export type { Examine, Survey } from './outer/survey.js';
export type { Executor } from './plan/executor.js';
export type { Batch } from './plan/plan.js';
export type { ScheduledSystem } from './plan/scheduled-system.js';
export type { Query } from './query/query.js';
export { orderingRelation, selectionKey } from './query/selection.js';
export { type Internals, internalsOf } from './registry/internals.js';
export { describeObstacle, explain, explainSystem } from './schedule/explain.js';
export { type Frame, SYSTEM_LOCK } from './schedule/frame.js';
export type { Overhead, Probe } from './schedule/probe.js';
export { ASYNC_LOCK, type Scheduler } from './schedule/scheduler.js';
export { expectOne } from './schema/arguments.js';
export type { Definition, Field } from './schema/definition.js';
export { expectKind } from './schema/definition.js';
export { INDEX_MASK, INDEX_SPAN, MAX_VERSION } from './schema/entity.js';
export { checkValue, defaultOf, isNumberField, zeroElement } from './schema/values.js';
export { SLOT_ROW, SLOT_VERSION, SLOT_WORDS } from './storage/slots.js';
export type { Watcher } from './storage/space.js';
export type { Store } from './storage/store.js';
export { type FrameTime, newFrameTime } from './system/context.js';
export { DRAW_STEP, MIX_FIRST, MIX_SECOND, mix, randomAt } from './system/random.js';
export { measure } from './world/capacity.js';
export type { World } from './world/world.js';
