import { referenceClass } from '../access/reference.js';
import { type EntityLike, idOf } from '../schema/entity.js';
import type { Schema } from '../schema/field-types.js';
import type { ReadonlyRef } from '../schema/infer.js';
import type { Store } from '../storage/store.js';
import type { Lookup } from './arguments.js';

/** The main thread's lookup, which hands out live read-only references. */
export function liveLookup(store: Store): Lookup<Schema> {
  const Reference = referenceClass(store.definition, false);
  const has = (entity: EntityLike): boolean => {
    const row = store.entities.probe(entity);
    return row >= 0 && store.rows.has(row);
  };
  const reference = (entity: EntityLike): ReadonlyRef<Schema> =>
    new Reference(store, idOf(entity)) as ReadonlyRef<Schema>;
  return {
    has,
    get(entity) {
      store.locate(entity);
      return reference(entity);
    },
    tryGet: (entity) => (has(entity) ? reference(entity) : undefined),
  };
}
