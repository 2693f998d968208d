import { SilvaError } from '../../../base/src/index.js';
import { describeEntity, type Entity, INDEX_MASK, INDEX_SPAN, NULL_ENTITY } from '../schema/entity.js';
import type { Entities } from './entities.js';
import { SlotTable } from './slot-table.js';

// The sources of a target form a doubly linked list. Each entity index has four words, where a link is an index plus 1:
//
//   | first source | next | previous | target's version |
//
// The first of a list has its target's link, negated, as `previous`; one in no list has 0. A source whose listeners are
// running can outlast its target, whose slot may then be reused. The version keeps it from counting for the newcomer.
const FIRST = 0;
const NEXT = 1;
const PREVIOUS = 2;
const TARGET_VERSION = 3;

/** For one relation, the entities that point at each target. */
export class RelationIndex {
  /** Rises whenever an entity's target changes. */
  version = 0;
  /** Set once the registry has met a definition of the relation that refuses cycles. */
  acyclic = false;
  private readonly links = new SlotTable(4);
  private readonly entities: Entities;
  private readonly hint: number;

  constructor(entities: Entities, hint: number) {
    this.hint = hint;
    this.entities = entities;
  }

  isTarget(target: Entity): boolean {
    const first = this.links.get(target & INDEX_MASK, FIRST);
    return first !== 0 && this.sourceFrom(first, target) !== 0;
  }

  /** Ordered by index, so that the result depends on the contents and not on how they came about. */
  sourcesOf(target: Entity): Entity[] {
    const { links, entities } = this;
    const indexes: number[] = [];
    let link = this.sourceFrom(links.get(target & INDEX_MASK, FIRST), target);
    for (; link !== 0; link = this.sourceFrom(links.get(link - 1, NEXT), target)) indexes.push(link - 1);
    return indexes.sort((a, b) => a - b).map((index) => (entities.versionOf(index) * INDEX_SPAN + index) as Entity);
  }

  /** Points an entity, given by its id or its index, at `target` and no longer at any other. */
  link(entity: number, target: Entity): void {
    const { links } = this;
    const source = entity & INDEX_MASK;
    const own = links.wordsOf(source);
    const at = links.startOf(source);
    if (own[at + PREVIOUS] !== 0) this.unlink(source);
    this.version++;
    if (target === NULL_ENTITY) return;
    const index = target & INDEX_MASK;
    const head = links.wordsOf(index);
    const first = links.startOf(index) + FIRST;
    const next = head[first];
    if (next !== 0) links.set(next - 1, PREVIOUS, source + 1);
    this.entities.addHint(index, this.hint);
    head[first] = source + 1;
    own[at + NEXT] = next;
    own[at + PREVIOUS] = -1 - index;
    own[at + TARGET_VERSION] = target / INDEX_SPAN;
  }

  /** `source` is an index. */
  unlink(source: number): void {
    const { links } = this;
    const own = links.wordsOf(source);
    const at = links.startOf(source);
    const previous = own[at + PREVIOUS];
    const next = own[at + NEXT];
    this.version++;
    if (previous === 0) return;
    own[at + PREVIOUS] = 0;
    links.set(Math.abs(previous) - 1, previous < 0 ? FIRST : NEXT, next);
    if (next !== 0) links.set(next - 1, PREVIOUS, previous);
  }

  clear(): void {
    this.version++;
    this.links.clear();
  }

  /** The first link of a list, from `start` on, whose source points at `target`; or 0. */
  private sourceFrom(start: number, target: Entity): number {
    const { links } = this;
    let link = start;
    while (link !== 0 && links.get(link - 1, TARGET_VERSION) !== ((target / INDEX_SPAN) | 0))
      link = links.get(link - 1, NEXT);
    return link;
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
