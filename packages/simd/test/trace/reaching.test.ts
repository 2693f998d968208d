import { describe, expect, it } from 'vitest';
import { expectKernel, expectNoKernel } from '../support/game.js';

describe("a singleton's old value is kept after the field is assigned", () => {
  it.each([
    ['for a component', 'const last = totals.count; totals.count = h.points; h.mass = last;'],
    ['for another field', '[totals.count, totals.sum] = [h.points, totals.count + totals.sum / 2];'],
  ])('%s', (_, text) => {
    expectKernel({ terms: 'Health, Totals', run: `(h, totals) => { ${text} }` });
  });
});

describe('lookups', () => {
  const terms = 'Health, read(Target), lookup(Position)';
  const body = (text: string) => `(h, t, positions) => { ${text} }`;

  it.each([
    ['has and get', 'if (positions.has(t.id)) h.mass = positions.get(t.id).x;'],
    ['tryGet', 'const q = positions.tryGet(t.id); h.mass = q ? q.x + q.y : -1;'],
    [
      'ids that are no entities',
      'h.armed = positions.has(t.id + h.mass) || positions.has(-h.points) || positions.has(t.id + 2 ** 24);',
    ],
    [
      'two references at once',
      'const [a, b] = [positions.tryGet(t.id), positions.tryGet(t.id + 1)]; h.mass = (a ?? b)?.y ?? 0;',
    ],
  ])('compiles %s', (_, text) => {
    expectKernel({ terms, run: body(text) });
  });

  it('fails with the same error for a missing entity', () => {
    expect(expectKernel({ terms, run: body('h.mass = positions.get(t.id).x;') }).failure).toContain('Subject');
  });

  it('follows a chain of targets', () => {
    const run =
      '(h, targets, ctx) => { for (let at = ctx.entity, n = 0; n < 20 && targets.has(at); n++) { at = targets.get(at).id; h.points++; } }';
    expectKernel({ terms: 'Health, lookup(Target)', run });
  });

  it('sees what earlier rows wrote of a component that it looks up', () => {
    const run = '(p, t, positions) => { p.y += 1; p.y += positions.tryGet(t.id)?.y ?? 0; }';
    expect(expectKernel({ terms: 'Position, read(Target), lookup(Position)', run }).plan.placement).toBe('single');
  });

  it('is split if it looks up only fields that it does not write', () => {
    const run = '(p, t, positions) => { p.x = positions.tryGet(t.id)?.y ?? 0; }';
    expect(expectKernel({ terms: 'Position, read(Target), lookup(Position)', run }).plan.placement).toBe('split');
  });
});

describe('commands and events', () => {
  const terms = 'read(Position), read(Health), read(Target)';
  const body = (text: string) => `(p, h, t, { commands, emit, entity }) => { ${text} }`;

  it.each([
    ['one from every entity', 'emit(Hit, { who: entity, amount: p.x });'],
    [
      'destroy and remove',
      'if (h.points < 0) commands.destroy(t.id); else if (h.points > 15) commands.remove(entity, Marked);',
    ],
    [
      'provisional ids',
      `if (p.y > 6) { const a = commands.create(); if (h.points & 1) commands.create(); const b = commands.create();
       commands.emplace(a, Target, { id: b }); commands.emplace(b, Position, p); emit(Hit, { who: b }); }`,
    ],
    [
      'strings, arrays and defaults',
      `commands.emplaceOrReplace(entity, Label, { text: 'a"é', cells: [p.y, 300, h.points] });`,
    ],
    ['enums and booleans', `commands.emplaceOrReplace(t.id, Health, { mood: h.mood, armed: p.y > 3, points: p.x });`],
    [
      'commands in a loop',
      'for (let i = 0; i < h.points - 15; i++) { const e = commands.create(); commands.emplace(e, Position, { x: i }); emit(Hit, { who: e }); }',
    ],
    ['a choice of component', 'commands.remove(entity, p.y > 4 ? Bag : Marked);'],
  ])('compiles %s', (_, text) => {
    expectKernel({ terms, run: body(text) });
  });

  it('fails with the same error for a value of the wrong type', () => {
    expect(expectKernel({ terms, run: body('emit(Hit, { who: p.x });') }).failure).toContain('who');
  });

  it('leaves to JavaScript only the rows whose command it cannot compile', () => {
    expectKernel({
      terms,
      run: body('if (p.y === 2) commands.emplaceOrReplace(entity, Label, { text: p.y.toFixed(1) });'),
    });
  });

  it('names the obstacle where every entity reaches it', () => {
    expectNoKernel({ terms, run: body('emit(Hit, { amount: Math.random() * 0 });') }, 'Math.random');
  });
});

describe('writes to a singleton', () => {
  const terms = 'read(Position), read(Health), Totals';
  const body = (text: string) => `(p, h, totals) => { ${text} }`;

  it.each([
    ['sums', 'totals.sum += h.mass * p.y; totals.small += h.mass; totals.count++; totals.byte -= h.points;'],
    ['conditional sums', 'if (p.y > 3) totals.sum += h.mass; else { totals.sum -= 0.1; totals.count += h.mass * 9; }'],
    [
      'rounded sums that few rows add to',
      'totals.count++; if (h.points === 7) { totals.byte += h.mass * 900; totals.small -= h.mass; }',
    ],
    [
      'a rounded sum of several steps, of which a row may take any',
      `if (h.points === 3) totals.count = totals.count + h.mass * 99 - 0.5;
       if (h.points === 9) totals.count = Math.min(totals.count, p.y + 0.5);
       if (h.points === 11) totals.count += p.y * 1.5;`,
    ],
    ['extremes', 'totals.low = Math.min(totals.low, p.y - h.mass); totals.high = Math.max(p.x, totals.high);'],
  ])('splits %s', (_, text) => {
    expect(expectKernel({ terms, run: body(text) }).plan.placement).toBe('split');
  });

  it.each([
    ['a total that later rows read', 'totals.count++; if (totals.count % 3 === 0) totals.sum += totals.count;'],
    ['the best so far', 'if (p.y * h.mass > totals.high) { totals.high = p.y * h.mass; totals.count = h.points; }'],
    ['a histogram', 'totals.bins[h.points]++;'],
  ])('runs %s in row order', (_, text) => {
    expect(expectKernel({ terms, run: body(text) }).plan.placement).toBe('single');
  });
});
