import { describe, expect, it } from 'vitest';
import { fromBody, fromText, PARAMETERS, type Run, Twins } from '../support/twins.js';

const twins = new Twins();
const idle = fromBody('');

function expectCompiled(run: Run): void {
  for (let seed = 0; seed < 4; seed++) {
    const { backend, reason, difference } = twins.compare(run, seed);
    expect({ backend, difference }, reason).toEqual({ backend: 'simd' });
  }
}

describe('a function', () => {
  it.each([
    ['an arrow with a block', '(a) => { a.x += 1; }'],
    ['an arrow with an expression', 'a => a.x += 1'],
    ['a function expression', 'function (a, b) { a.x += b.y; }'],
    ['a named, strict function', "function move(a, b) { 'use strict'; a.x += b.y; }"],
    ['a method', '({ move(a, b) { a.x += b.y; } }).move'],
    ['a method with a computed name', "({ ['mo' + 've'](a) { a.x++; } }).move"],
    ['a static method', '(class { static move(a) { a.x++; } }).move'],
    ['one with comments', '(a /* ) => */) => { // }\n a.x++; }'],
    ['one with destructured parameters', '(a, { x, y }, _f, _a, _m, { n }, { dt }) => { a.x = x * dt + y + n; }'],
    ['one with renamed parameters', '(ctx, { x: a }, _f, _a, _m, _s, { dt: Math }) => { ctx.x = a * Math; }'],
    ['one that destructures an array', '(a, { floats: [p, , q] }) => { a.x = p - q; }'],
    ['one that reads `arguments`', 'function () { arguments[0].x = 1; }'],
    ['one with a rest parameter', '(...all) => { all[0].x = all[1].y; }'],
    ['one with a default parameter', '(a, b, f, c, m, s, ctx, gain = 3) => { a.x *= gain; }'],
    ['one that destructures before it writes', '({ x }, b, f, alias) => { alias.x = 5; b.x = x; }'],
  ])('compiles as %s', (_, text) => expectCompiled(fromText(text)));
});

const STATEMENTS = {
  'const, let and var': 'const p = a.x; let q = p * 2, r; r = q + 1; var s = r; a.y = s;',
  'a variable that hides another': 'let v = a.x; { let v = 2; a.y = v; } a.f64 = v;',
  'a var used outside its block': 'if (a.flag) { var v = a.x; } a.y = v ?? 7;',
  'a reference in a variable': 'const chosen = a.flag ? a : b; chosen.x += 1;',
  'compound assignment': 'a.x += b.x; a.y -= 1; a.f64 *= 3; b.y /= 7; a.n %= 5; b.f64 **= 2;',
  'bitwise assignment': 'a.n &= b.n; a.u8 |= 3; a.i8 ^= b.i8; a.i32 <<= 3; a.i16 >>= 1; a.u32 >>>= b.u8;',
  'logical assignment': 'a.x ||= 4; a.n &&= b.n; a.flag ||= b.flag;',
  '++ and --': 'b.n = a.n++; b.u8 = --a.u8; b.x = ++a.x; b.f64 = a.f64--;',
  'a swap by pattern': '[a.x, b.x] = [b.x, a.x];',
  'if and else': 'if (a.x < b.x) a.n = 1; else if (a.x > b.x) a.n = 2; else a.n = 3;',
  'the conditional operator': 'a.x = a.flag ? b.x : b.flag ? 1 : -1;',
  '&& and || as values': 'a.x = b.x && b.y; a.y = b.x || b.y;',
  '&& and || as statements': 'a.flag && (a.n = 1), b.flag || (b.n = 2);',
  '! on numbers': 'a.flag = !a.x; b.flag = !!b.n;',
  'early returns': 'a.n = 1; if (a.flag) return; a.n = 2; if (b.flag) return void 0; a.n = 3;',
  'a for loop': 'for (let i = 0; i < 6; i++) a.floats[i] += b.floats[5 - i];',
  'a loop over the length of an array': 'for (let i = a.ints.length - 1; i >= 0; i -= 2) a.n += a.ints[i];',
  'nested loops': 'for (let i = 0; i < 2; i++) for (let j = 0; j < 3; j++) a.floats[i * 3 + j] = i - j;',
  'break and continue':
    'for (let i = 0; i < 4; i++) { if (a.ints[i] < 0) continue; if (a.ints[i] > 9) break; a.u8++; }',
  'while and do': 'let i = 3; while (i--) a.x *= 1.1; do a.y += 1; while (++i < 2);',
  'a switch that falls through':
    "switch (a.mood) { case 'idle': a.n++; case 'run': a.n *= 2; break; default: a.n = 0; }",
  'a bool field': 'a.flag = a.flag !== b.flag; a.n = a.flag + 1;',
  'enums that list their names in different orders': "if (a.mood !== b.mood) a.mood = b.mood; else b.mood = 'run';",
  'Math behind a comparison of two enums':
    'if (b.mood !== a.mood) return; a.x *= a.mood === fixed.mood ? 2 : a.x; a.y = Math.sqrt(b.y);',
  'an entity field': 'a.other = a.flag ? ctx.entity : b.other;',
  'an array in a variable': 'const m = a.doubles; m[0] = m[1] * b.bytes[2]; a.shorts[1]--;',
  'a singleton': "a.x += settings.x * settings.ints[2]; if (settings.flag || settings.mood === 'run') a.n++;",
  tick: 'a.f64 = ctx.tick; a.n = ctx.tick % 2;',
  'dt, frame and entity': 'a.f64 = ctx.dt; a.n = ctx.frame; b.f64 = ctx.entity;',
  'random numbers, drawn on some paths only': 'if (a.flag) a.x = ctx.random(); a.f64 = ctx.random();',
  'a destructured random': 'const { random } = ctx; a.f64 = random() - random();',
  'an optional component': 'if (maybe) maybe.x += a.x; a.y = maybe?.y ?? -1;',
  'a read after a write': 'a.u8 = b.f64; a.x = b.f64; a.f64 = a.u8 + a.x;',
  'one component named by two terms': 'a.x += 1; alias.x *= 2; a.y = a.x - alias.x;',
  'the constants of Math': 'a.f64 *= Math.PI + Math.E + Math.LN2 + Math.LN10 + Math.LOG2E + Math.LOG10E + Math.SQRT2;',
  'functions taken from Math': 'const { abs, SQRT1_2 } = Math; a.x = abs(a.x) * SQRT1_2;',
  'any function of Math on shared values': 'a.f64 = Math.hypot(settings.x, ctx.dt) + Math.tanh(settings.y);',
  'a throw that no row reaches': 'if (a.n === 12345) throw 1; a.x++;',
  'for-of': 'for (const v of b.floats) a.x += v;',
  'an index past the end': 'a.floats[6] = 1; a.x = a.floats[6]; a.n = a.floats[-1] ?? 2;',
  typeof: "a.flag = typeof maybe === 'object';",
  'NaN, Infinity and undefined': 'a.x = a.flag ? NaN : -Infinity; b.flag = maybe === undefined;',
};

