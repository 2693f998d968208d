import type { Reading } from './readings.js';

/** One kind of value that the function may leave in one property of an outer object. */
export interface Output {
  readonly target: Reading;
  /** Turns the kernel's number into the value. `seen` has the present objects, by reading. */
  readonly decode: (number: number, seen: readonly unknown[]) => unknown;
}

/** Gives each property the value of the last row that stored one. The outputs of a property are adjacent. */
export function deliver(outputs: readonly Output[], seen: readonly unknown[], latest: Float64Array): void {
  for (let n = 0, best = 0; n < outputs.length; n++) {
    const { target, decode } = outputs[n];
    if (n > 0 && outputs[n - 1].target !== target) best = 0;
    if (latest[2 * n] <= best) continue;
    best = latest[2 * n];
    (seen[(target.from as Reading).id] as Record<string, unknown>)[target.key] = decode(latest[2 * n + 1], seen);
  }
}
