import type { Backlog } from '../query/backlog.js';
import type { Definition, Field } from '../schema/definition.js';
import type { Entity, EntityLike } from '../schema/entity.js';
import type { Clock } from '../storage/clock.js';

// A registry's storage, as saving and loading see it. An entity has an id and a row, and a component has a column for
// each field. A singleton's value is row 0. How slots, pages and bitsets bring that about is not part of these
// interfaces.

/**
 * Stretches of rows, in order: the first row of each, and then its length. A method that takes spans needs those of
 * `EntitySelection`, or parts of them.
 */
export type Spans = number[];

/** One field of many values: the elements as they are stored, or a plain list of strings or objects. */
export type Column = Float64Array | unknown[];

/** The checked values of one component or singleton, for some of a list of entities. */
export interface Table {
  readonly definition: Definition;
  /** For each value, the place of its entity in that list, ascending. A singleton has one value, at place 0. */
  readonly members: Int32Array;
  readonly columns: readonly Column[];
}

export type Change = 'construct' | 'update' | 'destroy';

/** What a registry holds of one component or singleton. No method calls a listener, except `remove`. */
export interface ComponentStorage {
  readonly definition: Definition;
  /** How many entities have the component. */
  readonly size: number;
  /** The components that it brings along, by `requires`. */
  readonly required: readonly Definition[];
  /** Whether it is a relation that refuses cycles. */
  readonly isAcyclic: boolean;

  /** Copies the cells of a field that has a fixed size into `out`. */
  readColumn(field: Field, spans: Spans, out: Uint8Array): void;
  /** The length of each value of a `string` field, in bytes of UTF-8. */
  stringLengths(field: Field, spans: Spans): Uint32Array;
  /** Copies those bytes into `out`, one value after another. */
  readStrings(field: Field, spans: Spans, lengths: Uint32Array, out: Uint8Array): void;
  /** For each field, its default as `readColumn` would give it. */
  defaultCells(): Uint8Array[];

  /** The entities that have the component, in row order. */
  entities(): Entity[];
  /** The row of an entity that is alive and has the component, or -1. */
  find(entity: Entity): number;
  has(row: number): boolean;
  /** The value of the field at `position`. */
  read(row: number, position: number): unknown;
  /** As `read`, for an `object` field. A row that has lost the component gives `undefined`. */
  readObject(row: number, position: number): unknown;
  /** Whether a row holds anything but the `n`th value of some columns. */
  differs(row: number, columns: readonly Column[], n: number): boolean;
  write(row: number, values: unknown[]): void;
  /** Gives an entity the component. It cannot fail once `reserve` has been told of the entity. */
  add(entity: Entity, row: number, values: unknown[]): void;
  remove(entity: Entity, row: number): void;

  /** Under a relation, an entity's target or `NULL_ENTITY`; and the entities that point at a target. */
  targetOf(entity: Entity): Entity;
  sourcesOf(target: Entity): Entity[];
  hasListeners(change: Change): boolean;
}

/** All of a registry's entities, or some. */
export interface EntitySelection {
  /** The rows of those that have a component, or of all of them. */
  spans(storage?: ComponentStorage): Spans;
  /** The part of a backlog's rows that is selected. */
  narrow(rows: Uint32Array): Uint32Array;
  /**
   * Whether no entity has come, gone or moved since the selection was made, or gained or lost one of these components.
   */
  isCurrent(storages: readonly ComponentStorage[]): boolean;
}

/** The entity indexes that no live entity has. */
export interface UnusedIndexes {
  /** One more than the highest index, used or not. */
  readonly limit: number;
  /** Visits each with the version that it gives out next. The last one visited is the first to be used again. */
  forEach(visit: (index: number, version: number) => void): void;
}

/** All that a registry is to hold. */
export interface Contents {
  /** The live ids in row order, and the row of each. */
  readonly ids: Float64Array;
  readonly rows: Int32Array;
  readonly unused: UnusedIndexes;
  /** A relation's targets must be among `ids`, or `NULL_ENTITY`. */
  readonly tables: readonly Table[];
  /** Asked for every singleton that is registered, whether or not it has a table. */
  singletonValues(definition: Definition): unknown[];
}

/** Calls the listeners of one load. The first error among them waits until `flush`. */
export interface Notifications {
  /** Calls a component's listeners now. */
  send(storage: ComponentStorage, change: Change, entity: Entity): void;
  /** Has them called by `flush`, unless the entity has lost the component by then. */
  enqueue(storage: ComponentStorage, change: Change, entity: Entity): void;
  /** Runs something that may call listeners. */
  attempt(action: () => void): void;
  flush(): void;
}

/** One registry's entities and components. */
export interface RegistryStorage {
  readonly clock: Clock;
  /** Refuses while systems run. */
  assertOpen(): void;
  /** Also refuses while any caller further up the stack holds rows or ids. `call` is named in the error. */
  assertReplaceable(call: string): void;

  /** What is registered. */
  components(): ComponentStorage[];
  singletons(): ComponentStorage[];
  relations(): ComponentStorage[];
  find(definition: Definition): ComponentStorage | undefined;
  /** As `find`, and it registers the definition if need be. */
  resolve(definition: Definition): ComponentStorage;
  /** Refuses definitions that clash with each other or with what is registered. */
  checkDefinitions(definitions: readonly Definition[]): void;

  /** The entities given, which must be alive, or else all. */
  select(entities?: Iterable<EntityLike>): EntitySelection;
  /** The row of a live entity, or a negative number. */
  rowOf(entity: Entity): number;
  idAt(row: number): Entity;
  /** Copies the ids into `out`, as `f64`. */
  readIds(spans: Spans, out: Uint8Array): void;
  /** The ids that are waiting to be used, the next one last; and the last ids of the indexes that are used up. */
  deadIds(): [free: number[], retired: number[]];
  /** Yields the ids that the next entities will get, as long as none is created or destroyed meanwhile. */
  comingIds(): Generator<Entity, never>;

  /** The names of the components whose sorted order holds. `null` stands for the entities themselves. */
  sorted(): (string | null)[];
  /** Keeps packing from undoing the order of these, and of no others. */
  holdSorted(storages: readonly (ComponentStorage | null)[]): void;
  /** What the fixed systems have yet to see through `added` and `changed`. */
  backlogs(): Backlog[];
  setBacklogs(backlogs: readonly Backlog[]): void;

  /** All or nothing, and it calls no listener. `warn` runs once the memory is there, and before anything has changed. */
  replace(contents: Contents, warn?: () => void): void;

  /**
   * Claims the memory that `create` and `add` will need for some tables. `rows` has the row of each entity in the tables'
   * list, or -1 for one that is yet to be created.
   */
  reserve(rows: Int32Array, tables: readonly Table[]): void;
  /** Gives back what `reserve` claimed and nothing has used. */
  releaseUnused(): void;
  create(): Entity;
  /** Adds a component with its defaults, and calls listeners. */
  emplace(entity: Entity, definition: Definition): void;
  /** Destroys those that are alive, with their cascades, and calls listeners. */
  destroy(entities: readonly Entity[]): void;
  notifications(): Notifications;
}
