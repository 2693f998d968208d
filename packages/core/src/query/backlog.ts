import { countBits } from '../memory/bits.js';
import { PAGE_WORDS, WORD_SHIFT } from '../memory/layout.js';
import { NEVER, type Stamps } from '../storage/stamps.js';
import type { Store } from '../storage/store.js';

/** An `added` or `changed` term, by the name of its component. */
export type Watched = readonly [kind: 'added' | 'changed', component: string];

/** What tells a system's readers apart: their change terms, and the components that a match must have and must lack. */
export type ReaderTerms = readonly [watched: readonly Watched[], all: readonly string[], none: readonly string[]];

/** What one reader of one fixed system has yet to see, in a form that does not depend on the registry's stamps. */
export interface Backlog {
  readonly system: string;
  readonly terms: ReaderTerms;
  /** For each watched term, pairs of a word's number and a bit for each of its 32 rows. `undefined` is every member. */
  readonly rows: readonly (Uint32Array | undefined)[];
}

/** The members of a store that are stamped later than `since`, or all of them if there are no stamps to go by. */
export function rowsSince({ entities, rows, heap }: Store, stamps?: Stamps, since: number = NEVER): Uint32Array {
  const { mask } = entities.space;
  const pairs: number[] = [];
  for (let page = 0; page < entities.pageCount; page++) {
    const block = rows.occupiedBlock(page);
    if (block === 0) continue;
    mask.set(heap.i32.subarray(block, block + PAGE_WORDS));
    stamps?.filter(page, mask, 0, PAGE_WORDS, since);
    for (let word = 0; word < PAGE_WORDS; word++)
      if (mask[word] !== 0) pairs.push(page * PAGE_WORDS + word, mask[word]);
  }
  return new Uint32Array(pairs);
}

export function raiseRows(stamps: Stamps, pairs: Uint32Array, tick: number): void {
  for (let n = 0; n < pairs.length; n += 2)
    stamps.raise(pairs[n] >> WORD_SHIFT, pairs[n] & (PAGE_WORDS - 1), pairs[n + 1] | 0, tick);
}

/**
 * An order in which the readers could have run last. Those of one term share its stamps, so the backlog of an earlier
 * one contains that of a later. The true order is not saved, because workers may change it where it does not show.
 */
export function oldestFirst(backlogs: readonly Backlog[]): Backlog[] {
  const sizes = new Map(
    backlogs.map((backlog) => {
      const [watched] = backlog.terms;
      return [backlog, new Map(watched.map((term, n) => [term.join(), sizeOf(backlog.rows[n])]))];
    }),
  );
  const isOlder = (a: Map<string, number>, b: Map<string, number>): boolean =>
    [...a].some(([term, size]) => size > (b.get(term) ?? Infinity));
  const order: Backlog[] = [];
  const visit = (backlog: Backlog): void => {
    const own = sizes.get(backlog);
    if (own === undefined) return;
    sizes.delete(backlog);
    for (const [other, its] of sizes) if (isOlder(its, own)) visit(other);
    order.push(backlog);
  };
  backlogs.forEach(visit);
  return order;
}

function sizeOf(pairs: Uint32Array | undefined): number {
  return pairs?.reduce((sum, bits, n) => (n % 2 === 1 ? sum + countBits(bits | 0) : sum), 0) ?? Infinity;
}
