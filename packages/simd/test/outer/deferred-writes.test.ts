import { component, f64, helper, Registry, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';

const Body = component('Body', { x: f64 });
const Hit = component('Hit');

/** Every third entity issues a command and then runs `after`. All add `amount` to their `x`. */
function game(prelude: string, names: string, amount: string, after: string, compiler) {
  const body = `if (b.x % 3 === 0) { ctx.commands.emplaceOrReplace(ctx.entity, Hit); ${after}; } b.x += ${amount};`;
  const text = `'use strict'; ${prelude}; return [(b, ctx) => { ${body} }, () => [Hit, ${names}], (code) => eval(code)];`;
  const [run, uses, evaluate] = new Function('helper', 'Hit', text)(helper, Hit);
  const registry = new Registry({ compiler });
  const entities = Array.from({ length: 12 }, (_, x) => registry.spawn().emplace(Body, { x }));
  registry.addSystem(system('Subject', [Body], run, { uses }));
  return (change: string) => {
    evaluate(change);
    registry.update();
    return { plan: registry.explain()[0], xs: entities.map((each) => each.get(Body).x) };
  };
}

/** The plan after each change, having checked the result against that without a compiler. */
function play(prelude: string, names: string, amount: string, after: string, changes = ['', '']) {
  const [fast, plain] = [simd, undefined].map((compiler) => game(prelude, names, amount, after, compiler));
  return changes.map((change) => {
    const { plan, xs } = fast(change);
    expect(xs, change).toEqual(plain(change).xs);
    return plan;
  });
}

describe('code after a command', () => {
  it.each([
    ['a variable', 'let n = 1', 'n', 'n', 'n++'],
    ['a member', 'const s = { n: 1 }', 's', 's.n', 's.n++'],
    ['a member, under another name', 'const s = { n: 1 }, t = { s }', 's, t', 's.n', 't.s.n++'],
    ['an inherited member', 'const base = { n: 1 }, s = Object.create(base)', 's, base', 's.n', 'base.n++'],
    ['a variable, in a helper', 'let n = 1; const up = helper(() => n++, () => [n])', 'n, up', 'n', 'up()'],
    ['a variable, in a helper with no scope', 'let n = 1; const up = () => n++', 'n, up', 'n', 'up()'],
    ['the length of a list', 'const list = []', 'list', 'list.length', 'list.push(1)'],
    ['shared bytes', 'const a = new Uint8Array(4), w = new Int32Array(a.buffer)', 'a, w', 'a[0]', 'w[0]++'],
  ])('that changes %s which the kernel would read keeps the system in JavaScript', (_, ...parts) => {
    const [{ backend, obstacles }] = play(...parts);
    expect(backend).toBe('js');
    expect(obstacles[0].reason).toMatch(/reads `.*may change it/);
  });

  it.each([
    ['another variable of the same value', 'let kills = 0; const K = 0', 'kills, K', 'K + 1', 'kills++'],
    ['another member', 'const s = { n: 1, kills: 0 }', 's', 's.n', 's.kills++'],
    ['the same key of another object', 'const s = { n: 1 }, t = { n: 1 }', 's, t', 's.n', 't.n++'],
    ['a list', 'const s = { n: 1 }, list = []', 's, list', 's.n', 'list.push(ctx.entity)'],
    ['anything, where the kernel reads nothing', 'let n = 0; const up = () => n++', 'up', 'Math.PI', 'up()'],
  ])('may change %s', (_, ...parts) => {
    expect(play(...parts).map(({ backend }) => backend)).toEqual(['simd', 'simd']);
  });

  it('is examined again when a function that it calls is replaced', () => {
    const prelude = 'const s = { n: 1 }, calm = () => {}, up = helper(() => s.n++, () => [s]), hooks = { on: calm }';
    const changes = [...new Array(12).fill('s.n += 3'), 'hooks.on = up', '', 'hooks.on = calm', ''];
    const backends = play(prelude, 's, hooks', 's.n', 'hooks.on()', changes).map(({ backend }) => backend);
    expect(backends.slice(-5)).toEqual(['simd', 'js', 'js', 'simd', 'simd']);
  });
});
