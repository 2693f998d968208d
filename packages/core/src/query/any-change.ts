import { PAGE_WORDS } from '../memory/layout.js';
import type { Pages } from '../storage/pages.js';
import type { Stamps } from '../storage/stamps.js';
import type { Stores } from '../storage/stores.js';
import type { Alternative } from './selection.js';

// Matching runs no user code, so all queries can share these.
const candidates = /* @__PURE__ */ new Int32Array(PAGE_WORDS);
const found = /* @__PURE__ */ new Int32Array(PAGE_WORDS);

/** An `anyOf` over changes. A stamp outlives its row's membership, so each alternative tests both. */
export class AnyChange {
  private readonly options: { readonly rows: Pages; readonly stamps: Stamps | undefined }[];

  constructor(stores: Stores, alternatives: readonly Alternative[]) {
    this.options = alternatives.map(({ component, test }) => {
      const store = stores.resolve(component);
      return { rows: store.rows, stamps: test === 'has' ? undefined : store.stamps(test) };
    });
  }

  /** Clears from a page's mask the rows that satisfy no alternative. */
  filter(page: number, mask: Int32Array, at: number, words: number, since: number): void {
    found.fill(0, 0, words);
    for (const { rows, stamps } of this.options) {
      const block = rows.occupiedBlock(page);
      if (block === 0) continue;
      const { i32 } = rows.heap;
      for (let word = 0; word < words; word++) candidates[word] = i32[block + word];
      stamps?.filter(page, candidates, 0, words, since);
      for (let word = 0; word < words; word++) found[word] |= candidates[word];
    }
    for (let word = 0; word < words; word++) mask[at + word] &= found[word];
  }

  test(row: number, since: number): boolean {
    for (const { rows, stamps } of this.options) if (rows.has(row) && (!stamps || stamps.get(row) > since)) return true;
    return false;
  }
}
