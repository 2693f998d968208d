import { describeValue } from '../../../base/src/index.js';

/** Names are compared this far, which bounds the work for a long one. */
const COMPARED = 64;

/** The fewest insertions, deletions and replacements that turn one text into the other. */
function distance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, n) => n);
  for (let row = 0; row < a.length; row++) {
    const costs = [row + 1];
    for (let n = 0; n < b.length; n++)
      costs.push(Math.min(above[n] + +(a[row] !== b[n]), above[n + 1] + 1, costs[n] + 1));
    above = costs;
  }
  return above[b.length];
}

/** A sentence that offers the name most like `name`, or nothing if there are none. */
export function suggest(name: string, names: Iterable<string>): string {
  const plain = (text: string): string => text.slice(0, COMPARED).toLowerCase();
  let [best, least] = ['', Infinity];
  for (const each of names) {
    const cost = distance(plain(name), plain(each));
    if (cost < least) [best, least] = [` The nearest is ${describeValue(each)}.`, cost];
  }
  return best;
}
