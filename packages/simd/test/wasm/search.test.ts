import fc from 'fast-check';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';
import { checkForest, forests } from '../../../core/test/support/forest.ts';
import { checkScene, SPACES, scenes } from '../../../core/test/support/spatial.ts';
import { expectKernel, expectNoKernel } from '../support/game.ts';

describe('kernels agree with brute force, and with the order of JavaScript', () => {
  const cases = SPACES.flatMap((space) => [
    ['nearby', space.name, space, 16],
    ['others', space.name, space, 2],
  ]);

  it.each(cases)('for %s in %s', (term, _, space, numRuns) => {
    const agree = (scene) => void expect(checkScene(term, space, scene, simd)).toEqual(checkScene(term, space, scene));
    fc.assert(fc.property(scenes, agree), { seed: 17, numRuns, endOnFailure: true });
  });

  it('for parent', () => {
    fc.assert(
      fc.property(forests, (forest) => checkForest(forest, simd)),
      { seed: 18, numRuns: 16, endOnFailure: true },
    );
  });
});

const CROWD = 'Health, read(Position), nearby(Position, { cell: 2 }, Health, Bag)';
const ALL = 'Health, read(Position), others(Position, Health, optional(Marked))';

describe('a kernel', () => {
  it.each([
    [
      'nests loops over neighbours',
      CROWD,
      `(h, p, crowd) => {
      for (const [a, q] of crowd.within(p, 1.5))
        for (const [b, r, k] of crowd.within(q, 1)) {
          if (b === a) continue;
          for (const [, , , bag] of crowd.within({ x: r.x, y: q.y }, 0.5)) h.mass = h.mass * 0.5 + bag.many[k.points & 15] || 1;
          h.points += q.x - r.y;
        }
    }`,
    ],
    [
      'breaks and returns',
      CROWD,
      `(h, p, crowd) => {
      for (const [other, , k] of crowd.within(p, 3)) {
        if (k.mood === 'angry' && k.points > 15) return;
        if (k.points < 0) break;
        h.mass += other % 7;
      }
      h.points++;
    }`,
    ],
    [
      'searches only in some rows, and inside other loops',
      CROWD,
      `(h, p, crowd) => {
      if (h.points & 1) return;
      for (let ring = 0; ring < h.points; ring += 4) {
        for (const [, q] of crowd.within(p, ring)) h.mass += q.y;
        h.mass += crowd.nearest({ x: p.x + ring, y: ring }) % 64;
      }
    }`,
    ],
    [
      'goes twice through one search, with the point as it was',
      CROWD,
      `(h, p, { within }) => {
      const point = { x: p.x, y: p.y };
      const [near, far] = [within(point, 1), within(point, 2)];
      point.x += 100;
      for (const round of near) for (const [, q] of far) h.mass += q.x * round[1].y;
      for (const [, q] of near) h.mass -= q.y;
    }`,
    ],
    [
      'sees values as they were when it began',
      'Position, nearby(Position, { cell: 1 }), others(Position)',
      `(p, crowd, all) => {
      for (const [, q] of crowd.within(p, 1)) p.x += (q.x - p.x) / 8;
      for (const [, q] of all) p.y += q.y / all.count / 64;
    }`,
    ],
    [
      'issues commands and events for neighbours',
      CROWD,
      `(h, p, crowd, ctx) => {
      for (const [other, q] of crowd.within(p, 1)) {
        ctx.emit(Hit, { who: other, amount: q.x });
        ctx.commands.emplaceOrReplace(other, Position, q);
      }
    }`,
    ],
    [
      'sums over neighbours into a singleton',
      `Totals, ${CROWD}`,
      `(totals, h, p, crowd) => {
      let pairs = 0;
      for (const _ of crowd.within(p, 2)) pairs++;
      totals.count += pairs;
    }`,
    ],
    [
      'writes a singleton inside the loop',
      `Totals, ${CROWD}`,
      `(totals, h, p, crowd) => {
      for (const [, q, k] of crowd.within(p, 2)) totals.bins[k.points & 15] += q.y;
      totals.sum = totals.sum / 2 + crowd.nearest(p, 1);
    }`,
    ],
    [
      'counts past 32 bits',
      ALL,
      `(h, p, all) => {
      let [small, large, fast] = [0, 2 ** 30, 0];
      for (const _ of all) {
        small += 3;
        large += 2;
        fast += 2 ** 28;
      }
      h.mass = small + large * 2 + fast;
    }`,
    ],
    [
      'looks up the nearest',
      `${CROWD}, lookup(Position)`,
      `(h, p, crowd, positions) => {
      h.mass = positions.tryGet(crowd.nearest(p, h.points > 5 ? undefined : 0.2))?.x ?? -1;
    }`,
    ],
    [
      'nests loops over all others',
      ALL,
      `(h, p, all) => {
      for (const [a, q, , marked] of all) {
        if (!marked || a % 5 > 0) continue;
        for (const [b, r, k] of all) if (a < b && k.armed === false && r.y === q.y) h.points += r.y;
      }
    }`,
    ],
  ])('%s', (_, terms, run) => {
    expect(expectKernel({ terms, run }).failure).toBeUndefined();
  });

  it.each([
    [CROWD, '(h, p, crowd) => { for (const [, q] of crowd.within(p, 2)) h.mass += Math.sqrt(q.y); }'],
    [ALL, '(h, p, all) => { for (const [, q] of all) h.mass += Math.sqrt(q.y); }'],
    [ALL, '(h, p, all) => { let n = 0; for (const _ of all) n++; if (n > 0) h.mass = Math.sqrt(n); }'],
  ])('needs no declared scope for Math around a loop: %s', (terms, run) => {
    expectKernel({ terms, run, declared: false });
  });

  it('fails as JavaScript does for a point that lacks an axis', () => {
    const run = '(h, p, crowd) => { h.mass = crowd.nearest(h.points > 9 ? { x: 1 } : p); }';
    expect(expectKernel({ terms: CROWD, run }).failure).toContain('y is undefined');
  });

  it('is refused for a reference that is kept past its round', () => {
    const run = '(h, p, all) => { let last; for (const [, q] of all) last = q; h.mass = last.x; }';
    expectNoKernel({ terms: ALL, run }, "after that entity's round");
  });
});
