export { type Key, SilvaError, type TypedKey, typedKey } from '../../base/src/index.js';
export type { Lookup } from './access/lookup.js';
export type { Commands } from './commands/recorder.js';
export { parent } from './hierarchy/parent.js';
export type { Compiler, Obstacle } from './kernel/compiler.js';
export type { NearbyIndex } from './neighbours/standalone.js';
export { nearby, others } from './neighbours/terms.js';
export { helper, type Uses } from './outer/scope.js';
export type { Group } from './packing/group.js';
export type { Phase, SystemOptions } from './plan/scheduled-system.js';
export type { Chunk, Nearby, Others } from './query/arguments.js';
export type { Observer } from './query/observer.js';
export {
  added,
  anyOf,
  changed,
  type FilterTerm,
  has,
  type InnerTerm,
  type LookupTerm,
  lookup,
  type NearbyOptions,
  type NearbyTerm,
  type OptionalTerm,
  type OthersTerm,
  optional,
  type ParentTerm,
  type ReadTerm,
  read,
  type Term,
  without,
} from './query/terms.js';
export type { View } from './query/view.js';
export type { ContextValues } from './registry/context-values.js';
export { Handle } from './registry/handle.js';
export { type CopyOptions, type InstantiateOptions, type LifecycleSink, Registry } from './registry/registry.js';
export type { SystemPlan } from './schedule/explain.js';
export {
  type Component,
  component,
  type Definition,
  type EventType,
  event,
  type Field,
  type Relation,
  relation,
  type Singleton,
  singleton,
} from './schema/definition.js';
export { Disabled } from './schema/disabled.js';
export { type Entity, type EntityLike, entityIndex, entityVersion, NULL_ENTITY } from './schema/entity.js';
export {
  type ArrayType,
  array,
  bool,
  type EnumType,
  entity,
  enumOf,
  type FieldType,
  f32,
  f64,
  i8,
  i16,
  i32,
  i64,
  type ObjectType,
  object,
  type ScalarType,
  type Schema,
  type StringType,
  string,
  u8,
  u16,
  u32,
  u64,
} from './schema/field-types.js';
export type {
  Columns,
  EntityArray,
  Infer,
  ReadonlyColumns,
  ReadonlyRef,
  Ref,
  Spawner,
  Values,
} from './schema/infer.js';
export type { Context } from './system/context.js';
export { type CompileOptions, chunkSystem, type System, system } from './system/system.js';
export type { MemoryReport } from './world/capacity.js';
export type { ComponentFilter } from './world/copies.js';
export type { RegistryOptions } from './world/world.js';
