import { mood } from './arithmetic.js';
import type { Author, Feature } from './author.js';
import { arrayField, index } from './indices.js';

/** A field or an element of `Totals`. */
function total(g: Author, name = 'totals'): string {
  if (g.isFull || g.dice.chance(0.75))
    return `${name}.${g.dice.pick(g.dice.chance(0.5) ? g.fields : ['f64', 'n', 'u8'])}`;
  const list = arrayField(g, name, true, g.dice.chance(0.5));
  return `${list.name}[(${index(g, list.length, 0)}) * 1]`;
}

/** Edge values soon make a sum NaN or infinite, which would hide the order of its terms. */
const term = (g: Author): string => (g.dice.chance(0.6) ? `(${g.number(1)} % 1000 || 0) / 7` : g.number(2));

function accumulation(g: Author): string {
  const it = total(g);
  const extreme = g.dice.pick(['min', 'max']);
  return g.dice.weighted([
    [5, () => `${it} ${g.dice.pick(['+=', '+=', '-='])} ${term(g)};`],
    [2, () => g.dice.pick([`${it}++;`, `--${it};`])],
    [1, () => `${it} = ${it} + ${term(g)};`],
    [1, () => `${it} = ${term(g)} + ${it} ${g.dice.pick(['+', '-'])} ${term(g)};`],
    [1, () => `${it} = Math.${extreme}(${it} ${g.dice.pick(['+', '-'])} ${term(g)}, ${term(g)});`],
    [0.3, () => `${it} = ${g.dice.pick([`${term(g)} - ${it}`, `${it} + ${it}`, `${total(g)} + ${term(g)}`])};`],
    [2, () => `${it} = Math.${extreme}(${it}, ${term(g)});`],
    [1, () => `${it} = Math.${extreme}(${term(g)}, ${it});`],
  ]);
}

/** Writes to a singleton that only accumulate. */
export const sums: Feature = {
  statement: [
    [6, (g) => g.has('system') && accumulation(g)],
    [3, (g) => g.has('system') && `if (${g.condition(1)}) ${accumulation(g)}`],
  ],
  // `sofar` is the same singleton through `read()`.
  leaf: [[0.15, (g) => g.has('system') && total(g, 'sofar')]],
};

/** Any use of a singleton that the system writes. */
export const singletonWrites: Feature = {
  place: [[3, (g) => g.has('system') && !g.isFull && g.afford(4) && total(g)]],
  leaf: [[2, (g) => g.has('system') && `totals.${g.dice.pick(g.fields)}`]],
  statement: [
    [
      1,
      (g) =>
        g.has('system') &&
        g.dice.pick([`totals.flag = ${g.condition(1)};`, `totals.mood = ${mood(g)};`, 'totals.other = ctx.entity;']),
    ],
    [1, (g) => g.has('system') && `if (${g.condition(1)}) totals.cells[totals.u8++] = ${g.number(1)};`],
    [1, (g, d) => d > 0 && g.has('system') && g.block(d - 1, { writable: ['totals', 'totals'] })],
  ],
};
