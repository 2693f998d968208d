import { PAGE_ROWS } from '../memory/layout.js';
import type { Query } from '../query/query.js';
import type { Entity } from '../schema/entity.js';
import type { Clock } from '../storage/clock.js';
import type { Pages } from '../storage/pages.js';
import { lowerTop } from '../storage/placement.js';
import type { Stores } from '../storage/stores.js';
import { IncrementalPacker, MOST_MOVES } from './incremental.js';
import { Permutation } from './permutation.js';
import { Ranking } from './ranking.js';
import { RowSet } from './row-set.js';
import { INTAKE_PAGES, WINDOW_PAGES } from './window.js';

/** The most windows that one turn looks at. */
const WINDOWS_PER_TURN = 8;
/** Packing pauses while its recent cost is this much an entity, which is more than a world in no order at all needs. */
const COST_LIMIT = 48;
/** Each turn forgets one unit of cost for this many entities a system: about an eighth of their time when scattered. */
const ENTITIES_PER_UNIT = 96;

/** Decides which row each entity has: packing, so that matches form runs, and sorting. */
export class Packer {
  readonly automatic: boolean;
  private readonly groups = new Map<string, Query>();
  private systems: readonly Query[] = [];
  /** What rows are ordered by: being alive, then what the groups ask for, then what the systems do, and last `Disabled`. */
  private keys: readonly Pages[] = [];
  private readonly stores: Stores;
  /** The tables of the last sort, whose order holds until the membership of one changes after `sortedAt`. */
  private sorted: readonly Pages[] = [];
  private sortedAt = 0;
  /** The epoch at which each window was last found in order. It only saves finding so again. */
  private settledAt: number[] = [];
  private incremental: IncrementalPacker | undefined = undefined;

  constructor(stores: Stores, automatic: boolean) {
    this.stores = stores;
    this.automatic = automatic;
  }

  /** The tables whose sorted order still holds, if any. Automatic packing leaves it alone meanwhile. */
  sortInForce(): readonly Pages[] {
    for (let n = 0; n < this.sorted.length; n++) if (this.sorted[n].touched > this.sortedAt) this.sorted = [];
    return this.sorted;
  }

  holdOrder(tables: readonly Pages[]): void {
    this.sorted = tables;
    this.sortedAt = this.stores.entities.space.epoch;
  }

  setSystems(systems: readonly Query[]): void {
    this.systems = systems;
    const queries = [...this.groups.values(), ...systems];
    const tables = [...queries.flatMap((query) => query.tables), ...queries.flatMap((query) => query.skipped ?? [])];
    this.keys = tables.length === 0 ? [] : [...new Set([this.stores.entities.rows, ...tables])];
    this.settledAt = [];
  }

  addGroup(key: string, query: Query): void {
    if (this.groups.has(key)) return;
    this.groups.set(key, query);
    this.setSystems(this.systems);
    this.stores.entities.space.loops.whenIdle(() => {
      try {
        if (this.automatic && this.sortInForce().length === 0) this.pack();
      } catch (error) {
        // Forgotten, so that the next call for this group packs.
        this.groups.delete(key);
        this.setSystems(this.systems);
        throw error;
      }
    });
  }

  /** Puts `order` into the rows that those entities hold, lowest first. Other entities stay where they are. */
  sort(order: readonly Entity[], tables: readonly Pages[]): void {
    const { entities } = this.stores;
    entities.space.loops.whenIdle(() => {
      const rows = Int32Array.from(order, (entity) => entities.find(entity)).filter((row) => row >= 0);
      const places = rows.toSorted();
      const permutation = new Permutation(this.stores, firstPages(entities.pageCount), rows.length);
      for (let n = 0; n < rows.length; n++) permutation.add(rows[n], places[n]);
      permutation.apply();
      this.holdOrder(tables);
    });
  }

