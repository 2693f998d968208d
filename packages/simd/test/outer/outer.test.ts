import { component, f32, f64, helper, Registry, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { expectCompiled } from '../support/modules.js';

const Body = component('Body', { x: f64 });

/** A module whose system `(b) => { body }` runs over five entities, whose `x` begin as 0 to 4. */
function game(prelude: string, names: string, body: string, compiler = simd) {
  const text = `'use strict'; ${prelude}; return [(b) => { ${body} }, () => [${names}], (code) => eval(code)];`;
  const [run, uses, evaluate] = new Function('helper', text)(helper);
  const registry = new Registry({ compiler });
  const entities = [0, 1, 2, 3, 4].map((x) => registry.spawn().emplace(Body, { x }));
  registry.addSystem(system('Subject', [Body], run, { uses }));
  const step = (change = '') => {
    evaluate(change);
    registry.update();
    return { backend: registry.explain()[0].backend, xs: entities.map((each) => each.get(Body).x) };
  };
  return { registry, step, evaluate };
}

/** Plays the changes with and without the compiler, and returns each frame's back end and how many modules it took. */
function play(prelude: string, names: string, body: string, changes: string[]) {
  const made = vi.spyOn(WebAssembly, 'Module');
  const [fast, plain] = [game(prelude, names, body), game(prelude, names, body, null)];
  const backends = ['', ...changes].map((change) => {
    const { backend, xs } = fast.step(change);
    expect(xs, change).toEqual(plain.step(change).xs);
    return backend;
  });
  return { backends: [...new Set(backends)], modules: made.mock.calls.length };
}

afterEach(() => {
  vi.restoreAllMocks();
});

describe('an outer value compiles', () => {
  it.each([
    [
      'as a number, a boolean or a name',
      "const K = -0, ON = true, MOOD = 'jump';",
      'K, ON, MOOD',
      'a.x = 1 / K; a.flag = ON; if (a.mood !== MOOD) b.mood = MOOD;',
    ],
    [
      'in nested settings',
      'const s = { goal: { x: 0.1 }, mask: 6, none: null };',
      's',
      'a.x += s.goal.x; a.n &= s.mask; a.y = s.none?.x ?? s.absent ?? 2;',
    ],
    [
      'in arrays',
      'const p = [1.5, [2]], t = Float32Array.of(0.1), I = 1;',
      'p, t, I',
      'a.f64 = p[0] + p[I][0] + t[0] + t.length + (t[3] ?? 5) + a.ints[I];',
    ],
    [
      'by the name in an enum',
      'const SPEED = { idle: 0, run: 2.5, jump: { valueOf: 1 }.valueOf };',
      'SPEED',
      'a.x = SPEED[a.mood] ?? -1;',
    ],
    ['behind a getter', 'const s = { w: 4, get half() { return this.w / 2; } };', 's', 'a.x = s.half;'],
    ['as the bound of a loop', 'const N = 3;', 'N', 'for (let i = 0; i < N; i++) a.floats[i] = i;'],
    [
      'beside a branch that it switches off',
      'const DEBUG = false, stats = { n: 0 };',
      'DEBUG, stats',
      'a.x++; if (DEBUG) stats.n++; if (DEBUG && a.flag) console.log(a.x);',
    ],
  ])('%s', (_, prelude, names, body) => expectCompiled(prelude, names, body));
});

describe('between frames', () => {
  it('numbers, booleans and like objects and closures change without a new kernel', () => {
    const prelude =
      'const by = (k) => helper((x) => x * k, () => [k]); let K = 2, s = { on: true, goal: { x: 1 } }, f = by(2);';
    const changes = [
      'K = 0.1',
      's.on = false',
      's.goal = { x: 7 }',
      's = { goal: { x: NaN }, on: true }',
      'f = by(5)',
      's.goal.x = 1',
    ];
    expect(play(prelude, 'K, s, f', 'b.x = f(s.on ? K : s.goal.x);', changes)).toEqual({
      backends: ['simd'],
      modules: 1,
    });
  });

  it('a string that comes back finds its kernel again', () => {
    const changes = Array.from({ length: 100 }, (_, n) => `mode = '${'abc'[n % 3]}'`);
    const body = "b.x += mode === 'a' ? 1 : mode === 'b' ? 2 : 3;";
    expect(play("let mode = 'a'", 'mode', body, changes)).toEqual({ backends: ['simd'], modules: 3 });
  });

  it.each([
    ['a type', 'let v = 1', 'v', 'b.x += v ?? 9;', ['v = null', 'v = true', 'v = undefined', 'v = 2']],
    ['a helper', 'let f = (x) => x + 1', 'f', 'b.x = f(b.x);', ['f = (x) => x * 3', 'f = Math.abs']],
    [
      'a method',
      'class C { f() { return 1; } } const c = new C()',
      'c',
      'b.x += c.f();',
      ['C.prototype.f = () => 2', 'c.f = () => 3'],
    ],
    [
      'an accessor',
      'class C { get v() { return 1; } } let c = new C()',
      'c',
      'b.x += c.v;',
      ["Object.defineProperty(C.prototype, 'v', { get() { return 2; } })", 'c = { v: 3 }'],
    ],
    [
      'which names share an object',
      'let p = { x: 0 }, q = { x: 5 }',
      'p, q',
      'p.x = b.x * 2; b.x += q.x;',
      ['q = p', 'q = { x: 1 }', 'p = q'],
    ],
    [
      'the kind of an array',
      'let t = [0]',
      't',
      't[0] = b.x + 0.1; b.x = t[0];',
      ['t = new Float32Array(1)', 't = new Int8Array(1)'],
    ],
    ['an index', 'let i = 0; const t = [1, 2]', 'i, t', 'b.x += t[i] ?? 7;', ['i = 1', 'i = 2', 'i = 0.5']],
  ])('%s may change, and the system stays compiled', (_, prelude, names, body, changes) => {
    expect(play(prelude, names, body, changes).backends).toEqual(['simd']);
  });

  it.each([
    [
      'a flag that switches an obstacle on',
      'let on = false, n = 0',
      'on, n',
      'if (on) n++; b.x += n;',
      ['on = true', 'on = false'],
    ],
    [
      'data that becomes a counting getter',
      'let n = 0, s = { v: 1 }',
      's',
      'b.x += s.v;',
      ['s = { get v() { return n++; } }'],
    ],
    [
      'data that is redefined as a counting getter',
      'let n = 0; const s = { v: 1 }',
      's',
      'b.x += s.v;',
      ["Object.defineProperty(s, 'v', { get() { return n++; } })"],
    ],
    [
      'scratch that is redefined with a setter',
      'const s = { p: 1, q: 0 }',
      's',
      'const old = s.p; s.q = b.x; b.x += old;',
      ["Object.defineProperty(s, 'q', { set(to) { this.p = to; } })"],
    ],
    [
      'a string that is always new',
      "let s = ''",
      's',
      "b.x += s === 'x3' ? 5 : 1;",
      Array.from({ length: 40 }, (_, n) => `s = 'x${n}'`),
    ],
  ])('%s sends the system to JavaScript', (_, prelude, names, body, changes) => {
    expect(play(prelude, names, body, changes).backends).toEqual(['simd', 'js']);
  });
});

it('makes an absent outer element that is assigned to itself', () => {
  const { step, evaluate } = game('const t = [1]', 't', 'b.x += t[0]; t[1] = t[1];');
  step();
  expect(evaluate('t.length')).toBe(2);
});

describe('within a frame', () => {
  it('a system sees what an earlier one left outside', () => {
    const state = { last: -1, frames: 0 };
    const registry = new Registry({ compiler: simd });
    const entities = [3, 4, 5].map((x) => registry.spawn().emplace(Body, { x }));
    const uses = () => [state];
    registry.addSystem('Count', () => void state.frames++);
    registry.addSystem(
      system(
        'Note',
        [Body],
        (body) => {
          state.last = body.x;
        },
        { uses },
      ),
    );
    registry.addSystem(
      system(
        'Use',
        [Body],
        (body) => {
          body.x += state.last * state.frames;
        },
        { uses },
      ),
    );
    registry.update();
    registry.update();
    expect(entities.map((each) => each.get(Body).x)).toEqual([28, 29, 30]);
    expect(registry.explain().map(({ backend }) => backend)).toEqual(['js', 'simd', 'simd']);
  });

  it('a variable that was not initialised when the system was added is waited for', () => {
    const registry = new Registry({ compiler: simd });
    const body = registry.spawn().emplace(Body, { x: 2 });
    registry.addSystem(
      system(
        'Early',
        [Body],
        (b) => {
          b.x *= LATE;
        },
        { uses: () => [LATE] },
      ),
    );
    expect(registry.explain()[0].reason).toContain('cannot be read yet');
    const LATE = 3;
    registry.update();
    expect([body.get(Body).x, registry.explain()[0].backend]).toEqual([6, 'simd']);
  });
});

describe('explain() lists', () => {
  it('every obstacle, each with its place and a cure of its own', () => {
    const body = '\nb.x = Math.random();\nif (b.x > 2) n++;\ntry { b.x += noisy(1); } catch {}\ns.sum += b.x;';
    const prelude = 'let n = 0; const s = { sum: 0 }, noisy = (x) => x + performance.now()';
    const { obstacles } = game(prelude, 'n, s, noisy', body).registry.explain()[0];
    expect(obstacles.map(({ reason, place, cure }) => `${place}: ${reason}. ${cure}`)).toEqual([
      expect.stringMatching(/^2:7: .*Math\.random.* Use `ctx.random\(\)`/),
      expect.stringMatching(/^3:14: .*`n` and assigns it.* singleton/),
      expect.stringMatching(/^4:1: .*try statement/),
      expect.stringMatching(/^1:12 of `noisy`: .*`performance`.* system of its own/),
      expect.stringMatching(/^5:1: .*carries `s.sum`.* singleton/),
    ]);
  });

  it('none for a compiled system', () => {
    expect(game('const K = 2', 'K', 'b.x *= K;').registry.explain()[0].obstacles).toEqual([]);
  });
});

describe('an outer limit', () => {
  const Sample = component('Sample', { wide: f64, narrow: f32, low: f64, high: f64, least: f32, most: f32 });
  const SPECIAL = [0, -0, NaN, 2, -2, 5e-324, -5e-324, Infinity, -Infinity];

  it('keeps the rules of Math.min and Math.max for NaN and for both zeros', () => {
    let limit = 0;
    const registry = new Registry({ compiler: simd });
    const samples = SPECIAL.map((value) => registry.spawn().emplace(Sample, { wide: value, narrow: value }));
    const run = (s) => {
      s.low = Math.min(s.wide, limit);
      s.high = Math.max(limit, s.wide);
      s.least = Math.min(limit, s.narrow);
      s.most = Math.max(s.narrow, limit);
    };
    registry.addSystem(system('Limit', [Sample], run, { uses: () => [limit] }));
    for (limit of SPECIAL) {
      registry.update();
      for (const sample of samples) {
        const actual = sample.get(Sample).toJSON();
        const expected = { ...actual };
        run(expected);
        expect(actual).toEqual({ ...expected, least: Math.fround(expected.least), most: Math.fround(expected.most) });
      }
    }
    expect(registry.explain()[0].backend).toBe('simd');
  });
});
