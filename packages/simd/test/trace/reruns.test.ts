import { describe, expect, it } from 'vitest';
import { expectKernel, expectNoKernel } from '../support/game.js';

describe('a kernel that takes one entity at a time', () => {
  it('leaves JavaScript all the entities after one that it cannot run', () => {
    const run = `(h, totals, ctx) => {
      h.mass = totals.count = totals.count * 3 + 1;
      if (h.points === 7) ctx.emit(Hit, { amount: String(totals.count).length });
    }`;
    expect(expectKernel({ terms: 'Health, Totals', run }).plan.placement).toBe('single');
  });
});

describe('a function that writes a long array and may throw', () => {
  const terms = 'Bag, read(Health)';
  const because = 'may throw after it has written a long array';

  it('stays in JavaScript if running an entity twice would hide the error', () => {
    expectNoKernel({ terms, run: '(b, h) => { if (++b.many[h.points & 7] === 1) throw new Error("full"); }' }, because);
  });

  it('stays in JavaScript if the array decides only how long a loop runs', () => {
    const run =
      '(b) => { let n = 0; while (n < 40 && b.many[n % 12]++ === 0) n++; if (n === 12) throw new Error("empty"); }';
    expectNoKernel({ terms, run }, because);
  });

  it.each([
    [
      'throws first',
      'const n = b.many[h.points & 7]; if (n === 2) throw new Error("full"); b.many[h.points & 7] = n + 1;',
    ],
    ['throws for another reason', 'b.many[h.points & 7]++; if (h.points === 9) throw new Error("nine");'],
  ])('compiles if it %s', (_, text) => {
    expect(expectKernel({ terms, run: `(b, h) => { ${text} }` }).failure).toContain('Subject');
  });
});
