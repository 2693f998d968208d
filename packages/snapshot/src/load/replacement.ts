import { SilvaError } from '../../../base/src/index.js';
import type { Definition, Entity } from '../../../core/src/index.js';
import { defaultOf, IDS, type Internals, PAGE_SHIFT, type Store, type World } from '../../../core/src/internal.js';
import { cellBytes } from '../format/layout.js';
import type { Spans } from '../save/selection.js';
import { refuseCycles } from './cycles.js';
import { type Roster, type Table, valuesAt, withLiveTargets } from './image.js';
import { claimPages, insertSpans, scatter, spansOf } from './scatter.js';
import { SlotPlan } from './slots.js';

/** Refuses while any caller further up the stack holds rows or ids that a replacement would take away. */
export function assertReplaceable(call: string, { world, scheduler }: Internals): void {
  world.space.assertOpen();
  const refuse = (when: string): never => {
    throw new SilvaError('REGISTRY_BUSY', `${call} cannot replace the contents ${when}. Call it afterwards.`);
  };
  if (scheduler.frame.running) refuse('during an update');
  if (world.space.loops.depth > 0) refuse('inside each() or chunks()');
  if (world.teardown.busy) refuse('from an onDestroy listener');
}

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
  readonly roster: Roster;
  /** By name. */
  readonly placed = new Map<string, Placed>();
  private readonly world: World;
  private readonly slots: SlotPlan;
  private readonly spans: Spans;
  private readonly definitions: ReadonlyMap<string, Definition>;

  /** `definitions` supply the defaults of the singletons that have no table. */
  constructor(world: World, roster: Roster, tables: readonly Table[], definitions: ReadonlyMap<string, Definition>) {
    this.world = world;
    this.roster = roster;
    this.definitions = definitions;
    this.slots = new SlotPlan(roster, tables);
    this.spans = spansOf(roster.rows);
    for (const table of tables) {
      const { definition, members } = table;
      const everyone = members.length === roster.rows.length;
      const rows =
        definition.kind === 'singleton' ? members : everyone ? roster.rows : members.map((n) => roster.rows[n]);
      const spans = rows === roster.rows ? this.spans : spansOf(rows);
      refuseCycles(world, roster, table);
      this.placed.set(definition.name, { table: withLiveTargets(roster, table), rows, spans });
    }
  }

  /** All or nothing. `warn` runs once the memory is there, and before anything has changed. */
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
      const singletons = world.stores.singletons.map((store) => this.singletonValues(store));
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
    const { rows } = this.roster;
    stores.checkAll([...this.placed.values()].map(({ table }) => table.definition));
    if (rows.length > 0) space.coverPages((rows[rows.length - 1] >> PAGE_SHIFT) + 1);
    claimPages(entities.rows, this.spans);
    for (const { table, spans } of this.placed.values()) claimPages(stores.resolve(table.definition).rows, spans);
    entities.reserveSlots(this.slots.count);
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
    const { ids, rows } = this.roster;
    this.slots.write(entities);
    scatter(entities.rows, this.spans, IDS * 8, 8, ids);
    entities.top = rows.length === 0 ? 0 : rows[rows.length - 1] + 1;
    entities.firstFreeWord = 0;
    insertSpans(entities.rows, this.spans);
    for (const store of stores.components) {
      const placed = this.placed.get(store.definition.name);
      if (placed) this.fillComponent(store, placed);
    }
  }

  private singletonValues({ definition }: Store): unknown[] {
    const table = this.placed.get(definition.name)?.table;
    return table ? valuesAt(table, 0) : (this.definitions.get(definition.name) ?? definition).fields.map(defaultOf);
  }

  private fillComponent(store: Store, { table: { members, columns }, rows, spans }: Placed): void {
    const { space } = this.world;
    const { ids } = this.roster;
    const { hint, relation } = store;
    insertSpans(store.rows, spans);
    this.slots.addHints(store.entities.slots, members, hint);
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
