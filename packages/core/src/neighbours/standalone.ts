import { alignToLine } from '../memory/layout.js';
import { Views } from '../memory/views.js';
import type { Nearby } from '../query/arguments.js';
import type { InnerTerm } from '../query/terms.js';
import { NULL_ENTITY } from '../schema/entity.js';
import type { Stores } from '../storage/stores.js';
import { IndexBuilder } from './builder.js';
import { iterableOf } from './iterables.js';
import type { IndexLayout } from './layout.js';
import { IndexReader } from './reader.js';

/** What `registry.nearby` returns. It shows the world as it was when it was made or last refreshed. */
export interface NearbyIndex<Terms extends readonly InnerTerm[] = readonly InnerTerm[], Axis extends string = string>
  extends Nearby<Terms, Axis> {
  /** Copies the entities again, as they are now. A loop that is under way goes on with the old ones. */
  refresh(): void;
}

/** An index in memory of its own, so that it needs no disposing. */
function privateIndex(
  stores: Stores,
  layout: IndexLayout,
): { builder: IndexBuilder; reader: IndexReader; calls: Nearby } {
  const views = new Views(undefined, new ArrayBuffer(0));
  const reserve = (bytes: number): number => {
    if (bytes > views.bytes) views.attach(new ArrayBuffer(alignToLine(Math.max(bytes, views.bytes * 1.25))));
    return 0;
  };
  const builder = new IndexBuilder(stores, layout, { views, reserve });
  const reader = new IndexReader(layout, views, { entity: NULL_ENTITY }, builder);
  return { builder, reader, calls: iterableOf(reader) as Nearby };
}

export function standaloneIndex(stores: Stores, layout: IndexLayout): NearbyIndex {
  let index = privateIndex(stores, layout);
  const refresh = (): void => {
    stores.entities.space.assertOpen();
    if (index.reader.loops > 0) index = privateIndex(stores, layout);
    index.builder.build();
    index.reader.open(0);
  };
  refresh();
  return {
    within: (point, radius) => index.calls.within(point, radius),
    nearest: (point, radius) => index.calls.nearest(point, radius),
    refresh,
  };
}
