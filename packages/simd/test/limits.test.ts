import { Registry, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';
import { A, fromModule } from './support/twins.js';

/** None of these functions is run: most would take years, and so would a compiler that followed them to the end. */
function planFor(prelude: string, names: string, body: string) {
  const registry = new Registry({ compiler: simd });
  registry.addSystem(system('Subject', [A], fromModule(prelude, names, body).run));
  return registry.explain()[0];
}

/** Helpers `f0` to `f${count}`, of which each is written in terms of the one before. */
const tower = (count: number, step: (below: string) => string): string =>
  Array.from({ length: count }, (_, n) => `const f${n + 1} = helper((x) => ${step(`f${n}`)}, () => [f${n}]);`).reduce(
    (text, line) => text + line,
    'const f0 = (x) => x + 1;',
  );

const RECURSIVE = 'calls a function from inside itself';

describe('the compiler gives up at a limit on', () => {
  it.each([
    ['recursion with no end', 'const f = helper((x) => f(x + 1), () => [f]);', RECURSIVE],
    [
      'recursion that branches by its data',
      'const f = helper((x) => (x < 2 ? x : f(x - 1) + f(x - 2) + f(x - 3) + f(x / 2) + f(x / 3)), () => [f]);',
      RECURSIVE,
    ],
    [
      'helpers that call each other',
      'const f = helper((x) => x && g(x - 1) * g(x - 2), () => [g]), g = helper((x) => x && f(x - 1) + f(-x), () => [f]);',
      RECURSIVE,
    ],
    [
      'a getter that reads itself',
      'const o = { get x() { return this.x; } }, f = helper(() => o.x, () => [o]);',
      RECURSIVE,
    ],
    [
      'a class that makes itself',
      'class C { c = new this.constructor(); } const f = helper(() => new C().x, () => [C]);',
      'nested too deeply',
    ],
    ['helpers that double 60 times', `${tower(60, (g) => `${g}(x) * ${g}(x + 2)`)} const f = f60;`, 'is too long'],
    [
      'helpers that double and compute nothing',
      `${tower(60, (g) => `(${g}(0), ${g}(0))`)} const f = f60;`,
      'is too long',
    ],
    [
      'helpers that double by branching',
      `${tower(60, (g) => `(x > 0 ? ${g}(x - 1) : ${g}(-x))`)} const f = f60;`,
      'is too long',
    ],
    ['helpers 500 deep', `${tower(500, (g) => `${g}(x)`)} const f = f500;`, 'nested too deeply'],
    [
      'a huge table that is spread',
      'const t = new Float64Array(1e7), f = helper((x) => Math.max(x, ...t), () => [t]);',
      'elements',
    ],
    [
      'a huge table of functions',
      'const t = Array.from({ length: 1e5 }, (_, n) => helper((x) => x + n, () => [n])), f = helper((x) => t.reduce((y, g) => g(y), x), () => [t]);',
      'more than 64 different strings or functions',
    ],
    ['a huge array of its own', 'const f = (x) => new Float64Array(1e9).fill(x)[5];', 'elements'],
  ])('%s', (_, prelude, because) => {
    const { backend, reason } = planFor(prelude, 'f', 'a.f64 = f(a.f64);');
    expect(backend).toBe('js');
    expect(reason).toContain(because);
  });
});

it('reads no more of a huge table than the function does', () => {
  const prelude = `const t = new Array(2 ** 32 - 1); t[7] = 3; t[4e9] = 4;`;
  expect(planFor(prelude, 't', 'a.x = t[7] * t[4e9] + t.length;').backend).toBe('simd');
});
