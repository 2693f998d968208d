/** A seeded source of choices. */
export class Dice {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1);
  }

  /** A number in [0, 1). */
  next(): number {
    this.state = (this.state + 0x6a09e667) | 0;
    const stirred = Math.imul(this.state ^ (this.state >>> 15), 0x2c1b3c6d);
    const again = Math.imul(stirred ^ (stirred >>> 12), 0x297a2d39);
    return ((again ^ (again >>> 15)) >>> 0) / 2 ** 32;
  }

  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** Calls one of the options, in proportion to its weight. */
  weighted<Result>(options: readonly (readonly [weight: number, make: () => Result])[]): Result {
    let left = this.next() * options.reduce((total, [weight]) => total + weight, 0);
    for (const [weight, make] of options) {
      left -= weight;
      if (left < 0) return make();
    }
    return options[0][1]();
  }
}

const POWERS = [7, 8, 15, 16, 23, 24, 26, 31, 32, 51, 52, 53, 63, 127, 128, 1023].map((exponent) => 2 ** exponent);
const NEAR_POWERS = POWERS.flatMap((power) => [power - 1, power - 0.5, power, power + 1]);
const SPECIAL = [0, 0, 0, 1, 1, 2, 3, 0.1, 0.3, 0.5, 1.5, 2.5, 0.49999999999999994, 0.4999999701976776, Math.PI];
const EXTREME = [Number.NaN, Infinity, Number.MAX_VALUE, Number.MIN_VALUE, 3.4028235e38, 1e-45, 1e-40, 1e-310, 1e20];

/** A number that is often one where rounding, wrapping or a sign goes wrong. */
export function edgeNumber(dice: Dice): number {
  const kind = dice.below(10);
  const sign = dice.chance(0.4) ? -1 : 1;
  if (kind < 3) return sign * dice.pick(SPECIAL);
  if (kind < 4) return sign * dice.pick(EXTREME);
  if (kind < 6) return sign * dice.pick(NEAR_POWERS);
  if (kind < 8) return sign * dice.below(40);
  return sign * dice.next() * 2 ** dice.below(kind === 8 ? 8 : 40);
}

export const timeStep = (dice: Dice): number => dice.pick([1 / 60, 1 / 60, 0, 0.25, 3, 1e10]);
