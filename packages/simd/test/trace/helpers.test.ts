import { describe, it } from 'vitest';
import { expectCompiled, expectScript } from '../support/modules.js';

const VECTOR = `class V {
  constructor(x = 0, y = 0) { this.x = x; this.y = y; }
  get length() { return Math.sqrt(this.dot(this)); }
  set length(to) { this.scale(to / (this.length || 1)); }
  copy({ x, y }) { this.x = x; this.y = y; return this; }
  scale(k) { this.x *= k; this.y *= k; return this; }
  dot(o) { return this.x * o.x + this.y * o.y; }
  clone() { return new this.constructor(this.x, this.y); }
  static unit() { return new V(1, 0); }
}
helper(V, () => [V]);`;

describe('a helper compiles', () => {
  it.each([
    [
      'that names nothing',
      'const clamp = (x, l, h) => Math.min(Math.max(x, l), h);',
      'clamp',
      'a.x = clamp(a.x, -1, b.y);',
    ],
    [
      'that calls another and reads a constant',
      'const K = 0.3, half = (x) => x / 2; const f = helper((x) => half(x) * K, () => [half, K]);',
      'f',
      'a.x = f(f(a.y));',
    ],
    [
      'twice from one factory',
      'const by = (k) => helper((x) => x * k, () => [k]); const two = by(2), three = by(3);',
      'two, three',
      'a.x = two(a.x) + three(a.y);',
    ],
    [
      'with defaults, patterns, a rest and early returns',
      'function f({ x, y: [p, q = 4] }, k = x + 1, ...rest) { if (x < 0) return k; if (p > 2) return; return q * rest.length + rest[1]; }',
      'f',
      'a.f64 = f({ x: a.x, y: [b.x] }, undefined, 1, a.n) ?? 9;',
    ],
    [
      'given references and ctx',
      'function move(p, v, c) { p.x += v.x * c.dt + c.random(); }',
      'move',
      'move(a, fixed, ctx);',
    ],
    [
      'that reads `arguments`',
      'function f() { return arguments.length > 1 ? arguments[1] : 2; }',
      'f',
      'a.x = f(1) * f(1, a.y);',
    ],
    ['that asks a reference for a field it lacks', 'const f = (p) => p.z ?? p.y;', 'f', 'a.x = f(b);'],
    [
      'that calls itself a fixed number of times',
      'const p = helper((x, n) => (n ? x * p(x, n - 1) : 1), () => [p]);',
      'p',
      'a.f64 = p(a.x, 4);',
    ],
    [
      'that calls itself as often as an outer number says',
      'const N = 3, p = helper((x, n) => (n > 0 ? x * p(x, n - 1) : 1), () => [p]);',
      'p, N',
      'a.f64 = p(a.x, N); b.f64 = p(b.x, N);',
    ],
    ['chosen by the row', 'const f = (x) => x + 1, g = (x) => x * 2;', 'f, g', 'a.x = (a.flag ? f : g)(a.y);'],
    [
      'by call, apply and spread',
      'function f(x, y) { return this.n * x - y; }',
      'f',
      'a.f64 = f.call(b, 1, a.x) + f.apply(a, [a.y, 2]) + Math.max(...a.ints);',
    ],
    [
      'that throws for no row here',
      "function f(x) { if (x === 123.25) throw new Error('no'); return x; }",
      'f',
      'a.x = f(a.y);',
    ],
    [
      'that a bundler has moved into an object',
      'const m = { twice: (x) => x * 2 };',
      'm.twice',
      'a.x = (0, m.twice)(a.y) + m.twice(1);',
    ],
    [
      'that a getter of a module gives',
      'const t = (x) => x * 2, m = Object.defineProperty({}, "t", { get: () => t });',
      'm',
      'a.x = m.t(a.y);',
    ],
  ])('%s', (_, prelude, names, body) => expectCompiled(prelude, names, body));

  it.each([
    [
      'a local arrow that assigns a variable',
      'let sum = 0; const add = (v) => { sum += v; }; add(a.x); if (a.flag) add(a.y); a.f64 = sum;',
    ],
    ['a declaration that comes after its use', 'a.x = twice(a.y); function twice(v) { return v * 2; }'],
    ['a closure that outlives its maker', 'const by = (k) => (v) => v * k; a.x = by(a.y)(b.x);'],
    [
      'closures of each round',
      'const all = []; for (let i = 0; i < 3; i++) all.push(() => i); a.n = all[0]() + all[2]() * 10;',
    ],
    ['a labelled block', 'out: { if (a.flag) break out; a.n++; } a.u8++;'],
    ['an optional call', 'const f = a.flag ? () => 3 : undefined; a.n = f?.() ?? 5;'],
    [
      'methods of arrays',
      'a.f64 = [a.x, a.y].map((v) => v * 2).reduce((s, v) => s + v); a.flag = b.ints.some((v) => v < 0); a.n = b.ints.indexOf(a.n); b.floats.fill(a.x, -2); a.floats.set([1, b.y], 2);',
    ],
    [
      'tests of numbers',
      'a.flag = Number.isFinite(a.x); b.flag = isNaN(a.y) || Number.isInteger(a.f64); a.f64 = Number.EPSILON;',
    ],
  ])('as %s', (_, body) => expectCompiled('', '', body));
});

