import { SilvaError } from '../../../base/src/index.js';
import type { Argument, Reach } from '../access/argument.js';
import type { Views } from '../memory/views.js';
import type { InnerTerm, NearbyOptions, NearbyTerm, OthersTerm } from '../query/terms.js';
import type { Component } from '../schema/definition.js';
import type { NumberFields } from '../schema/infer.js';
import type { Stores } from '../storage/stores.js';
import { indexLayout, nearbyLayout } from './describe.js';
import { iterableOf } from './iterables.js';
import type { IndexLayout } from './layout.js';
import { IndexReader } from './reader.js';
import { SharedIndex } from './shared-index.js';

/** The `reach` of an `others` or `nearby` argument. */
export interface IndexReach extends Reach {
  readonly layout: IndexLayout;
  acquire(stores: Stores): SharedIndex;
  /** One thread's reader, and what it passes to the function. Only the main thread has the index itself. */
  attach(views: Views, site: IndexReader['site'], index: SharedIndex | undefined): [IndexReader, object];
}

function argumentFor(kind: 'others' | 'nearby', layout: IndexLayout): Argument {
  const { args, all, any, none } = layout.selection;
  const reads = args.map(({ definition }) => definition);
  const [definition] = [...reads, ...all, ...any.flat(), ...none];
  if (!definition) throw new SilvaError('INVALID_ARGUMENT', 'others() needs a term that names a component.');
  const reach: IndexReach = {
    signature: layout.signature,
    reads,
    layout,
    acquire: (stores) => SharedIndex.acquire(stores, layout),
    attach(views, site, index) {
      const reader = new IndexReader(layout, views, site, index?.builder);
      return [reader, iterableOf(reader)];
    },
  };
  return { kind, definition, writable: false, reach };
}

/**
 * Passes a system the other entities that match the terms, as they were when it began. They are copied once a run, so
 * the system may write the same components and still be split between threads.
 */
export function others<const Terms extends readonly InnerTerm[]>(...terms: Terms): OthersTerm<Terms> {
  return { kind: 'others', of: terms, argument: argumentFor('others', indexLayout('others()', terms)) };
}

/**
 * As `others`, but found by their distance from a point. `of` has their coordinates. A search costs about as much as
 * what it finds.
 */
export function nearby<
  Of extends Component,
  const Terms extends readonly InnerTerm[],
  const Axis extends NumberFields<Of['schema']> = NumberFields<Of['schema']> & ('x' | 'y' | 'z'),
>(of: Of, options: NearbyOptions<Axis>, ...terms: Terms): NearbyTerm<readonly [Of, ...Terms], Axis> {
  return { kind: 'nearby', of: [of, ...terms], argument: argumentFor('nearby', nearbyLayout(of, options, terms)) };
}
