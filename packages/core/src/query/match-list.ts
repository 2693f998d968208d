import { lowestBit } from '../memory/bits.js';
import { IDS } from '../memory/layout.js';
import type { Query } from './query.js';

/** From this many full words on, one copy is cheaper than a loop. */
const LONG_RUN = 4;

let spare: MatchList | undefined;
let largeSpare: WeakRef<MatchList> | undefined;
/** A list with room for more is kept only until the collector wants it. Following a weak reference slows a short loop. */
const MOST_KEPT = 4096;

/** The ids that one `for…of` visits. A loop that ends leaves its list to the next, since fresh memory is slow to fill. */
export class MatchList {
  readonly ids: Float64Array;

  private constructor(capacity: number) {
    this.ids = new Float64Array(capacity);
  }

  /** A list with room for `count` ids. */
  static take(count: number): MatchList {
    const isLarge = count > MOST_KEPT;
    const list = isLarge ? largeSpare?.deref() : spare;
    if (isLarge) largeSpare = undefined;
    else spare = undefined;
    return list !== undefined && list.ids.length >= count ? list : new MatchList(capacityFor(count));
  }

  release(): void {
    if (this.ids.length > MOST_KEPT) largeSpare = new WeakRef(this);
    else spare = this;
  }

  /** Lists the matches in row order. */
  fill(query: Query, since: number): void {
    const { ids } = this;
    const { entities } = query;
    const { mask } = entities.space;
    const { f64 } = entities.heap;
    for (let page = 0, listed = 0; page < entities.pageCount; page++) {
      const first = (entities.rows.blocks[page] >> 1) + IDS;
      for (let word = 0, words = query.match(page, mask, 0, since); word < words; word++) {
        const at = first + word * 32;
        let full = 0;
        while (word + full < words && mask[word + full] === -1) full++;
        if (full >= LONG_RUN) {
          ids.set(f64.subarray(at, at + full * 32), listed);
          listed += full * 32;
          word += full - 1;
        } else for (let bits = mask[word]; bits !== 0; bits &= bits - 1) ids[listed++] = f64[at + lowestBit(bits)];
      }
    }
  }
}

/** With room to grow, but of the same class of size. */
function capacityFor(count: number): number {
  const roomy = count + (count >> 3);
  return count > MOST_KEPT ? roomy : Math.min(roomy, MOST_KEPT);
}
