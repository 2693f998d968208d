import { IDS, PAGE_SHIFT } from '../memory/layout.js';
import type { Entity } from '../schema/entity.js';
import type { Pages } from '../storage/pages.js';
import type { Store } from '../storage/store.js';
import type { World } from '../world/world.js';
import { scatter } from './column-copy.js';
import type { Contents, Spans, Table } from './interfaces.js';
import { addHints, writeSlots } from './slot-transfer.js';
import { spansOf } from './spans.js';
import { cellBytes } from './store-adapter.js';

/** A table, with the rows that it will fill. */
interface Placed {
  readonly table: Table;
  readonly rows: Int32Array;
  readonly spans: Spans;
}

/**
 * Replaces all that a world holds. The stores and their tables stay the same objects, and their counters move on, so
 * whatever was derived from them (views, references, work lists) notices by itself.
 */
export class Replacement {
  private readonly world: World;
  private readonly contents: Contents;
  private readonly spans: Spans;
  /** By name. */
  private readonly placed = new Map<string, Placed>();

  constructor(world: World, contents: Contents) {
    this.world = world;
    this.contents = contents;
    this.spans = spansOf(contents.rows);
    for (const table of contents.tables) {
      const { definition, members } = table;
      const everyone = members.length === contents.rows.length;
      const rows =
        definition.kind === 'singleton' ? members : everyone ? contents.rows : members.map((n) => contents.rows[n]);
      const spans = rows === contents.rows ? this.spans : spansOf(rows);
      this.placed.set(definition.name, { table, rows, spans });
    }
  }

  run(warn?: () => void): void {
    const { world } = this;
    try {
      this.allocate();
      if (warn) {
        warn();
        // It may have freed pages.
        this.allocate();
      }
      // A function that makes a default may throw, so it runs while nothing has changed.
      const singletons = world.stores.singletons.map((store) => this.contents.singletonValues(store.definition));
      const { tables, pageCapacity } = world.space;
      const reserved = tables.map((table) => table.reserved);
      // Reserved, so that the pages just claimed are not freed when the old rows leave them.
      for (const table of tables) table.reserved = pageCapacity;
      this.empty();
      this.fill();
      singletons.forEach((values, n) => {
        world.stores.singletons[n].writeAll(0, values);
      });
      for (const watcher of new Set(tables.flatMap((table) => table.watchers))) watcher.replaced();
      tables.forEach((table, n) => {
        table.reserved = reserved[n];
      });
    } finally {
      for (const table of world.space.tables) table.sweep();
    }
  }

  private allocate(): void {
    const { space, entities, stores } = this.world;
    const { rows } = this.contents;
    stores.checkAll([...this.placed.values()].map(({ table }) => table.definition));
    if (rows.length > 0) space.coverPages((rows[rows.length - 1] >> PAGE_SHIFT) + 1);
    claimPages(entities.rows, this.spans);
    for (const { table, spans } of this.placed.values()) claimPages(stores.resolve(table.definition).rows, spans);
    entities.reserveSlots(this.contents.unused.limit);
  }

  private empty(): void {
    const { stores, entities } = this.world;
    for (const store of stores.components) {
      store.rows.eraseAll();
      store.relation?.clear();
      for (const objects of store.objects) if (objects) objects.length = 0;
    }
    entities.rows.eraseAll();
  }

  private fill(): void {
    const { stores, entities } = this.world;
    const { ids, rows } = this.contents;
    const starts = writeSlots(entities, this.contents);
    scatter(entities.rows, this.spans, IDS * 8, 8, ids);
    entities.top = rows.length === 0 ? 0 : rows[rows.length - 1] + 1;
    entities.firstFreeWord = 0;
    insertSpans(entities.rows, this.spans);
    for (const store of stores.components) {
      const placed = this.placed.get(store.definition.name);
      if (placed) this.fillComponent(store, placed, starts);
    }
  }

  private fillComponent(store: Store, { table: { members, columns }, rows, spans }: Placed, starts: Int32Array): void {
    const { space } = this.world;
    const { ids } = this.contents;
    const { hint, relation } = store;
    insertSpans(store.rows, spans);
    addHints(store.entities, starts, members, hint);
    store.definition.fields.forEach((field, position) => {
      const column = columns[position];
      if (Array.isArray(column)) {
        for (let n = 0; n < rows.length; n++) {
          store.cells.write(store.rows.blocks[rows[n] >> PAGE_SHIFT], rows[n], position, column[n]);
        }
      } else {
        scatter(store.rows, spans, field.offset, cellBytes(field), column);
      }
    });
    for (let n = 0; relation && n < members.length; n++)
      relation.link(ids[members[n]] as Entity, columns[0][n] as Entity);
    for (const stamps of [store.added, store.changed]) {
      for (let n = 0; stamps && n < rows.length; n++) stamps.set(rows[n], space.tick);
    }
  }
}

function claimPages(table: Pages, spans: Spans): void {
  for (let n = 0; n < spans.length; n += 2) table.claim(spans[n] >> PAGE_SHIFT);
}

function insertSpans(table: Pages, spans: Spans): void {
  for (let n = 0; n < spans.length; n += 2) table.insertRange(spans[n], spans[n] + spans[n + 1]);
}
