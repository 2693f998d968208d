import { component, f64, i32, Registry, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';
import { Dice } from '../support/dice.js';
import { fromBody, Twins } from '../support/twins.js';

const twins = new Twins();
const SEEDS = 2;

/** Rows go round from none to seven times, so lanes leave one by one. */
const looped = (body: string) => `for (let i = 0; i < (fixed.u8 & 7); i++) { ${body} }`;

function expectSame(body: string, precision?: 'f32', reference = body): void {
  for (let seed = 0; seed < SEEDS; seed++) {
    const { backend, reason, difference } = twins.compare(fromBody(body), seed, precision, fromBody(reference));
    expect(backend, `${reason}\n${body}`).toBe('simd');
    expect(difference, body).toBeUndefined();
  }
}

/** Where a round adds to a sum: always, under conditions, or before and after leaving. */
const SHAPES: [name: string, shape: (step: (amount: number) => string) => string][] = [
  ['in every round', (step) => step(0)],
  ['in some rounds', (step) => `if ((fixed.i32 >> i) & 1) ${step(0)}`],
  ['in no round', (step) => `if (i > 8 + fixed.u8) ${step(0)}`],
  ['on both sides of a branch', (step) => `if ((fixed.i32 >> i) & 1) ${step(0)} else ${step(1)}`],
  ['twice in a round', (step) => `${step(0)} if ((fixed.i32 >> i) & 1) ${step(1)}`],
  ['after a continue', (step) => `if (!(fixed.floats[i % 6] > 0)) continue; if (fixed.flag) ${step(0)}`],
  ['around a break', (step) => `if (i & 1) ${step(0)} if (fixed.i8 < i) break; if (fixed.flag) ${step(1)}`],
  ['in an inner loop', (step) => `for (let j = i; j < (fixed.n & 7); j++) if (j & 1) ${step(0)}`],
];

describe.each(SHAPES)('a sum that changes %s', (_, shape) => {
  const singles = ['fixed.floats[i % 6]', 'fixed.y'];

  it('keeps NaN, infinities and the sign of zero in doubles', () => {
    for (const start of ['0', '-0', 'fixed.f64', 'fixed.i8'])
      for (const sign of '+-')
        for (const amounts of [singles, ['fixed.i8 * 0', 'fixed.doubles[i & 1]']])
          expectSame(
            `let s = ${start}; ${looped(shape((n) => `s ${sign}= ${amounts[n]};`))} a.f64 = s; b.f64 = 1 / s;`,
          );
  });

  it('wraps as integers do', () => {
    for (const sign of '+-')
      for (const wrap of ['| 0', '>>> 0', '']) {
        const step = (n: number) => `s = (s ${sign} ${['fixed.ints[i & 3]', '0x7fffffff'][n]}) ${wrap};`;
        expectSame(`let s = fixed.n; ${looped(shape(step))} a.i32 = s; b.f64 = s;`);
      }
  });

  it('rounds each step in singles, at either precision', () => {
    for (const start of ['0', '-0', 'fixed.x'])
      for (const sign of '+-') {
        const body = (round: string) =>
          `let s = ${start}; ${looped(shape((n) => `s = ${round}(s ${sign} ${singles[n]});`))} a.x = s;`;
        expectSame(body('Math.fround'));
        expectSame(body(''), 'f32', body('Math.fround'));
      }
  });
});

describe('after a loop', () => {
  it('sums that feed and copy each other have the values of their last round', () => {
    const steps = ['s += t;', 't -= s;', 'u = s;', 's += s;', 'u += i;', 't += fixed.x;', 'u = s + t;', 's -= u;'];
    const conditions = ['', '', 'if (i & 1)', 'if (s < t)', 'if (fixed.flag)', 'if (u > 3) break;'];
    const dice = new Dice(1);
    for (let n = 0; n < 40; n++) {
      const body = Array.from({ length: 1 + dice.below(4) }, () => `${dice.pick(conditions)} ${dice.pick(steps)}`);
      expectSame(
        `let s = 0, t = fixed.i8, u = fixed.f64; ${looped(body.join(' '))} a.f64 = s; b.f64 = t; a.doubles[0] = u;`,
      );
    }
  });

  it('a value made from a loaded single is that of the last round, or what it was before', () => {
    for (const loaded of ['fixed.floats[i % 6]', 'fixed.bytes[i % 3]'])
      for (const value of [`fixed.f64 - ${loaded}`, `${loaded} * fixed.x`, `${loaded} + 0.1`, `${loaded} * -0`]) {
        const step = `last = ${value}; if (last > 100) break;`;
        for (const body of [
          step,
          `if (i !== fixed.i8) { ${step} }`,
          `for (let j = 0; j < fixed.u8 % 3; j++) { ${step} }`,
        ])
          expectSame(`let last = b.f64; ${looped(body)} a.f64 = last;`);
      }
  });
});

it('keeps the loads of a lane that has left a loop inside the table, where its counter is both an index and a result', () => {
  const Walk = component('Walk', { rounds: i32, count: f64, sum: f64 });
  // Taken for the start of an inner array, such a number points far outside the heap.
  const grid = Array.from({ length: 4 }, () => Array(20).fill(1e8));
  const walk = (w) => {
    let [n, sum] = [0, 0];
    for (let i = 0; i !== w.rounds && n++ < 60; i++) sum += (grid[n]?.length ?? 0) + (grid[n]?.[w.rounds & 1] ?? 1);
    w.count = n;
    w.sum = sum;
  };
  const registry = new Registry({ compiler: simd });
  const rows = Array.from({ length: 4000 }, (_, n) => ({ rounds: n % 2 ? 50 : 1, count: 0, sum: 0 }));
  const entities = rows.map((row) => registry.spawn().emplace(Walk, row).id);
  registry.addSystem(system('Walk', [Walk], walk, { uses: () => [grid] }));
  registry.update(1);
  rows.forEach(walk);
  expect(registry.explain()[0].backend).toBe('simd');
  entities.forEach((entity, n) => {
    const { rounds, count, sum } = registry.get(entity, Walk);
    expect({ rounds, count, sum }).toEqual(rows[n]);
  });
});
