import { countBits } from '../memory/bits.js';
import { PAGE_ROWS, PAGE_WORDS } from '../memory/layout.js';
import type { Query } from '../query/query.js';
import type { Entity } from '../schema/entity.js';
import { forEachBit, type Pages } from '../storage/pages.js';
import { NEVER } from '../storage/stamps.js';
import type { Stores } from '../storage/stores.js';
import { permute } from './permute.js';
import { Ranking, type RowSet } from './ranking.js';

/** An update examines at most this many pages. */
const PAGES_PER_UPDATE = 2;
/** A page is examined at most once in this many updates. */
const MIN_PERIOD = 16;
/** A page is repacked when that would save at least this many runs. */
const WORTHWHILE_RUNS = 64;

/** Decides which row each entity has: packing, so that matches form runs, and sorting. */
export class Packer {
  readonly automatic: boolean;
  private readonly groups = new Map<string, Query>();
  private systems: readonly Query[] = [];
  /** What rows are ordered by: the groups, and then the systems. */
  private keys: readonly Query[] = [];
  private readonly edges = new Int32Array(PAGE_WORDS);
  private readonly stores: Stores;
  /** The tables of the last sort, whose order holds until the membership of one changes after `sortedAt`. */
  private sorted: readonly Pages[] = [];
  private sortedAt = 0;
  /** The epoch at which each page was last found in order. It only saves finding so again. */
  private readonly settledAt: number[] = [];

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
    this.keys = [...this.groups.values(), ...systems];
    this.stores.entities.space.epoch++;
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
      permute(this.stores, rows, (n) => places[n], 0, entities.pageCount);
      this.holdOrder(tables);
    });
  }

  /** Sorts all rows by group, by system and then by components, and closes the gaps. */
  pack(): void {
    const { entities, components } = this.stores;
    entities.space.loops.whenIdle(() => {
      const pages = entities.pageCount;
      const sets = components.map(
        ({ rows }): RowSet =>
          (visit) =>
            rows.forEachRow(visit),
      );
      // Entities with more components go together, so that a rare component's odd combinations share a few pages.
      const byComponents = new Ranking(sets, 0, entities.top).sort(this.liveRows(0, pages), true);
      permute(this.stores, this.rank(0, pages).sort(byComponents), (n) => n, 0, pages);
      entities.top = entities.rows.count;
      this.sorted = [];
    });
  }

  /**
   * One update's share of packing, within pages. What it does follows from the frame number, the rows and the systems
   * alone, so a replay or a restored run does the same.
   */
  step(frame: number): void {
    const { entities } = this.stores;
    entities.lowerTop();
    const { space, pageCount } = entities;
    const period = Math.max(MIN_PERIOD, Math.ceil(pageCount / PAGES_PER_UPDATE));
    for (let page = frame % period; page < pageCount; page += period) {
      if (this.settledAt[page] === space.epoch || space.loops.depth > 0 || this.sortInForce().length > 0) continue;
      if (this.countEdges(page) >= WORTHWHILE_RUNS) this.packPage(page);
      this.settledAt[page] = space.epoch;
    }
  }

  private packPage(page: number): void {
    const ranking = this.rank(page, 1);
    const rows = this.liveRows(page, 1);
    const sorted = ranking.sort(rows);
    const place = (n: number): number => page * PAGE_ROWS + n;
    const saved = ranking.countRuns(rows, (n) => rows[n]) - ranking.countRuns(sorted, place);
    if (saved >= WORTHWHILE_RUNS) permute(this.stores, sorted, place, page, 1);
  }

  /** How many rows of a page differ from the row before in what they match: a cheap bound on its runs. */
  private countEdges(page: number): number {
    const { mask } = this.stores.entities.space;
    const edges = this.edges.fill(0);
    for (const query of this.keys) {
      const words = query.match(page, mask, 0, NEVER);
      mask.fill(0, words);
      for (let word = 0, carry = 0; words > 0 && word < PAGE_WORDS; carry = mask[word++] >>> 31) {
        edges[word] |= mask[word] ^ ((mask[word] << 1) | carry);
      }
    }
    return edges.reduce((sum, bits) => sum + countBits(bits), 0);
  }

  private rank(firstPage: number, pages: number): Ranking {
    const sets = this.keys.map(
      (query): RowSet =>
        (visit) =>
          query.forEachRow(visit, NEVER, firstPage, firstPage + pages),
    );
    return new Ranking(sets, firstPage * PAGE_ROWS, pages * PAGE_ROWS);
  }

  private liveRows(firstPage: number, pages: number): Int32Array {
    const { rows, heap } = this.stores.entities;
    const list = new Int32Array(Math.min(rows.count, pages * PAGE_ROWS));
    let count = 0;
    for (let page = firstPage; page < firstPage + pages; page++) {
      if (rows.counts[page] === 0) continue;
      forEachBit(heap.i32, rows.blocks[page], PAGE_WORDS, page * PAGE_ROWS, (row) => {
        list[count++] = row;
      });
    }
    return list.subarray(0, count);
  }
}
