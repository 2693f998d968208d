import { numbers } from './arithmetic.js';
import type { Feature } from './author.js';

const UNARY = ['sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh', 'expm1', 'log1p', 'log2', 'log10', 'cbrt', 'clz32'];

/** The functions of `Math` that `arithmetic` leaves out. */
export const math: Feature = {
  leaf: [[0.3, (g) => `Math.${g.dice.pick(['E', 'LN2', 'LN10', 'LOG2E', 'LOG10E', 'SQRT2', 'SQRT1_2'])}`]],
  number: [
    [2, (g, d) => `Math.hypot(${numbers(g, g.dice.pick([2, 2, 2, 3, 3, 0, 1, 4]), d - 1)})`],
    [2, (g, d) => `Math.${g.dice.pick(UNARY)}(${g.number(d - 1)})`],
  ],
};