describe('an object that does not escape compiles', () => {
  it.each([
    [
      'from a literal',
      'const o = { x: a.x, get twice() { return this.x * 2; }, add(v) { this.x += v; } }; o.add(b.x); a.y = o.twice;',
    ],
    ['from a class', 'const v = new V().copy(a); v.length = 3; a.x = v.x; a.y = v.clone().scale(2).dot(V.unit());'],
    [
      'that differs by row',
      'const v = a.flag ? new V(a.x, 1) : { x: 2, y: b.y }; v.x++; a.x = v.x + v.y; b.flag = v instanceof V;',
    ],
    ['or is null', 'const hit = a.x > 0 ? [a.x, a.y] : null; if (hit) b.x = hit[0] - hit[1];'],
    ['with a property that some rows add', 'const o = {}; if (a.flag) o.k = a.x; a.y = o.k ?? 1;'],
    ['spread into another', 'const o = { ...{ x: 1, y: a.y }, x: a.n }; Object.assign(b, o);'],
    [
      'as a typed array, which rounds',
      'const t = new Float32Array(2), u = new Uint8Array([a.f64]); t[0] = a.f64; t[5] = 1; a.f64 = t[0] + t[1] + u[0] + (t[5] ?? 7);',
    ],
    ['under two names', 'const v = new V(), w = v; w.x = a.x; a.y = v.x; a.flag = v === w; b.flag = v === new V();'],
  ])('%s', (_, body) => expectCompiled(VECTOR, 'V', body));

  it('with a parent class, fields and private members', () => {
    const prelude = `${VECTOR} class W extends V { z = this.x + 1; #k = 2; #twice(v) { return v * this.#k; }
      scale(k) { this.z = this.#twice(k); return super.scale(k); } }`;
    expectCompiled(prelude, 'W', 'const w = new W(a.x, a.y).scale(b.x); a.x = w.x; a.f64 = w.z;');
  });

  it('from a constructor function that flags its prototype', () => {
    const prelude = 'function P(x) { P.prototype.isP = true; this.x = x; } helper(P, () => [P]); new P();';
    expectCompiled(prelude, 'P', 'const p = new P(a.x); if (p.isP) a.y = p.x;');
  });
});

describe('scratch is left as the last entity would leave it', () => {
  it.each([
    ['when every row writes it', 'v.copy(a).scale(2); a.f64 = v.length;'],
    ['when rows write different fields', 'if (a.flag) v.x = a.f64; if (a.n > 20) v.y = a.n;'],
    [
      'when it is read under the condition that it was written under',
      'if (b.flag) v.x = 1; if (a.flag) v.x = a.f64; if (a.n > 3) return; if (a.flag) a.y = v.x;',
    ],
    [
      'when a loop changes it under the condition that it was written under',
      'if (a.flag) v.x = a.f64; if (a.flag) { for (let i = 0; i < (a.n & 7); i++) v.x++; a.y = v.x; }',
    ],
    ['when no row writes it', 'if (a.n === 123456) v.x = 1;'],
    ['in a typed array', 't[0] = a.f64; t[1] = t[0] * 2; t[9] = 1; a.f64 = t[1];'],
    ['in an array that was empty', 'list[0] = a.x; list[1] = b.flag; a.y = list[0];'],
    ['with values of any kind', 'v.x = a.flag ? a.mood : b.flag ? null : a.n > 0 ? t : undefined;'],
    ['under two names', 'v.x = a.x; a.y = same.x;'],
    ['where a field is only given its own value', 'v.y = v.y; v.x = a.x * v.y;'],
  ])('%s', (_, body) =>
    expectCompiled(
      `${VECTOR} const v = new V(5, 6), same = v, t = new Float32Array(2), list = [];`,
      'v, same, t, list',
      body,
    ),
  );
});

describe('a function stays JavaScript, and right, when it', () => {
  const prelude = `const s = { n: 0, mood: 'run' }, list = [], t = new Float32Array(2), u = new Int32Array(t.buffer), seen = new Set();
    let count = 0; const K = 2, bare = (x) => x * K;
    const fib = helper((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), () => [fib]);
    const blow = helper((x, n) => (n ? blow(x + 1, n - 1) * blow(x * 2, n - 1) + blow(x - 3, n - 1) + blow(-x, n - 1) : x), () => [blow]);`;
  it.each([
    ['counts into an object', 's.n++;', 'carries `s.n` from one entity to the next'],
    ['reads what only some rows have written', 'if (a.flag) s.n = a.x; a.y = s.n;', 'carries `s.n`'],
    ['reads a string that an earlier row wrote', 'b.mood = s.mood; s.mood = a.mood;', 'carries `s.mood`'],
    ['grows an array', 'list.push(a.x);', '`list'],
    ['assigns a variable', 'count = a.n;', 'captures `count` and assigns it'],
    ['keeps an object outside', 's.last = { x: a.x };', 'keeps an object in `s.last`'],
    [
      'writes through one array and reads through another',
      't[0] = a.x; a.n = u[0];',
      'whose bytes another array has too',
    ],
    ['calls a native method', 'seen.add(a.n);', 'calls `seen.add`'],
    ['names a variable that is not listed', 'a.x *= K;', 'captures `K`, which its scope does not list'],
    ['calls a helper that has no scope', 'a.x = bare(a.x);', 'captures `K` (at 1:12 of `bare`)'],
    ['recurses by its data', 'a.n = fib(a.u8 & 7);', 'calls a function from inside itself'],
    ['explodes when inlined', 'a.f64 = blow(a.f64, 6);', 'is too long'],
  ])('%s', (_, body, because) => expectScript(prelude, 's, list, t, u, seen, count, bare, fib, blow', body, because));
});
