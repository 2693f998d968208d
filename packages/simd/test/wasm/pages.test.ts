import fc from 'fast-check';
import { changed, component, f32, f64, i16, i32, Registry, read, singleton, system, u8 } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { checksum } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import { fromText } from '../support/twins.js';

const PAGE = 4096;
const schema = { x: f32, y: f32, d: f64, n: i32, s: i16, b: u8 };
const [A, B] = [component('A', schema), component('B', schema)];
const Settings = singleton('Settings', { k: f32 }, { k: 1.5 });

/** Two whole pages around one with a gap, and then a part of a fourth. */
function world(compiler) {
  const registry = new Registry({ compiler, autoPack: false });
  registry.remove(registry.createMany(3 * PAGE + 50, A, B)[2 * PAGE - 1], B);
  for (const C of [A, B]) {
    registry.view(C).chunks((columns, { start, end, entities }) => {
      Object.values(columns).forEach((column, field) => {
        for (let row = start; row < end; row++) column[row] = ((entities[row] * (field + 3) + C.id) % 509) / 4 - 60;
      });
    });
  }
  return registry;
}

function runOnce(registry, body, precision) {
  const run = fromText(`(a, b, alias, settings, ctx) => { ${body} }`);
  registry.addSystem(system('Subject', [A, B, A, read(Settings)], run, { precision }));
  const [{ backend }] = registry.explain();
  registry.update(0.25);
  return { backend, state: checksum(registry) };
}

const cell = fc
  .tuple(fc.constantFrom('a', 'b', 'alias'), fc.constantFrom(...Object.keys(schema)))
  .map((names) => names.join('.'));
const operand = fc.oneof(
  { arbitrary: cell, weight: 2 },
  fc.constantFrom('ctx.dt', 'settings.k', '3', 'ctx.random()', 'ctx.entity'),
);
const statement = fc
  .tuple(cell, fc.constantFrom('=', '+=', '*=', '%='), operand, fc.constantFrom('+', '*', '^', '> 0 ? 1 :'), operand)
  .map((parts) => `${parts.join(' ')};`);

describe('pages whose rows all match', () => {
  it('end as in JavaScript, whether or not the statements depend on each other', () => {
    const property = fc.property(fc.array(statement, { minLength: 2, maxLength: 5 }), (statements) => {
      const body = statements.join(' ');
      expect(runOnce(world(simd), body)).toEqual({ backend: 'simd', state: runOnce(world(), body).state });
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.SILVA_SIMD_FUNCTIONS ?? 100) });
  });

  it("round as other pages do under precision 'f32', and report their changes", () => {
    const body = 'a.x += b.x * 0.1 + 0.3; a.y += b.y * 0.7;';
    const [plain, watched] = [world(simd), world(simd)];
    const moved = watched.view(changed(A));
    moved.entities();
    expect(runOnce(watched, body, 'f32')).toEqual(runOnce(plain, body, 'f32'));
    expect(moved.count()).toBe(3 * PAGE + 49);
  });
});
