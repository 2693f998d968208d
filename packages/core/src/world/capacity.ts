import { PAGE_ROWS } from '../memory/layout.js';
import { checkLimit } from '../storage/entities.js';
import type { Pages } from '../storage/pages.js';
import type { Store } from '../storage/store.js';
import type { World } from './world.js';

/** Bytes in use. Values of `object` fields are not counted. */
export interface MemoryReport {
  /** Everything below, and the systems' work lists. */
  readonly total: number;
  /** The entity table: ids, rows and versions. */
  readonly entities: number;
  /** By name of component or singleton, change tracking included. */
  readonly components: Readonly<Record<string, number>>;
  /** The heap's size, free space included. It never shrinks, but memory that was never touched costs nothing. */
  readonly heap: number;
}

export function reserve({ entities, space }: World, count: number, stores: readonly Store[]): void {
  const pages = Math.ceil(checkLimit(count) / PAGE_ROWS);
  const tables = [entities.rows, ...stores.map((store) => store.rows)];
  space.coverPages(pages);
  entities.claim(count, tables, [...new Array(pages).keys()]);
  for (const table of tables) table.reserved = Math.max(table.reserved, pages);
}

export function capacityOf(table: Pages): number {
  return table.ownedPages * PAGE_ROWS;
}

export function shrinkToFit({ space, entities, stores, packer }: World): void {
  entities.trimSlots();
  for (const table of space.tables) {
    table.reserved = 0;
    table.sweep();
  }
  space.loops.whenIdle(() => {
    // Packing is what empties pages, but it would undo a sort.
    if (packer.sortInForce().length === 0) packer.pack();
    for (const { added, changed, rows } of stores.components) {
      added?.trim(rows.counts);
      changed?.trim(rows.counts);
    }
  });
}

export function measure({ space, entities, stores }: World): MemoryReport {
  const all = [...stores.components, ...stores.singletons];
  const tracking = ({ added, changed }: Store): number => (added?.bytes ?? 0) + (changed?.bytes ?? 0);
  const paged = (table: Pages): number => table.ownedPages * table.blockBytes;
  return {
    total: all.reduce((sum, store) => sum + tracking(store), space.heap.used),
    entities: paged(entities.rows) + entities.slots.byteLength,
    components: Object.fromEntries(all.map((store) => [store.definition.name, paged(store.rows) + tracking(store)])),
    heap: space.heap.bytes,
  };
}
