import { describe, it } from 'vitest';
import { expectKernel, expectNoKernel } from '../support/game.js';

const terms = 'Position, Health, Bag';
const body = (text: string) => `(p, h, bag, ctx) => { ${text} }`;

describe('loops', () => {
  it.each([
    ['a bound that differs by entity', 'for (let i = 0; i < h.points; i++) p.x += i * 0.1;'],
    ['a while loop on a float', 'let t = p.y + 1; while (t > 0.01) { t *= 0.5; h.points++; } p.y = t;'],
    ['do…while', 'let n = h.points; do { h.mass += n; n -= 3; } while (n > 0);'],
    [
      'break and continue',
      'for (let i = 0; i < 100; i++) { if (i % 3 === 1) continue; if (i > h.points) break; p.y += i; }',
    ],
    [
      'a return from inside',
      'for (let i = 0; i < 50; i++) { if (i * i > h.points) { p.y = i; return; } h.mass += 1; } p.y = -1;',
    ],
    [
      'nested loops with labels',
      `outer: for (let i = 0; i < h.points; i++) for (let j = i; j < p.y; j++) {
         if (j === 5) continue outer; if (i + j > 9) break outer; h.mass += i * j; }`,
    ],
    [
      'a long constant bound',
      'let s = 0; for (let i = 0; i < 1000; i++) s = (s * 31 + i + h.points) | 0; h.points = s;',
    ],
    ['for…of over an array field', 'let s = 0; for (const v of bag.many) s += v; h.mass = s;'],
    [
      'an enum and a boolean that rounds change',
      `for (let i = 0; i < h.points; i++) { h.armed = !h.armed; h.mood = h.mood === 'calm' ? 'angry' : 'calm'; }`,
    ],
    [
      'a variable that starts undefined',
      'let best; for (let i = 0; i < h.points; i++) if (best === undefined || i % 4 > best) best = i % 4; p.y = best ?? -1;',
    ],
    [
      'an object that rounds replace',
      'let at = { x: 0, y: 1 }; for (let i = 0; i < h.points; i++) at = { x: at.y, y: at.x + at.y }; h.mass = at.x;',
    ],
    ['random numbers', 'for (let i = 0; i < h.points; i++) h.mass += ctx.random(); p.y = ctx.random();'],
    ['calls of Math', 'for (let i = 0; i < h.points; i++) h.mass += Math.sin(i + p.y) % 0.3 + Math.hypot(i, p.x);'],
  ])('compiles %s', (_, text) => {
    expectKernel({ terms, run: body(text) });
  });

  it('takes a new outer bound without a new kernel', () => {
    const run = body('for (let i = 0; i < rounds.count; i++) h.mass = h.mass * 0.5 + i;');
    expectKernel({
      terms,
      run,
      prelude: 'const rounds = { count: 40 }',
      uses: 'rounds',
      between: 'rounds.count -= 20',
    });
  });

  it('compiles a function with no scope whose Math comes after a loop', () => {
    const run = body('let t = 0; while (t < 1) t += ctx.dt; p.x = Math.abs(p.x) + t;');
    expectKernel({ terms, run, declared: false });
  });

  it('refuses a loop that no entity leaves', () => {
    const run = '(p) => { while (true) { p.x++; if (p.x === p.x || true) throw new Error("stop"); } }';
    expectNoKernel({ terms, run }, 'throws or never returns for every entity');
  });
});

describe('indices computed at run time', () => {
  it.each([
    ['a short array field', 'p.y = bag.few[h.points - 2];'],
    ['a long array field, by a wild index', 'h.mass = bag.many[p.x] ?? bag.many[Math.floor(p.x)] ?? -1;'],
    ['a store into a short array field', 'bag.few[h.points % 6] += 40000; p.y = bag.few[p.y];'],
    ['a store into a long one', 'bag.many[h.points] = p.x; bag.many[p.x | 0]++; h.mass = bag.many[3] + bag.many[p.y];'],
    [
      'a sort',
      'const a = bag.many; for (let i = 1; i < a.length; i++) for (let j = i; j > 0 && a[j - 1] > a[j]; j--) [a[j - 1], a[j]] = [a[j], a[j - 1]];',
    ],
    ['a local array', 'const a = [p.x, p.y, 7]; a[h.points & 1] = 2; h.mass = a[p.y] ?? a[0];'],
  ])('compiles %s', (_, text) => {
    expectKernel({ terms, run: body(text) });
  });

  it("compiles a singleton's tile map", () => {
    expectKernel({
      terms: 'Position, read(Level)',
      run: '(p, level) => { if (level.tiles[Math.floor(p.x) + p.y * 8] > 2) p.y += 1; }',
    });
  });

  it.each([
    ['a typed array', 'const t = Int16Array.of(3, -4, 5, 6, 7)', 'h.mass = t[h.points];', 't[2]++'],
    ['an array that grows', 'const t = [0.1, 0.2]', 'h.mass += t[p.y] || t.length;', 't.push(9, 8)'],
    [
      'an array of arrays',
      'const t = [[1, 2, 3], [], [4, 5, 6, 7, 8]]',
      'h.mass = t[p.y]?.[h.points] ?? 0;',
      't[1].push(4)',
    ],
    [
      'a table of weapons',
      `const t = [{ harm: 2, kind: 'calm', spread: { x: 1 } }, null, { harm: 7, kind: 'angry', spread: { x: 3 } }]`,
      'const w = t[p.y % 4]; if (w) { h.points += w.harm * w.spread.x; h.mood = w.kind; }',
      't[0].harm *= 2',
    ],
    [
      'for…of over obstacles',
      'const t = Array.from({ length: 40 }, (_, n) => ({ x: n, r: n % 3 }))',
      'for (const o of t) if (Math.abs(o.x - p.x) < o.r) h.points++;',
      't.pop()',
    ],
    [
      'an object keyed by an enum',
      'const t = { calm: { speed: 1 }, angry: { speed: 3 } }',
      'p.x += t[h.mood].speed;',
      't.calm.speed++',
    ],
    ['a Map', 'const t = new Map([[1, 10], [4, 40]])', 'h.mass = t.get(p.y) ?? 0;', 't.set(2, 20)'],
  ])('compiles %s outside the function', (_, prelude, text, between) => {
    expectKernel({ terms, run: body(text), prelude, uses: 't', between });
  });

  it('stays compiled while an outer index keeps changing', () => {
    const prelude = 'const t = { head: 0, ring: Float64Array.from({ length: 200 }, (_, n) => n / 3) }';
    expectKernel({
      terms,
      run: body('h.mass += t.ring[t.head];'),
      prelude,
      uses: 't',
      between: 't.head++',
      frames: 60,
    });
  });

  it('fails as JavaScript does on a member of what is out of range', () => {
    expectKernel({
      terms,
      run: body('h.mass = t[p.y].harm;'),
      prelude: 'const t = [{ harm: 1 }, { harm: 2 }]',
      uses: 't',
    });
  });
});