describe('a body', () => {
  it.each(Object.entries(STATEMENTS))('compiles with %s', (_, body) => expectCompiled(fromBody(body)));

  it('is seen to differ from one that does nothing', () => {
    const { difference } = twins.compare(fromBody('a.x += 1;'), 1, 'f64', idle);
    expect(difference).toMatch(/^A\.x\[\d+\] is /);
  });
});

describe('on every type of number', () => {
  const FIELDS = ['x', 'f64', 'i8', 'u8', 'i16', 'u16', 'i32', 'u32'];
  const onAllFields = (expression: (left: string, right: string) => string): Run => {
    const alike = FIELDS.map((field) => `a.${field} = +(${expression(`a.${field}`, `fixed.${field}`)});`);
    const mixed = FIELDS.map((field, n) => `b.${field} = +(${expression(`b.${field}`, `b.${FIELDS.at(n - 3)}`)});`);
    return fromText(`(${PARAMETERS}) => { ${alike.join('')} ${mixed.join('')} }`);
  };

  it.each('+ - * / % ** & | ^ << >> >>> < <= > >= == != === !=='.split(' '))('%s is exact', (operator) => {
    expectCompiled(onAllFields((left, right) => `${left} ${operator} ${right}`));
  });

  it.each(['-', '+', '~', '!'])('unary %s is exact', (operator) => {
    expectCompiled(onAllFields((_, right) => `${operator}${right}`));
  });

  it.each(['2', '0.5'])('** %s is exact', (exponent) => {
    expectCompiled(onAllFields((_, right) => `${right} ** ${exponent}`));
  });

  const UNARY = 'abs sqrt floor ceil trunc round sign fround sin cos tan asin acos atan exp log';
  it.each(UNARY.split(' '))('Math.%s is exact', (name) => {
    expectCompiled(onAllFields((_, right) => `Math.${name}(${right})`));
  });

  it.each(['min', 'max', 'imul', 'atan2', 'pow'])('Math.%s is exact', (name) => {
    expectCompiled(onAllFields((left, right) => `Math.${name}(${left}, ${right})`));
  });
});
