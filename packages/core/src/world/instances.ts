import { checkOption, checkOptions, SilvaError } from '../../../base/src/index.js';
import { expectKind, type Relation } from '../schema/definition.js';
import { type Entity, type EntityLike, INDEX_MASK, idOf, NULL_ENTITY } from '../schema/entity.js';
import { type Checked, holdsEntities } from '../schema/values.js';
import { checkLimit } from '../storage/entities.js';
import { cycleError, findCycle } from '../storage/relation-index.js';
import type { Store } from '../storage/store.js';
import type { Parts } from './assembly.js';
import { type ComponentFilter, filterOf, partsOf } from './copies.js';
import { madeForEach } from './defaults.js';
import { Notifier } from './notifier.js';
import type { World } from './world.js';

/** The options of `instantiate` that are left to read once the source is known. */
interface TreeFilter extends ComponentFilter {
  readonly deep?: Relation;
}

const OPTIONS = ['from', 'only', 'except', 'deep'];

export function expectRelation(relation: Relation): Relation {
  if (expectKind(relation, 'component').onTargetDestroyed) return relation;
  throw new SilvaError('INVALID_ARGUMENT', `${relation.name} has no reverse index. Define it with relation().`);
}

/** Makes `count` copies of a prototype of `source` in `target`, with all beneath it if `deep` names a relation. */
export function instantiate(
  source: World,
  prototype: EntityLike,
  target: World,
  count: number,
  options: TreeFilter,
): Entity[] {
  const { deep, ...filter } = checkOptions('A copy', options, OPTIONS);
  if (deep === undefined) return target.assembly.createMany(count, partsOf(source, prototype, target, options));
  checkOption('The option deep', deep, deep?.kind === 'component', 'the relation to follow, such as ChildOf');
  source.entities.locate(prototype);
  const link = source.stores.find(expectRelation(deep));
  const places = placesBeneath(idOf(prototype), link);
  const isWanted = filterOf(filter);
  // Whatever the filter says, those beneath the root keep the relation that makes them a tree.
  const held = Array.from(places, ([entity, place]) =>
    source.stores
      .heldBy(source.entities.find(entity))
      .filter((store) => isWanted(store) || (place > 0 && store === link)),
  );
  target.stores.checkAll([...new Set(held.flat())].map((store) => store.definition));
  const nodes = Array.from(places, ([entity, place]): Parts => {
    const row = source.entities.find(entity);
    return new Map(held[place].map((store) => [target.stores.resolve(store.definition), store.readAll(row)]));
  });
  if (source !== target) refuseCycles(nodes, places);
  return plant(target, nodes, count, places, source === target);
}

/** `instantiate` for one copy, which goes straight from row to row. */
export function instantiateOne(
  source: World,
  prototype: EntityLike,
  target: World,
  options: TreeFilter | undefined,
): Entity {
  if (options !== undefined && checkOptions('A copy', options, OPTIONS).deep !== undefined) {
    return instantiate(source, prototype, target, 1, options)[0];
  }
  const model = source.entities.locate(prototype);
  const held = source.stores.heldBy(model, idOf(prototype));
  const originals = options === undefined ? held : held.filter(filterOf(options));
  const stores = source === target ? originals : counterparts(originals, target);
  let hints = 0;
  for (let n = 0; n < stores.length; n++) {
    hints |= stores[n].hint;
    if (stores[n].required.length > 0 && lacksRequired(stores[n], stores)) {
      return instantiate(source, prototype, target, 1, options ?? {})[0];
    }
    if (stores[n].relation) stores[n].checkLink(originals[n].read(model, 0) as Entity);
  }
  const row = target.assembly.prepareRow(stores);
  const entity = target.entities.occupy(row, hints);
  for (let n = 0; n < stores.length; n++) stores[n].attachCopy(entity & INDEX_MASK, row, originals[n], model);
  target.assembly.constructedAll(stores, entity);
  return entity;
}

/** Another registry's stores for the same components. It registers none of them unless it can register all. */
function counterparts(originals: readonly Store[], { stores }: World): Store[] {
  for (const { definition } of originals) stores.find(definition);
  return originals.map(({ definition }) => stores.resolve(definition));
}

function lacksRequired({ required }: Store, stores: readonly Store[]): boolean {
  return required.some(({ id }) => !stores.some((store) => store.definition.id === id));
}

/** Numbers a root and all that lies beneath it, parents first. A map's loop reaches its new entries, each once. */
function placesBeneath(root: Entity, link: Store | undefined): Map<Entity, number> {
  const places = new Map([[root, 0]]);
  for (const entity of places.keys()) {
    for (const child of link?.relation?.sourcesOf(entity) ?? []) if (!places.has(child)) places.set(child, places.size);
  }
  return places;
}

/** The other registry may know a relation only by a definition that allows cycles. */
function refuseCycles(nodes: readonly Parts[], places: ReadonlyMap<Entity, number>): void {
  for (const store of new Set(nodes.flatMap((parts) => [...parts.keys()]))) {
    if (!store.relation?.acyclic) continue;
    const cycle = findCycle(
      places.keys(),
      (entity) => (nodes[places.get(entity) ?? -1]?.get(store)?.[0] ?? NULL_ENTITY) as Entity,
    );
    if (cycle) throw cycleError(store.definition.name, cycle);
  }
}

/** Checks and allocates for every copy, then writes them, and only then notifies. Returns their roots. */
function plant(
  { entities, assembly }: World,
  nodes: readonly Parts[],
  count: number,
  places: ReadonlyMap<Entity, number>,
  keepsOutsiders: boolean,
): Entity[] {
  const total = checkLimit(count * nodes.length);
  const copied = nodes.map((parts) => new Set(parts.keys()));
  for (const parts of nodes) assembly.addRequired(parts, -1);
  const ownValues = nodes.map((parts) => new Map(madeForEach(parts, count)));
  const tables = new Set([entities.rows]);
  for (const parts of nodes) {
    for (const [store, values] of parts) {
      if (keepsOutsiders) store.checkTarget(values);
      tables.add(store.rows);
    }
  }
  entities.prepareMany(total, [...tables]);
  const ids = Array.from({ length: total }, () => assembly.create());
  for (let copy = 0, first = 0; copy < count; copy++, first += nodes.length) {
    const remap = (id: number): number => {
      const place = places.get(id as Entity);
      return place !== undefined ? ids[first + place] : keepsOutsiders ? id : NULL_ENTITY;
    };
    nodes.forEach((parts, place) => {
      const entity = ids[first + place];
      for (const [store, values] of parts) {
        const own = copied[place].has(store) ? remapped(store, values, remap) : ownValues[place].get(store)?.[copy];
        store.attach(entity, entities.find(entity), own ?? values);
      }
    });
  }
  // Every table was given every page that a copy might land in.
  for (const table of tables) table.sweep();
  const notifier = new Notifier(assembly.registry);
  const stores = nodes.map((parts) => [...parts.keys()]);
  for (let n = 0; n < total; n++) notifier.constructed(stores[n % nodes.length], ids[n]);
  notifier.finish();
  return ids.filter((_, n) => n % nodes.length === 0);
}

function remapped({ definition }: Store, values: Checked, remap: (id: number) => number): Checked {
  return definition.fields.map((field, position) => {
    const value = values[position];
    if (!holdsEntities(field)) return value;
    return typeof value === 'number' ? remap(value) : (value as Float64Array).map(remap);
  });
}
