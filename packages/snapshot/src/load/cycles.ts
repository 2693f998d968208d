import { type Entity, NULL_ENTITY } from '../../../core/src/index.js';
import {
  type ComponentStorage,
  cycleError,
  findCycle,
  type RegistryStorage,
  type Table,
} from '../../../core/src/persistence/index.js';
import type { Roster } from './image.js';

/** How the entities of a file join those that a registry already has. */
interface Merge {
  /** The counterpart of an id in the file, or `NULL_ENTITY` if it has none yet. */
  localOf(id: Entity): Entity;
  /** The entities that will lose the component unless the file gives it to them again. */
  fed(store: ComponentStorage): Iterable<Entity>;
}

/** Refuses a table that would leave an acyclic relation with a cycle. Only the outcome counts, not the order of writing. */
export function refuseCycles(
  storage: RegistryStorage,
  { ids }: Roster,
  { definition, members, columns }: Table,
  merge?: Merge,
): void {
  if (!definition.onTargetDestroyed) return;
  const store = storage.find(definition);
  if (!definition.acyclic && !store?.isAcyclic) return;
  // An entity with no counterpart goes by its id in the file, mirrored below `NULL_ENTITY`.
  const mirror = (id: number): Entity => (NULL_ENTITY - 1 - id) as Entity;
  const nodeOf = (id: number): Entity => {
    const local = id === NULL_ENTITY ? NULL_ENTITY : (merge?.localOf(id as Entity) ?? NULL_ENTITY);
    return local === NULL_ENTITY && id !== NULL_ENTITY ? mirror(id) : local;
  };
  const targets = new Map<Entity, Entity>();
  for (const entity of (store && merge?.fed(store)) ?? []) targets.set(entity, NULL_ENTITY);
  for (let n = 0; n < members.length; n++) targets.set(nodeOf(ids[members[n]]), nodeOf(columns[0][n] as number));
  const cycle = findCycle(
    targets.keys(),
    (node) => targets.get(node) ?? (node >= 0 && store ? store.targetOf(node) : NULL_ENTITY),
  );
  if (cycle)
    throw cycleError(
      definition.name,
      cycle.map((node) => (node < 0 ? mirror(node) : node)),
    );
}
