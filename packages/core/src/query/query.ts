import { argumentBit } from '../access/argument.js';
import { countBits, lowestBit } from '../memory/bits.js';
import { IDS, PAGE_ROWS, PAGE_WORDS } from '../memory/layout.js';
import type { Entity } from '../schema/entity.js';
import type { Entities } from '../storage/entities.js';
import type { Pages } from '../storage/pages.js';
import { NEVER, type Stamps } from '../storage/stamps.js';
import type { Store } from '../storage/store.js';
import type { Stores } from '../storage/stores.js';
import { AnyChange } from './any-change.js';
import { accessesOf, type Selection } from './selection.js';

/** A selection bound to one registry: AND, OR and NOT over the membership bitsets, a page at a time. */
export class Query {
  readonly selection: Selection;
  readonly stores: Stores;
  readonly entities: Entities;
  /** The store behind each argument. */
  readonly args: Store[];
  /** The stores that the callback may write through a cursor. */
  readonly written: Store[];
  /** The tables that the terms ask about. */
  readonly tables: Pages[];
  /** The holders of `Disabled`, unless a term names it. */
  readonly skipped: Pages | undefined;
  /** Every table whose membership decides a match: `tables` and `skipped`. */
  readonly deciders: Pages[];
  /** All the stamps that it reads. */
  readonly stamps: Stamps[];
  /** Those in which a match must be new, whatever the others say. */
  private readonly allNew: Stamps[] = [];
  private readonly anyNew: AnyChange[] = [];
  private readonly all: Pages[];
  private readonly none: Pages[];
  private readonly any: Pages[][];

  constructor(stores: Stores, selection: Selection) {
    const { all, none, any, added, changed, args } = selection;
    stores.checkAll([...all, ...none, ...any.flat(), ...accessesOf(selection).map((access) => access.definition)]);
    const tablesOf = (list: Selection['all']): Pages[] => list.map((component) => stores.resolve(component).rows);
    this.selection = selection;
    this.stores = stores;
    this.entities = stores.entities;
    this.all = all.length > 0 ? tablesOf(all) : [this.entities.rows];
    this.none = tablesOf(none);
    this.any = any.map(tablesOf);
    this.tables = [...new Set([...this.all, ...this.none, ...this.any.flat()])];
    this.skipped = selection.skipsDisabled ? stores.disabled : undefined;
    this.deciders = this.skipped ? [...this.tables, this.skipped] : this.tables;
    this.args = args.map(({ definition }) => stores.resolve(definition));
    this.written = this.args.filter((_, n) => args[n].writable && args[n].kind !== 'singleton');
    this.stamps = [
      ...added.map((component) => stores.resolve(component).stamps('added')),
      ...changed.map((component) => stores.resolve(component).stamps('changed')),
    ];
    for (const alternatives of selection.recent) {
      const [{ component, test }] = alternatives;
      if (alternatives.length === 1 && test !== 'has') this.allNew.push(stores.resolve(component).stamps(test));
      else this.anyNew.push(new AnyChange(stores, alternatives));
    }
  }

  /** False when a required component has nobody in the page. */
  mayMatch(page: number): boolean {
    const { all } = this;
    for (let n = 0; n < all.length; n++) if (all[n].counts[page] === 0) return false;
    return true;
  }

  /** Whether the counts alone show that every row of a page matches. */
  fills(page: number): boolean {
    const { all, none, skipped } = this;
    for (let n = 0; n < all.length; n++) if (all[n].counts[page] !== PAGE_ROWS) return false;
    for (let n = 0; n < none.length; n++) if (none[n].counts[page] !== 0) return false;
    return this.any.length + this.allNew.length + this.anyNew.length === 0 && !skipped?.counts[page];
  }

