import { checkOption, checkOptions } from '../../../base/src/index.js';
import { PAGE_WORDS, WRITTEN } from '../memory/layout.js';
import { type Component, type Definition, expectComponentOrSingleton } from '../schema/definition.js';
import type { Entity, EntityLike } from '../schema/entity.js';
import type { Pages } from '../storage/pages.js';
import { SLOT_HINTS, SLOT_WORDS } from '../storage/slots.js';
import type { Store } from '../storage/store.js';
import type { Parts } from './assembly.js';
import type { World } from './world.js';

/** Narrows what a copy takes along. */
export interface ComponentFilter<Listed extends Definition = Component> {
  readonly only?: readonly Listed[];
  readonly except?: readonly Listed[];
}

export function filterOf({ only, except = [] }: ComponentFilter<Definition>): (store: Store) => boolean {
  if (only) checkList(only);
  checkList(except);
  return ({ definition }) => (only?.some(isNamesake, definition) ?? true) && !except.some(isNamesake, definition);
}

function checkList(list: readonly Definition[]): void {
  checkOption('only and except', list, Array.isArray(list), 'arrays of components');
  list.forEach(expectComponentOrSingleton);
}

function isNamesake(this: Definition, other: Definition): boolean {
  return other.name === this.name;
}

/** The components of an entity of `source`, ready to be put on entities of `target`. */
export function partsOf(source: World, entity: EntityLike, target: World, filter: ComponentFilter): Parts {
  checkOptions('A copy', filter, ['from', 'only', 'except']);
  const row = source.entities.locate(entity);
  const stores = source.stores.heldBy(row).filter(filterOf(filter));
  target.stores.checkAll(stores.map((store) => store.definition));
  return new Map(stores.map((store) => [target.stores.resolve(store.definition), store.readAll(row)]));
}

/** A row's fields as a plain object that shares no memory with the registry. */
export function plainCopy(store: Store, row: number): object {
  const values = store.readAll(row);
  return Object.fromEntries(store.definition.fields.map(({ name }, position) => [name, values[position]]));
}

/** Fills an unused world with another's ids, rows, components, singletons, clock and bookmarks. */
export function cloneInto(target: World, source: World, filter: ComponentFilter<Definition>): void {
  checkOptions('clone()', filter, ['only', 'except']);
  const from = source.entities;
  const to = target.entities;
  target.space.coverPages(source.space.pageCapacity);
  to.reserveSlots(from.slotsUsed);
  to.slots.set(from.slots.subarray(0, from.slotsUsed * SLOT_WORDS));
  for (let index = 0; index < from.slotsUsed; index++) to.slots[index * SLOT_WORDS + SLOT_HINTS] = 0;
  to.slotsUsed = from.slotsUsed;
  to.freeSlot = from.freeSlot;
  to.top = from.top;
  const copies = new Map<Pages, Pages>([[from.rows, copyTable(from.rows, to.rows)]]);

  for (const original of [...source.stores.components, ...source.stores.singletons].filter(filterOf(filter))) {
    const store = target.stores.resolve(original.definition);
    copies.set(original.rows, copyTable(original.rows, store.rows));
    original.objects.forEach((objects, field) => {
      store.objects[field] = objects?.slice();
    });
    if (store.definition.kind === 'singleton') continue;
    if (store.relation && original.relation?.acyclic) store.relation.acyclic = true;
    store.rows.forEachRow((row) => {
      to.addHint(to.idAt(row), store.hint);
      store.relation?.link(to.idAt(row), store.read(row, 0) as Entity);
    });
  }
  target.packer.holdOrder(source.packer.sortInForce().flatMap((table) => copies.get(table) ?? []));
  Object.assign(target.clock, source.clock);
  target.bookmarks.load(source.bookmarks.save());
}

function copyTable(from: Pages, to: Pages): Pages {
  for (let page = 0; page < from.counts.length; page++) {
    const source = from.occupiedBlock(page);
    if (source === 0) continue;
    const block = to.claim(page);
    to.heap.i32.set(from.heap.i32.subarray(source, source + from.blockBytes / 4), block);
    to.heap.i32.fill(0, block + WRITTEN, block + WRITTEN + PAGE_WORDS);
  }
  to.counts.set(from.counts);
  to.count = from.count;
  return to;
}
