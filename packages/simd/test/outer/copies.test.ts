import { describe, it } from 'vitest';
import { expectKernel, expectNoKernel, playBoth } from '../support/game.js';

const VECTOR = `class Vector {
  constructor() { this.x = 1; this.y = 2; }
  set(x, y) { this.x = x; this.y = y; return this; }
}
Vector.prototype.isVector = true;
const v = new Vector();`;

const script = (body: string, prelude = VECTOR, between = '') => ({
  terms: 'Position, Health',
  run: `(p, h, ctx) => { ${body} }`,
  prelude,
  uses: 'v',
  between,
});

describe('copying all the properties of an outer object', () => {
  it.each([
    ['from a scratch vector into a component', 'Object.assign(p, v.set(p.y / 3, h.mass));'],
    ['in some rows', 'if (h.points > 4) Object.assign(p, v);'],
    ['in a loop', 'for (let i = 0; i < h.points; i++) Object.assign(p, v.set(p.y, p.x + i));'],
    ['by spreading', 'const o = { x: 9, ...v.set(p.y, 3) }; v.x = 0; h.mass = o.x + o.y;'],
    ['back into itself', 'v.set(p.y, 3); Object.assign(v, { x: 5 }, v); h.mass = v.x;'],
    [
      'through a setter that changes it',
      'Object.assign({ set x(x) { v.y = x; }, set y(y) { h.mass = y; } }, v.set(p.y, 3));',
    ],
  ])('compiles %s', (_, body) => {
    expectKernel(script(body, VECTOR, 'v.x += 0.5'));
  });

  it.each([
    ['gains a key', 'v.mass = 7'],
    ['loses a key', 'delete v.points'],
    ['hides a key', `Object.defineProperty(v, 'points', { enumerable: false })`],
    ['changes a value', `v.points++; v.mood = 'angry'`],
  ])('follows an object that %s between frames', (_, between) => {
    expectKernel(script('h.points++; Object.assign(h, v);', `const v = { points: 3, mood: 'calm' };`, between));
  });

  it('follows an inherited key that becomes its own', () => {
    expectKernel(script('Object.assign(p, v);', 'const v = Object.create({ x: 1 });', 'v.x = 1'));
  });

  it('follows a property that becomes an accessor', () => {
    const between = `let n = 0; Object.defineProperty(v, 'x', { get: () => n++ })`;
    playBoth(script('Object.assign(p, v);', VECTOR, between));
  });

  it('does not compile a value that passes from one entity to the next', () => {
    expectNoKernel(script('Object.assign(p, v); v.x = h.mass;'), 'carries `v.x`');
  });

  it.each([
    ['gains a key in the call', 'if (h.points > 9) v.y = 1; Object.assign(p, v);', 'const v = { x: 1 };'],
    ['has a getter', 'Object.assign(p, v);', 'const v = { get x() { return 1; } };'],
    ['has a symbol', 'p.x = { ...v }.x;', 'const v = { x: 1, [Symbol()]: 2 };'],
    ['is an array', 'p.x = { ...v }[0];', 'const v = [1];'],
    [
      'a row left to JavaScript may change',
      'if (h.points === 7) { ctx.emit(Hit, { amount: String(p.y).length }); v.y = 1; } Object.assign(p, v);',
      'const v = { x: 1 };',
    ],
  ])('does not compile for one that %s', (_, body, prelude) => {
    expectNoKernel(script(body, prelude), 'copies all the properties of `v`');
  });
});
