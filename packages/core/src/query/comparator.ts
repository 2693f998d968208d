import { describeValue, expectFunction, SilvaError } from '../../../base/src/index.js';

/**
 * Wraps a user's comparator so that it refuses what `Array.prototype.sort` would misread. A predicate cannot be honoured:
 * `a > b` means ascending to some and descending to others. But `a < b ? -1 : a > b` is a sound comparator that returns
 * booleans too, so only a pair that gets `true` one way round and `false` the other gives a predicate away.
 *
 * `a > b ? 1 : 0` does say which goes first, but V8 moves an item only for a negative result. So until a comparator has
 * given one, a tie is put to it the other way round.
 */
export function checkedComparator<Item>(
  compare: (a: Item, b: Item) => number,
  call: string,
): (a: Item, b: Item) => number {
  expectFunction(compare, call);
  const orderOf = (a: Item, b: Item): number => {
    const order: unknown = compare(a, b);
    if (typeof order === 'number') return order;
    const isPredicate = typeof order === 'boolean' && (compare(b, a) as unknown) === !order;
    if (!isPredicate && !(order instanceof Promise)) return Number(order);
    throw new SilvaError(
      'INVALID_ARGUMENT',
      `The comparator of ${call} returned ${describeValue(order)}. Return a number that is negative when the first goes first, such as a.x - b.x.`,
    );
  };
  let isSigned = false;
  return (a, b) => {
    const order = orderOf(a, b);
    isSigned ||= order < 0;
    return order === 0 && !isSigned && orderOf(b, a) > 0 ? -1 : order;
  };
}
