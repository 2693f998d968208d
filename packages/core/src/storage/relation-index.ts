import { SilvaError } from '../../../base/src/index.js';
import { describeEntity, type Entity, INDEX_MASK, NULL_ENTITY } from '../schema/entity.js';

/** For one relation, the entities that point at each target. */
export class RelationIndex {
  readonly sources = new Map<Entity, Set<Entity>>();
  /** Rises whenever an entity's target changes. */
  version = 0;
  /** Set once the registry has met a definition of the relation that refuses cycles. */
  acyclic = false;

  /** Ordered by index, so that the result depends on the contents and not on how they came about. */
  sourcesOf(target: Entity): Entity[] {
    return [...(this.sources.get(target) ?? [])].sort((a, b) => (a & INDEX_MASK) - (b & INDEX_MASK));
  }

  link(source: Entity, target: Entity): void {
    this.version++;
    if (target === NULL_ENTITY) return;
    this.sources.set(target, (this.sources.get(target) ?? new Set<Entity>()).add(source));
  }

  unlink(source: Entity, target: Entity): void {
    const sources = this.sources.get(target);
    if (sources?.delete(source) && sources.size === 0) this.sources.delete(target);
  }
}

const SPELLED = 8;

/** `cycle` lists entities of which each would point at the next, and the last at the first. */
export function cycleError(relation: string, cycle: readonly Entity[]): SilvaError {
  const names = cycle.slice(0, SPELLED).map(describeEntity);
  const path = [...names, ...(cycle.length > SPELLED ? [`${cycle.length - SPELLED} more`] : []), names[0]].join(' -> ');
  return new SilvaError(
    'RELATION_CYCLE',
    `${relation} is acyclic, and this would close a cycle: ${path}. Give one of them another target first.`,
  );
}

/** The first cycle that following `targetOf` from any of `starts` runs into. It passes each entity once. */
export function findCycle(starts: Iterable<Entity>, targetOf: (entity: Entity) => Entity): Entity[] | undefined {
  const reachedFrom = new Map<Entity, Entity>();
  for (const start of starts) {
    if (reachedFrom.has(start)) continue;
    let at = start;
    for (; at !== NULL_ENTITY && !reachedFrom.has(at); at = targetOf(at)) reachedFrom.set(at, start);
    if (reachedFrom.get(at) !== start) continue;
    const cycle = [at];
    for (let next = targetOf(at); next !== at; next = targetOf(next)) cycle.push(next);
    return cycle;
  }
  return undefined;
}
