import { type Entity, type EntityLike, idOf } from '../schema/entity.js';
import type { Schema } from '../schema/field-types.js';
import type { ReadonlyRef } from '../schema/infer.js';
import { canGenerate, generate, remember } from './generate.js';

/** Reads one component of any entity. */
export interface Lookup<S extends Schema> {
  /** False for an entity that is dead or lacks the component. */
  has(entity: EntityLike): boolean;
  /** Throws for an entity that is dead or lacks the component. */
  get(entity: EntityLike): ReadonlyRef<S>;
  tryGet(entity: EntityLike): ReadonlyRef<S> | undefined;
}

/** Finds the row in which an entity has some component. */
export interface Finder {
  /** Negative if there is none. */
  find(entity: EntityLike): number;
  /** Throws if there is none. */
  locate(entity: EntityLike): number;
}

type Factory = <F extends Finder>(
  finder: F,
  make: (finder: F, entity: Entity, row: number) => object,
) => Lookup<Schema>;

const factories = new Map<string, Factory>();

export const plainLookup: Factory = (finder, make) => {
  const has = (entity: EntityLike): boolean => finder.find(entity) >= 0;
  const get = (entity: EntityLike): never => make(finder, idOf(entity), finder.locate(entity)) as never;
  return { has, get, tryGet: (entity) => (has(entity) ? get(entity) : undefined) };
};

/**
 * Builds lookups that share `make` with all others of the same `key`. Code of their own sees only that one, so the engine
 * inlines it into the caller and never allocates the reference.
 */
export function lookupFactory(key: string): Factory {
  const source = `return (finder, make) => ({
    has: (entity) => finder.find(entity) >= 0,
    get: (entity) => make(finder, idOf(entity), finder.locate(entity)),
    tryGet: (entity) => { const row = finder.find(entity); return row < 0 ? undefined : make(finder, idOf(entity), row); },
  });`;
  return canGenerate() ? remember(factories, key, () => generate({ idOf }, source)) : plainLookup;
}
