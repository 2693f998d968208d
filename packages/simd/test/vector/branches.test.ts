import { describe, it } from 'vitest';
import { expectKernel } from '../support/game.js';

const hit = (amount: string) => `ctx.emit(Hit, { who: ctx.entity, amount: ${amount} });`;
const SPAWN = `const made = ctx.commands.create(Marked);
  ctx.commands.emplace(made, Target, { id: ctx.entity });
  ctx.commands.emplace(made, Position, { x: ctx.random(), y: p.x });`;

describe.each([
  ['no row', 'h.points > 100'],
  ['a few rows', 'h.points === 7'],
  ['most rows', '!(p.x > 9)'],
  ['rows that pass a costly test', 'h.points & 1 && Math.sin(p.x) / Math.cos(p.y) > Math.tan(h.mass)'],
  ['all rows or none', 'ctx.frame & 1'],
])('commands under a condition that holds for %s', (_, condition) => {
  it.each([
    ['come in order', `if (${condition}) { ${hit('1')} ${SPAWN} ${hit('p.x')} ctx.commands.destroy(ctx.entity); }`],
    [
      'obey conditions of their own',
      `if (!(${condition})) return; if (p.y > 4) ${hit('p.y')} else { ${SPAWN} } if (h.mood === 'calm') ${hit('2')}`,
    ],
    [
      'share values with the stores that follow',
      `const v = Math.sin(p.x) / h.mass + Math.sqrt(p.y); if (${condition}) { ${hit('v')} ${hit('v * p.x')} } p.x = v;`,
    ],
    [
      'see fields as they were at the time',
      `if (${condition}) { ${hit('p.y')} p.y = ctx.random(); ${hit('p.y')} } h.mass = p.y + ctx.random();`,
    ],
    [
      'follow a loop and a store at a computed index',
      `for (let i = 0; i < h.points; i++) h.mass += i; bag.many[h.points & 7] = p.y;
       if (${condition}) { ${hit('h.mass')} ${hit('bag.many[h.points & 3]')} }`,
    ],
    ['keep their place among others', `${hit('0')} if (${condition}) { ${hit('1')} ${hit('2')} } else ${hit('3')}`],
  ])('%s', (_, body) => {
    expectKernel({ terms: 'Position, Health, Bag', run: `(p, h, bag, ctx) => { ${body} }` });
  });
});
