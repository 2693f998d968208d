import { type Entity, entityIndex, NULL_ENTITY } from '../schema/entity.js';
import type { Checked } from '../schema/values.js';
import type { Store } from '../storage/store.js';
import type { World } from '../world/world.js';

/**
 * Whether a command must be dropped because it would point a live entity's relation at a dead one. An entity that `isNew`,
 * made by the same call's commands, then follows a cascade as it would have if its target had died a moment later.
 */
export function dropsForDeadTarget(
  world: World,
  entity: Entity,
  isNew: boolean,
  store: Store,
  [target]: Checked,
): boolean {
  const { entities, teardown } = world;
  if (!store.relation || target === undefined || target === NULL_ENTITY) return false;
  if (entities.find(target as Entity) >= 0) return false;
  if (isNew && store.definition.onTargetDestroyed === 'destroy')
    teardown.destroy(entityIndex(entity), entities.find(entity));
  return true;
}
