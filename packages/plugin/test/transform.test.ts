import { parse } from 'acorn';
import { transformSync } from 'esbuild';
import { minifySync as oxc } from 'rolldown/utils';
import { minify_sync as terser } from 'terser';
import { describe, expect, it } from 'vitest';
import { helper, system } from '../../core/src/index.ts';
import { scopeOf } from '../../core/src/internal.ts';
import { isRecorder } from '../../source/src/index.ts';
import { transform } from '../src/transform.ts';
import { evaluate, recorded, scope } from './support.ts';

const LIBRARY = '/game/node_modules/library/index.js';

describe('what is listed', () => {
  it.each([
    ['an arrow', 'const f = (x) => x * a + b;'],
    ['a function expression', 'const f = function own(x) { return own && x * a + b; };'],
    ['a declaration', 'function f(x) { return x * a + b; }'],
    ['a declaration with directives', 'function f(x) { "use strict"\n return x * a + b; }'],
    ['destructured parameters', 'function f({ x: [y = a] }, ...more) { return y + b; }'],
    ['a class', 'class f { x = a; get y() { return b; } }'],
    ['a closure', 'const make = (a) => (x) => x * a + b; const f = make(1);'],
    ['a property', 'const { f } = { f: (x) => x * a + b };'],
    ['a method', 'const { f } = { f(x) { return x * a + b; } };'],
    ['a method with a computed key', 'const K = { F: "f" }, { f } = { [K.F]() { return a + b; } };'],
    ['an accessor', 'const f = Object.getOwnPropertyDescriptor({ set x(x) { a + b; } }, "x").set;'],
    ['a prototype method', 'function V() {} V.prototype.f = function () { return a + b; }; const { f } = new V();'],
    [
      "a factory's argument",
      'const keep = (g) => g; function setUp() { return keep(() => a + b); } const f = setUp();',
    ],
    [
      'a declaration inside a function',
      'function make() { function f() { return a + b; } return f; } const f = make();',
    ],
    ['a default argument', 'const make = (g = () => a + b) => g; const f = make();'],
    ['one of two choices', 'const f = b ? () => a + b : null;'],
    ['an element', 'const [f] = [() => a + b];'],
    ['a static field', 'class C { static f = () => a + b; } const { f } = C;'],
    ['shorthand and computed keys', 'const f = () => ({ a, [b]: 1, c: 2 }).c;'],
    ['inner functions', 'const f = (list) => list.map((x) => x * a).map(function () { return b; });'],
    [
      'shadowed names',
      'const f = (c) => { { let a; } try {} catch (b) {} d: for (var d of c) break d; return a + b + d; };',
    ],
    ['globals', 'const f = () => Math.abs(a + b + missing);'],
  ])('names the outer variables of %s', (_, code) => {
    expect(scope(evaluate(`const a = 1, b = 2, c = 3, d = 4; ${code} return f;`))).toEqual({ a: 1, b: 2 });
  });

  it('gives present values', () => {
    const [f, set] = evaluate('let a = 1; return [() => a, (value) => { a = value; }];');
    set(5);
    expect(scope(f)).toEqual({ a: 5 });
  });

  it("lists an arrow's this, but not that of a function or a class inside it", () => {
    const [made, early] = evaluate(`let early;
      class A extends Object {
        constructor(read) { const f = () => this; early = read(f); super(); this.f = f; }
        nested = () => () => this.x;
        other = (p) => [p.x, function () { return this; }, class { x = this; }];
      }
      return (read) => [new A(read), early];`)((f) => scopeOf(f)().length);
    expect([scope(made.f).this === made, scope(made.nested).this === made, early]).toEqual([true, true, 1]);
    expect(scope(made.other)).not.toHaveProperty('this');
  });

  it('lists a standard name that the module has declared anew', () => {
    const f = evaluate('const Math = 1, Object = 2, Symbol = 3; return () => Math;');
    expect(scope(f)).toEqual({ Math: 1 });
  });

  it("gives a class's methods its list, with its inner name, and a subclass only its own", () => {
    const [A, B] = evaluate(`const k = 1, key = 'm';
      const A = class Inner { [key]() { return new Inner(k); } };
      return [A, class extends A { n() {} }];`);
    expect(scope(A.prototype.m, A.prototype)).toEqual({ Inner: A, k: 1 });
    expect(scope(B)).toBeUndefined();
  });

  it('lists the recorder for a function that calls it', () => {
    const make = evaluate('const k = 1; return (a) => (x) => x * a * k;');
    const { k, ...others } = scope(make);
    expect([k, Object.values(others).map(isRecorder)]).toEqual([1, [true]]);
  });

  it('lists the exports that a CommonJS module reads from itself', () => {
    const exports = {};
    new Function('exports', recorded('exports.K = 2; exports.f = (x) => x * exports.K;', LIBRARY))(exports);
    expect(scope(exports.f)).toEqual({ 'exports.K': 2 });
  });

  it('can be read while a later variable is still in its dead zone', () => {
    const early = evaluate(
      'return (read) => { const a = 1, f = () => a + b, [value] = read(f); const b = 2; return value; }',
    );
    expect(early((f) => scopeOf(f)())).toBe(1);
  });

  it('records nothing on a function that has replaced a method', () => {
    const object = evaluate(
      'const k = 1, other = { f: Math.abs }; return { f() { return k; }, ...other, g() { return k; } };',
    );
    expect([scope(object.f), scope(object.g)]).toEqual([undefined, { k: 1 }]);
  });

  it('records nothing on a function that has replaced a method with a computed key', () => {
    const object = evaluate('const k = 1, key = "f"; return { [key]() { return k; }, f: Math.abs };');
    expect(scope(object.f)).toBeUndefined();
  });

  it("gives no list where the body hides a parameter's outer variable", () => {
    expect(scope(evaluate('const k = 1; function f(x = k) { var k; return x; } return f;'))).toBeUndefined();
  });
});

