import { type Entity, INDEX_MASK, NULL_ENTITY } from '../schema/entity.js';

/** For one relation, the entities that point at each target. */
export class RelationIndex {
  readonly sources = new Map<Entity, Set<Entity>>();
  /** Rises whenever an entity's target changes. */
  version = 0;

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
