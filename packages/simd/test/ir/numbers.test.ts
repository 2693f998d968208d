import { component, f32, f64, i8, i32, read, system, u8, u32 } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { compiled } from '../support/pair.js';

const In = component('In', { wide: f64, x: f32, y: f32, n: i32 });
const Out = component('Out', { f64, f32, i8, u8, i32, u32 });

/** One field of `Out`, after a compiled function has run on each of the inputs. */
function results(run, field: string, inputs: object[], precision?: 'f32'): number[] {
  const registry = compiled(system('Subject', [Out, read(In)], run, { precision }));
  const entities = inputs.map((input) => registry.spawn().emplace(Out).emplace(In, input).id);
  registry.update(0.1);
  return entities.map((id) => registry.get(id, Out)[field]);
}

const NAN = Number.NaN;
const wide = (...values: number[]) => values.map((value) => ({ wide: value }));
const singles = (values: number[]) => values.map((x) => ({ x }));

describe('at default precision', () => {
  it('wraps on a store as a typed array does', () => {
    const inputs = wide(300.9, -129.9, 2 ** 32 + 5, 2 ** 31, 1e20, Number.NaN, -Infinity);
    const copy = (out, { wide }) => {
      out.i8 = out.u8 = out.i32 = out.u32 = wide;
    };
    expect(results(copy, 'i8', inputs)).toEqual([44, 127, 5, 0, 0, 0, 0]);
    expect(results(copy, 'u8', inputs)).toEqual([44, 127, 5, 0, 0, 0, 0]);
    expect(results(copy, 'i32', inputs)).toEqual([300, -129, 5, -(2 ** 31), 1661992960, 0, 0]);
    expect(results(copy, 'u32', inputs)).toEqual([300, 2 ** 32 - 129, 5, 2 ** 31, 1661992960, 0, 0]);
  });

  it('rounds on every store, and nowhere else', () => {
    const stored = (out, { x }) => {
      out.f32 = x + 1;
      out.f32 -= x;
    };
    const kept = (out, { x }) => {
      out.f32 = x + 1 - x;
    };
    expect(results(stored, 'f32', [{ x: 2 ** 24 }])).toEqual([0]);
    expect(results(kept, 'f32', [{ x: 2 ** 24 }])).toEqual([1]);
  });

  it('rounds halves upwards and keeps the sign of zero', () => {
    const round = (out, { wide }) => (out.f64 = Math.round(wide));
    expect(results(round, 'f64', wide(0.5, 2.5, -0.5, -2.5, 0.49999999999999994))).toEqual([1, 3, -0, -2, 0]);
  });

  it('tells a power of one half from a square root', () => {
    expect(results((out, { wide }) => (out.f64 = wide ** 0.5), 'f64', wide(9, -0, -Infinity, -1))).toEqual([
      3,
      0,
      Infinity,
      NAN,
    ]);
  });

  it('gets -0 from integers', () => {
    expect(results((out, { n }) => (out.f64 = n % 4), 'f64', [{ n: -8 }, { n: 8 }, { n: -7 }])).toEqual([-0, 0, -3]);
    expect(results((out, { n }) => (out.f64 = n * 0), 'f64', [{ n: -8 }, { n: 8 }])).toEqual([-0, 0]);
  });

  it('loses the low bits of a large product, where Math.imul keeps them', () => {
    const inputs = [{ n: 0x7fffffff }];
    expect(results((out, { n }) => (out.i32 = n * n), 'i32', inputs)).toEqual([0]);
    expect(results((out, { n }) => (out.i32 = Math.imul(n, n)), 'i32', inputs)).toEqual([1]);
  });

  it('passes NaN through min and max, and orders the zeros', () => {
    const inputs = [{ x: Number.NaN }, { y: Number.NaN }, { x: -0 }, { y: -0 }];
    expect(results((out, { x, y }) => (out.f32 = Math.min(x, y)), 'f32', inputs)).toEqual([NAN, NAN, -0, -0]);
    expect(results((out, { x, y }) => (out.f32 = Math.max(x, y)), 'f32', inputs)).toEqual([NAN, NAN, 0, 0]);
  });
});

describe("under precision 'f32'", () => {
  it('rounds each operation on f32 fields', () => {
    expect(results((out, { x }) => (out.f32 = x + 1 - x), 'f32', [{ x: 2 ** 24 }], 'f32')).toEqual([0]);
  });

  it('keeps integer and f64 fields exact', () => {
    const run = (out, { n, wide }) => {
      out.i32 = n * 3 + n / 2;
      out.f64 = wide + 1 - wide;
    };
    const inputs = [{ n: 2 ** 28 + 2, wide: 2 ** 24 }];
    expect(results(run, 'i32', inputs, 'f32')).toEqual([7 * 2 ** 27 + 7]);
    expect(results(run, 'f64', inputs, 'f32')).toEqual([1]);
  });

  it.each([
    ['sin', (out, { x }) => (out.f32 = Math.sin(x)), Math.sin],
    ['cos', (out, { x }) => (out.f32 = Math.cos(x)), Math.cos],
  ])('keeps %s within 3e-7, and within -1 to 1, for angles up to 1e8', (_, run, exact) => {
    const near = Array.from({ length: 20_001 }, (_, n) => (n - 10_000) * 0.00077);
    const far = Array.from({ length: 4000 }, (_, n) => (-1) ** n * 1e8 ** (n / 4000));
    const angles = [...near, ...far].map(Math.fround);
    const found = results(run, 'f32', singles(angles), 'f32');
    expect(Math.max(...found.map((value, n) => Math.abs(value - exact(angles[n]))))).toBeLessThan(3e-7);
    expect(Math.max(...found.map(Math.abs))).toBeLessThanOrEqual(1);
    const special = [0, Infinity, Number.NaN];
    expect(results(run, 'f32', singles(special), 'f32')).toEqual(special.map(exact));
  });

  it('compiles Math.hypot, which does not overflow', () => {
    const inputs = [3, 3 * 2 ** 100].map((x) => ({ x, y: (x / 3) * 4 }));
    expect(results((out, { x, y }) => (out.f32 = Math.hypot(x, y)), 'f32', inputs, 'f32')).toEqual([5, 5 * 2 ** 100]);
  });

  it('gives the last rows of a run the result of the first', () => {
    const run = (out, { x }, { dt }) => (out.f32 = Math.sin(x * dt) / 3 + x * 0.7);
    expect(new Set(results(run, 'f32', singles(new Array(71).fill(1.3)), 'f32')).size).toBe(1);
  });
});
