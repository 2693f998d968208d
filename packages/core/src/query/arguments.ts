import type { Lookup } from '../access/lookup.js';
import type { Component, Singleton } from '../schema/definition.js';
import type { Entity } from '../schema/entity.js';
import type { Columns, EntityArray, ReadonlyColumns, ReadonlyRef, Ref } from '../schema/infer.js';
import type {
  InnerTerm,
  LookupTerm,
  NearbyTerm,
  OptionalTerm,
  OthersTerm,
  ParentTerm,
  ReadTerm,
  Term,
} from './terms.js';

/** A run of matching rows. Index `entities` and the columns with `start` up to, but not including, `end`. */
export interface Chunk {
  readonly start: number;
  readonly end: number;
  readonly entities: Readonly<EntityArray>;
}

type Round<Terms extends readonly InnerTerm[]> = number extends Terms['length']
  ? // biome-ignore lint/suspicious/noExplicitAny: nothing is known of such a list, and `unknown` would force casts.
    [entity: Entity, ...PassedByAll<Terms, 'copies'>, ...any[]]
  : [entity: Entity, ...PassedByAll<Terms, 'copies'>];

// The mapped type makes the checker compare two lists of terms by what they pass, and not term by term.
/** What one round of a loop over other entities gets. Its references last for that round. */
type Match<Terms extends readonly InnerTerm[]> = Readonly<Round<Terms>>;

/** What `others` passes: every match but the entity being visited, as it was when the system began. */
export interface Others<Terms extends readonly InnerTerm[] = readonly InnerTerm[]> extends Iterable<Match<Terms>> {
  /** How many rounds a loop has. */
  readonly count: number;
}

/** A class instance such as a `Vector3` has no index signature, so unknown axes must not ask for one. */
type Point<Axis extends string> = string extends Axis ? object : Readonly<Record<Axis, number>>;

/** What `nearby` passes. A point is anything that has the axes' fields. */
export interface Nearby<Terms extends readonly InnerTerm[] = readonly InnerTerm[], Axis extends string = string> {
  /** The matches whose squared distance from the point is at most `radius * radius`. */
  within(point: Point<Axis>, radius: number): Iterable<Match<Terms>>;
  /** The nearest of those, or `NULL_ENTITY`. */
  nearest(point: Point<Axis>, radius?: number): Entity;
}

type Mode = 'rows' | 'chunks' | 'copies';

type Data<T, M extends Mode> =
  T extends Component<infer S>
    ? M extends 'rows'
      ? Ref<S>
      : M extends 'copies'
        ? ReadonlyRef<S>
        : Columns<S>
    : T extends ReadTerm<Component<infer S>>
      ? M extends 'chunks'
        ? ReadonlyColumns<S>
        : ReadonlyRef<S>
      : never;

/** What one term passes: a tuple of one argument, or of none. */
type Passed<T, M extends Mode> = T extends Component<infer S> | ReadTerm<Component<infer S>>
  ? keyof S extends never
    ? []
    : [Data<T, M>]
  : T extends OptionalTerm<infer Of>
    ? [Data<Of, M> | undefined]
    : T extends Singleton<infer S>
      ? [Ref<S>]
      : T extends ReadTerm<Singleton<infer S>>
        ? [ReadonlyRef<S>]
        : T extends LookupTerm<Component<infer S>>
          ? [Lookup<S>]
          : T extends OthersTerm<infer Of>
            ? [Others<[...Of]>]
            : T extends NearbyTerm<infer Of, infer Axis>
              ? [Nearby<[...Of], Axis>]
              : T extends ParentTerm<Component<infer S>>
                ? [ReadonlyRef<S> | undefined]
                : [];

type PassedByAll<Terms, M extends Mode> = Terms extends readonly [infer First, ...infer Rest]
  ? [...Passed<First, M>, ...PassedByAll<Rest, M>]
  : [];

/** What a list of terms passes to a callback, followed by `Last`. A list built at run time is not checked. */
export type Arguments<
  Terms extends readonly Term[],
  M extends Mode,
  Last extends unknown[] = [],
> = number extends Terms['length']
  ? // biome-ignore lint/suspicious/noExplicitAny: nothing is known of such a list, and `unknown` would force casts.
    any[]
  : [...PassedByAll<Terms, M>, ...Last];