  /** Writes a page's matches from `mask[at]` on, and returns how many words it wrote. No later row matches. */
  match(page: number, mask: Int32Array, at: number, since: number): number {
    if (!this.mayMatch(page)) return 0;
    const { all, none, any, allNew, anyNew, skipped, entities } = this;
    const { i32 } = entities.heap;
    const words = Math.min(PAGE_WORDS, (entities.top - page * PAGE_ROWS + 31) >> 5);
    // Most queries need one or two components, so the first pass takes two.
    const first = all[0].blocks[page];
    const second = all[all.length > 1 ? 1 : 0].blocks[page];
    intersect(mask, at, i32, first, second, words);
    for (let n = 2; n < all.length; n++) {
      const block = all[n].blocks[page];
      for (let word = 0; word < words; word++) mask[at + word] &= i32[block + word];
    }
    for (let n = 0; n < none.length; n++) {
      const block = none[n].blocks[page];
      if (block !== 0) for (let word = 0; word < words; word++) mask[at + word] &= ~i32[block + word];
    }
    const hidden = skipped === undefined ? 0 : skipped.occupiedBlock(page);
    if (hidden !== 0) for (let word = 0; word < words; word++) mask[at + word] &= ~i32[hidden + word];
    for (let n = 0; n < any.length; n++) {
      const options = any[n];
      for (let word = 0; word < words; word++) {
        let bits = 0;
        for (let option = 0; option < options.length; option++) {
          const block = options[option].blocks[page];
          if (block !== 0) bits |= i32[block + word];
        }
        mask[at + word] &= bits;
      }
    }
    for (let n = 0; n < allNew.length; n++) allNew[n].filter(page, mask, at, words, since);
    for (let n = 0; n < anyNew.length; n++) anyNew[n].filter(page, mask, at, words, since);
    return words;
  }

  test(row: number, since: number = NEVER): boolean {
    const { all, none, any, allNew, anyNew, skipped } = this;
    if (skipped !== undefined && skipped.count > 0 && skipped.has(row)) return false;
    for (let n = 0; n < all.length; n++) if (!all[n].has(row)) return false;
    for (let n = 0; n < none.length; n++) if (none[n].has(row)) return false;
    for (let n = 0; n < any.length; n++) if (!anyHas(any[n], row)) return false;
    for (let n = 0; n < allNew.length; n++) if (allNew[n].get(row) <= since) return false;
    for (let n = 0; n < anyNew.length; n++) if (!anyNew[n].test(row, since)) return false;
    return true;
  }

  count(since: number): number {
    const { mask } = this.entities.space;
    let count = 0;
    for (let page = 0; page < this.entities.pageCount; page++) {
      for (let word = this.match(page, mask, 0, since) - 1; word >= 0; word--) count += countBits(mask[word]);
    }
    return count;
  }

  list(since: number = NEVER): Entity[] {
    const { entities } = this;
    const { mask } = entities.space;
    const { f64 } = entities.heap;
    // Counting first is several times cheaper than growing a long array.
    const ids = new Array<Entity>(this.count(since));
    for (let page = 0, listed = 0; page < entities.pageCount; page++) {
      const first = (entities.rows.blocks[page] >> 1) + IDS;
      for (let word = 0, words = this.match(page, mask, 0, since); word < words; word++) {
        const at = first + word * 32;
        if (mask[word] === -1) for (let bit = 0; bit < 32; bit++) ids[listed++] = f64[at + bit] as Entity;
        else
          for (let bits = mask[word]; bits !== 0; bits &= bits - 1) ids[listed++] = f64[at + lowestBit(bits)] as Entity;
      }
    }
    return ids;
  }

  flushWritten(tick: number): void {
    for (let n = 0; n < this.written.length; n++) this.written[n].flushWritten(tick);
  }

  /** A bit for each argument whose writes must be recorded. */
  trackedArguments(): number {
    let bits = 0;
    for (let n = 0; n < this.args.length; n++) {
      if (this.args[n].changed !== undefined && this.selection.args[n].writable) bits |= argumentBit(n);
    }
    return bits;
  }
}

function anyHas(tables: readonly Pages[], row: number): boolean {
  for (let n = 0; n < tables.length; n++) if (tables[n].has(row)) return true;
  return false;
}

/** Four words a round, because the engine loads each array's length and address again in every round. */
function intersect(mask: Int32Array, at: number, i32: Int32Array, first: number, second: number, words: number): void {
  let word = 0;
  for (; word + 4 <= words; word += 4) {
    const to = (at + word) | 0;
    const a = (first + word) | 0;
    const b = (second + word) | 0;
    mask[to] = i32[a] & i32[b];
    mask[to + 1] = i32[a + 1] & i32[b + 1];
    mask[to + 2] = i32[a + 2] & i32[b + 2];
    mask[to + 3] = i32[a + 3] & i32[b + 3];
  }
  for (; word < words; word++) mask[at + word] = i32[first + word] & i32[second + word];
}
