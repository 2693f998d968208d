declare const entityBrand: unique symbol;

/** An entity's id: a number that holds a slot's index and that slot's version. */
export type Entity = number & { readonly [entityBrand]: true };

/** An id, or a `Handle` for one. */
export type EntityLike = Entity | { readonly id: Entity };

// id = version * INDEX_SPAN + index: 24 bits of index under 29 of version, all exact in a double.
export const INDEX_SPAN: number = 0x1000000;
export const INDEX_MASK: number = 0xffffff;
export const MAX_VERSION: number = 0x1fffffff;

/** The last index belongs to `NULL_ENTITY`. */
export const MAX_ENTITIES: number = 0xffffff;

/** The id that never names an entity, and the default of an `entity` field. */
export const NULL_ENTITY: Entity = -1 as Entity;

/** The number behind an id or a handle. Anything else comes back as it is, for the caller to refuse. */
export function idOf(entity: EntityLike): Entity {
  return typeof entity === 'object' && entity !== null && typeof entity.id === 'number'
    ? entity.id
    : (entity as Entity);
}

/** The slot that an entity occupies. Slots are reused, under a new version. */
export function entityIndex(entity: EntityLike): number {
  return idOf(entity) & INDEX_MASK;
}

/** How many entities held this one's slot before it. */
export function entityVersion(entity: EntityLike): number {
  return Math.floor(idOf(entity) / INDEX_SPAN);
}

export function describeEntity(entity: Entity): string {
  return entity === NULL_ENTITY ? 'NULL_ENTITY' : `entity ${entityIndex(entity)}v${entityVersion(entity)}`;
}
