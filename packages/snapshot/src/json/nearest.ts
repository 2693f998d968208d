import { describeValue } from '../../../base/src/index.js';

/** Names are compared this far, which bounds the work for a long one. */
const COMPARED = 64;

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn one text into the other. */
function distance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, n) => n);
  for (let row = 0; row < a.length; row++) {
    const costs = [row + 1];
    for (let n = 0; n < b.length; n++) {
      const swap = row > 0 && n > 0 && a[row] === b[n - 1] && a[row - 1] === b[n] ? twoAbove[n - 1] + 1 : Infinity;
      costs.push(Math.min(above[n] + +(a[row] !== b[n]), above[n + 1] + 1, costs[n] + 1, swap));
    }
    [twoAbove, above] = [above, costs];
  }
  return above[b.length];
}

/** A sentence that offers the name most like `name`, if one differs in at most about a third of its letters. */
export function suggest(name: string, names: Iterable<string>): string {
  const plain = (text: string): string => text.slice(0, COMPARED).toLowerCase();
  let [best, least] = ['', Infinity];
  for (const each of names) {
    const [a, b] = [plain(name), plain(each)];
    const cost = distance(a, b);
    if (cost < least && cost <= Math.round(Math.max(a.length, b.length) / 3))
      [best, least] = [` The nearest is ${describeValue(each)}.`, cost];
  }
  return best;
}
