import { describe, expect, it } from 'vitest';
import { examine } from '../../src/index.js';

const fromText = (body: string) => new Function(`return function (b, ctx) { ${body} }`)();
const survey = (body: string) => examine(fromText(body), undefined);

describe('a function with no declared scope', () => {
  it.each([
    ['count++', 'count'],
    ['({ x: stats.x } = b)', 'stats.x'],
    ['for (count of [1]);', 'count'],
    ['const { inner } = stats; inner.n++', 'stats.inner.n'],
    ['((target) => target.n++)(stats)', 'stats.n'],
    ['ctx.commands.destroy(ctx.entity); stats.n++', 'stats.n'],
    ['class Ticket { n = count++; } new Ticket()', 'count'],
    ['b.x = { get next() { return ++count; } }.next', 'count'],
    ['String.raw`$' + '{([count] = [1])}`', 'count'],
    ['grid.cellAt(b.x).n++', 'grid.cellAt(…).n'],
    ['for (const each of list.filter(Boolean)) each.n = 0', 'list[…].n'],
    ['for (const [, each] of map.entries()) each.n = 0', 'map[…][…].n'],
  ])('must stay on the main thread for %s', (body, name) => {
    expect(survey(body).hazard).toContain(`\`${name}\``);
  });

  it.each([
    ['let count = limit; count++', ['limit']],
    ['const copy = { ...stats }; copy.n++', ['stats']],
    ['const copy = list.slice(); copy[0] = 1; copy.push(2)', ['list']],
    ['const made = make(); made.n = 1', ['make']],
    ['arguments[0].x = 1', []],
    ['b.x = { get next() { return limit; } }.next', ['limit']],
    ['class Local { n = limit; } b.x = new Local().n', ['limit']],
    ['ctx.commands.emplace(ctx.entity, parts.Hit, { by: Math.abs(limit) })', ['limit']],
  ])('may be split for %s, and has its outer names listed', (body, names) => {
    const { hazard, names: found } = survey(body);
    expect([hazard, found]).toEqual([undefined, names]);
  });

  it('must stay on the main thread if its text cannot be read', () => {
    expect(examine(fromText('this.n++').bind({ n: 0 }), undefined).hazard).toContain('is bound');
  });
});

it("does not ask for a host's global to be listed, which would not help", () => {
  expect(examine(fromText('console.log(b.x)'), () => []).hazard).toMatch(/`console`, a global/);
  expect(examine(fromText('b.x = limit'), () => []).hazard).toMatch(/`limit`, and no declared scope lists/);
});