describe("a system's function", () => {
  it.each([
    ['inline', 'return system("S", [], () => {});'],
    ['named', 'function run() {} return system("S", [], run);'],
    ['made in a callback', 'return [1].map(() => ecs.system("S", [], () => {}))[0];'],
    ['made in an async function', 'return (async () => system("S", [], () => {}))();'],
    ['passed through a wrapper', 'const add = (run) => system("S", [], run); return (() => add((p) => { p.x++; }))();'],
    ['made by a factory', 'const make = () => (p) => { p.x = Math.abs(p.x); }; return system("S", [], make());'],
  ])('has a scope, though an empty one, when it is %s', async (_, code) => {
    const made = await new Function('system', 'ecs', recorded(code))(system, { system });
    expect(made.uses().filter((value) => value !== made.run)).toEqual([]);
  });

  it('is found under another name', () => {
    expect(recorded('import { system as s } from "./ecs.js"; s("S", [], () => {});')).toContain('() => []');
  });

  it('keeps what was written by hand', () => {
    const code =
      'const a = 1, b = 2; return [system("S", [], () => a, { uses: () => [b] }), helper(() => a, () => [b])];';
    const [made, helped] = new Function('system', 'helper', recorded(code))(system, helper);
    expect([made.uses(), scope(helped)]).toEqual([[2], { b: 2 }]);
  });
});

describe('what is left alone', () => {
  it.each([
    ['a function of standard globals', 'export const f = (x) => Math.abs(x);'],
    ['async functions and generators', 'export async function f() { k; } export const g = function* () { k; };'],
    ['a callback of an array method', 'export async function f(list) { return list.map((x) => x * k); }'],
    ['a timer', 'setTimeout(() => k);'],
    ['a local arrow that is only called', 'export async function f() { const g = (x) => g(x * k); return g(1); }'],
    ['a local declaration that is only called', 'export async function f() { function g() { k; } g(); }'],
    ['a callback that is only called', 'async function twice(g) { g(); g(); } twice(() => k);'],
    ['an event handler in JSX', 'export default jsx("a", { onClick: () => k });'],
    ['a function that is sent to a page', 'page.evaluate(() => { const n = 1; window.f = () => n; });'],
    [
      'the text of a worker',
      'function work() { const n = 1; self.onmessage = () => n; } new Blob(["(" + work + ")()"]);',
    ],
    [
      'CommonJS exports',
      'module.exports = { f() { k; } }; Object.defineProperty(exports, "k", { get: function () { return k; } });',
    ],
    ['a module with a with statement', 'with (k) { var f = () => k; }'],
    ['what cannot be parsed', 'const f = (x: number) => k;'],
    ['what has its records', recorded('export const f = () => j; const j = 1;')],
  ])('%s', (_, code) => {
    expect(transform(`const k = 2; ${code}`, '/game/main.js')).toBeUndefined();
  });

  it('all that the functions of a library make, except the closures that they return', () => {
    const code = 'export async function f(k) { other(() => k); return { g: () => k, h() { return k; } }; }';
    expect(transform(code, LIBRARY)).toBeUndefined();
    expect(scope(evaluate('return (k) => (x) => x * k;', LIBRARY)(3))).toEqual({ k: 3 });
  });
});