  /** Sorts all rows by the keys and then by their other components, and closes the gaps. */
  pack(): void {
    const { entities, components } = this.stores;
    entities.space.loops.whenIdle(() => {
      const {
        pageCount,
        rows: { count },
      } = entities;
      const [rows, spare, classes] = [count, count, entities.top].map((length) => new Int32Array(length));
      let listed = 0;
      entities.rows.forEachRow((row) => {
        rows[listed++] = row;
      });
      // By id, so that the order does not depend on which component was used first.
      const tables = components.toSorted((a, b) => a.definition.id - b.definition.id).map((store) => store.rows);
      const all = new RowSet(firstPages(pageCount));
      const ranking = new Ranking();
      for (let word = 0; word < all.bits.length; word++) all.add(word, -1);
      ranking.classify(tables, count, all, classes);
      // Entities with more components go together, so that a rare component's odd combinations share a few pages.
      ranking.order.sort((a, b) => ranking.depths[a] - ranking.depths[b]);
      ranking.sort(classes, rows, count, spare);
      ranking.classify(this.keys, count, all, classes.fill(0));
      ranking.sort(classes, spare, count, rows);
      const permutation = new Permutation(this.stores, all.pages, count);
      for (let n = 0; n < count; n++) permutation.add(rows[n], n);
      permutation.apply();
      entities.top = count;
      this.sorted = [];
    });
  }

  /**
   * One turn's share of packing, where `turn` counts fixed steps or updates. What it does follows from that, its recent
   * cost, the rows and the systems alone, so a replay or a restored run does the same. The limit on that cost holds it back
   * where churn would undo the work faster than it pays.
   */
  step(clock: Clock, turn: number): void {
    const { entities } = this.stores;
    const { count } = entities.rows;
    if (clock.recentPackCost > 0) {
      const users = this.systems.length + this.groups.size;
      // Cost from when the world was larger would pause packing for a long time.
      const recent = Math.min(clock.recentPackCost, count * COST_LIMIT * 2);
      clock.recentPackCost = Math.max(0, recent - Math.ceil((count * users) / ENTITIES_PER_UNIT));
    }
    if (this.keys.length === 0 || clock.recentPackCost >= count * COST_LIMIT) return;
    lowerTop(entities);
    const { space, pageCount } = entities;
    if (space.loops.depth > 0 || this.sortInForce().length > 0) return;
    const windows = Math.ceil(pageCount / WINDOW_PAGES);
    const stride = Math.ceil(windows / WINDOWS_PER_TURN);
    // Each window in its turn goes first, since those before it may use up the moves.
    for (let n = 0, movesLeft = MOST_MOVES; n < windows && movesLeft > 0; n += stride) {
      const window = (turn + n) % windows;
      if (this.isSettled(window)) continue;
      const incremental = this.packerFor(pageCount);
      incremental.movesLeft = movesLeft;
      const cost = this.packWindow(incremental, window);
      if (cost === 0) this.settledAt[window] = space.epoch;
      clock.recentPackCost += cost;
      movesLeft = incremental.movesLeft;
      lowerTop(entities);
    }
  }

  private isSettled(window: number): boolean {
    const { keys } = this;
    const since = window < this.settledAt.length ? this.settledAt[window] : undefined;
    if (since === undefined) return false;
    if (since === this.stores.entities.space.epoch) return true;
    for (let n = 0; n < keys.length; n++) if (keys[n].touched > since) return false;
    return true;
  }

  private packerFor(pageCount: number): IncrementalPacker {
    const most = WINDOW_PAGES + INTAKE_PAGES;
    if (this.incremental === undefined || this.incremental.pages < Math.min(most, pageCount)) {
      this.incremental = new IncrementalPacker(this.stores, Math.min(most, pageCount + (pageCount >> 1)));
    }
    return this.incremental;
  }

  private packWindow(incremental: IncrementalPacker, window: number): number {
    try {
      return incremental.packWindow(this.keys, window * WINDOW_PAGES);
    } catch (error) {
      // Moving rows can take a page more for a while. Near `maxBytes` the frame matters and the packing does not.
      if ((error as { code?: string }).code !== 'OUT_OF_MEMORY') throw error;
      incremental.movesLeft = 0;
      return Math.min(WINDOW_PAGES, this.stores.entities.pageCount) * PAGE_ROWS * COST_LIMIT;
    }
  }
}

function firstPages(count: number): Int32Array {
  return Int32Array.from({ length: count }, (_, page) => page);
}
