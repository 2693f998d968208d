import { describe, expect, it } from 'vitest';
import { expectNoKernel, playBoth } from '../support/game.js';

const reading = (value: string) => ({ terms: 'Health', uses: 't', run: `(h) => { h.mass = ${value} ?? 0; }` });

describe('an array with a property that looks like an element stays in JavaScript', () => {
  it.each([
    ['as a table', 'const t = [1, 2]; t[-2] = 5;', 't[h.points]'],
    ['inside a table', 'const t = [[1], [2]]; t[1][0.5] = 5;', 't[h.points & 1][h.points / 2]'],
    ['in the function', 'const t = (i) => { const own = [1]; own[-1] = 5; return own[i]; };', 't(h.points)'],
  ])('%s', (_, prelude, value) => {
    expectNoKernel({ ...reading(value), prelude }, 'which has a property');
  });
});

it('names holes as the obstacle in a method that goes through a table in a loop', () => {
  const prelude = 'const t = Array.from({ length: 50 }, (_, n) => (n === 7 ? undefined : n))';
  expectNoKernel({ ...reading('+t.some((n) => n > h.points)'), prelude }, 'may have holes');
});

it('gives a kernel up when an object that it reads comes to inherit from one that it writes', () => {
  const { plans } = playBoth({
    terms: 'Health',
    prelude: 'let from = { p: 10 }; const to = { p: 2 }',
    uses: 'from, to',
    run: '(h) => { h.mass = to.p = from.p - 1; }',
    between: 'from = Object.create(to);',
  });
  expect([plans[0].backend, plans[2].backend]).toEqual(['simd', 'js']);
});

describe('a kernel is given up when its table gets', () => {
  it.each([
    ['an element at -1', 't[-1] = { p: 5 };'],
    ['an object with a getter', 't[1] = { calls: 0, get p() { return this.calls++; } };'],
  ])('%s', (_, between) => {
    const { plans } = playBoth({
      ...reading('t[h.points % 2]?.p'),
      prelude: 'const t = [{ p: 1 }, { p: 2 }]',
      between,
    });
    expect([plans[0].backend, plans[2].backend]).toEqual(['simd', 'js']);
  });
});
