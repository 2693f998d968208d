// The work that every library does. Each case, in silva.js and in ../peers, returns `step`, which does it once, and `checksum`.

export { CAN_GENERATE_CODE } from '../harness/platform.js';

export const DT = 1 / 60;

/** A seeded generator of integers below a bound. */
export function randomIntegers(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}

/**
 * move: `count` entities with Position and Velocity (x, y, z: f32); a step adds velocity * dt to position.
 * scattered: `count` with Position, of which those that `moves` picks also have Velocity.
 * Checksum: the sum of x + y + z, in the order created.
 */
export const MOVE_COUNT = 1_000_000;
export const SCATTERED_COUNT = 400_000;
export const positionOf = (n) => ({ x: n % 100, y: n % 37, z: n % 11 });
export const velocityOf = (n) => ({ x: 1 + (n % 7), y: 2 + (n % 5), z: 3 + (n % 3) });

export function scatteredMovers() {
  const random = randomIntegers(1);
  return Array.from({ length: SCATTERED_COUNT }, () => random(4) === 0);
}

/**
 * The next five have components with one i32, `value`. "Bumping" is value = (value * 3 + 1) mod 2^32, which unlike
 * doubling never settles at one value. Checksum: the sum of all values.
 *
 * packed_5: SMALL entities with A to E, each value starting at n; five systems bump one component each.
 * simple_iter: SMALL each of AB, ABC, ABCD and ABCE, starting at A 1, B 2, C 3, D 4, E 5; systems swap A-B, C-D and C-E.
 *   Its checksum weighs A to E by 1 to 5.
 * frag_iter: KINDS kinds of PER_KIND entities, each with its kind's component and Data, starting at n within the kind;
 *   one system bumps Data and another the last kind's component.
 * entity_cycle: a step creates SMALL entities with A = n, sums A through a query, and destroys them. Checksum: the total.
 * add_remove: SMALL entities with A; a step adds B = n to each and then removes it from each. The checksum adds B to each
 *   once more and sums it. With `queries`, that many other queries are alive, each over B and one other component.
 */
export const SMALL = 1000;
export const KINDS = 26;
export const PER_KIND = 100;
export const OTHER_QUERIES = 50;

/**
 * random_read: READ_COUNT entities with Position; a step visits them in `shuffled` order, checks that each is alive and has
 * Position, and sums x. Checksum: the total.
 */
export const READ_COUNT = 100_000;

export function shuffled(list) {
  const random = randomIntegers(2);
  const copy = [...list];
  for (let n = copy.length - 1; n > 0; n--) {
    const other = random(n + 1);
    [copy[n], copy[other]] = [copy[other], copy[n]];
  }
  return copy;
}

/** Before its case, each process runs this many other components, each with a system, on 200 entities of another world. */
export const BYSTANDERS = 12;
export const BYSTANDER_FRAMES = 200;