describe('the program', () => {
  it("keeps its functions' names", () => {
    const code = `const k = 1, key = 'computed', symbol = Symbol('s');
      const a = () => k; let b; b ??= function () { k; }; const { c = () => k } = {}; const d = k ? () => k : 0;
      class C { static e = () => k; static #f = () => k; static f = C.#f; }
      const o = { g: () => k, 'h i': () => k, [key]: () => k, [symbol]: () => k, [key + 1]: () => k }; o.j = () => k;
      return [a, b, c, d, C.e, C.f, ...Reflect.ownKeys(o).map((name) => o[name])].map((f) => f.name);`;
    expect(evaluate(code)).toEqual(new Function(code)());
  });

  it('keeps its statements apart without semicolons', () => {
    expect(evaluate('let k = 1\nconst f = () => () => { k }\n// next\n[2].forEach((n) => { k = n })\nreturn k')).toBe(
      2,
    );
  });

  it('keeps hoisting, strictness and line numbers', () => {
    const code = 'const k = 1;\nreturn f();\nfunction f() {\n"use strict"\nreturn [this, k];\n}';
    expect(evaluate(code)).toEqual([undefined, 1]);
    expect(recorded(code).split('\n')[4]).toBe('return [this, k];');
  });

  it('can extend a declared function with a class', () => {
    const made = evaluate('const k = 1; function A() { this.a = k; } class B extends A { b = k; } return new B();');
    expect({ ...made }).toEqual({ a: 1, b: 1 });
  });

  it('is never run by asking for a scope', () => {
    const bodies = [
      'calls.push(1); return "new.target.silva$uses";',
      'calls.push(1); if (calls) { if (new.target && new.target.silva$uses) return () => []; }',
      'calls.push(1); function inner() { if (new.target && new.target.silva$uses) return () => []; }',
    ];
    const calls = [];
    for (const body of bodies)
      expect(scopeOf(new Function('calls', `return function () { ${body} }`)(calls))).toBeUndefined();
    expect(
      scope(evaluate('return (calls) => { function f({ [calls.push(1)]: x }) {} return f; }')(calls)),
    ).toBeUndefined();
    expect(calls).toEqual([]);
  });
});

describe.each([
  ['esbuild', (code) => transformSync(code, { minify: true, format: 'esm' }).code],
  ['terser', (code) => terser(code, { module: true, compress: { passes: 3 } }).code],
  ['oxc', (code) => oxc('main.js', code, { module: true }).code],
])('after %s has minified it', (_, minify) => {
  it('a module has its scopes and its results', () => {
    const code = `const k = out.k; let calls = 0;
      function sole(x) { return x * k; }
      function empty(x) { if (x) return; out.y = k; }
      function nested(x) { function inner(y) { return y * k; } for (var i = 0; i < x; i++) x -= inner(i) + inner(x); return x; }
      function once(x) { return x * k + calls++; }
      function hidden(hidden) { return hidden * k; }
      class C { m() { return k; } }
      out.all = [sole, empty, nested, hidden, C, (x) => x * k, { m(x) { return x * k; } }.m];
      out.result = once(2);`;
    const out = { k: 7 };
    new Function('out', `return (() => { ${minify(recorded(code))} })()`)(out);
    expect(out.all.map((fn) => Object.values(scope(fn) ?? {}))).toEqual(new Array(7).fill([7]));
    expect(out.result).toBe(14);
  });

  it.each(['x', 'once'])('a function that is called once, with a parameter named %s, is still valid', (name) => {
    const code = `const k = out.k; function once(${name}) { return k * ${name}; } out.x = once(out.y);`;
    // Outside a function, `new.target` is a syntax error.
    expect(() => parse(minify(recorded(code)), { ecmaVersion: 'latest', sourceType: 'module' })).not.toThrow();
  });
});
