import assert from 'node:assert/strict';
import fc from 'fast-check';
import { NULL_ENTITY, Registry } from 'silva-ecs';
import { describe, it } from 'vitest';
import { A, ChildOf, COMPONENTS, Likes } from './model.js';
import { perform, STEPS } from './steps.js';
import { sameSet, Trial } from './trial.js';

// A longer search: MODEL_SCALE=50 MODEL_SEED=2 npx vitest run --testTimeout 0 packages/core/test/model
const scale = Number(process.env.MODEL_SCALE ?? 1);
const seed = Number(process.env.MODEL_SEED ?? 1);

const number = fc.noBias(fc.nat(999));
const NESTING = ['each', 'forOf', 'chunks', 'listen'];
const COMMON = ['create', 'emplace', 'emplaceOrReplace', 'emplaceOrReplace', 'remove', 'destroy', 'changes', 'observe'];
const kind = fc.noBias(fc.constantFrom(...Object.keys(STEPS), ...NESTING, ...COMMON, ...COMMON));

function steps(depth, maxLength) {
  const body = depth === 0 ? fc.constant([]) : steps(depth - 1, 6);
  return fc.array(fc.record({ kind, a: number, b: number, c: number, body }), { maxLength, size: 'max' });
}

function agrees(populations, maxSteps, numRuns) {
  const property = fc.property(
    fc.constantFrom(...populations),
    fc.boolean(),
    steps(2, maxSteps),
    (size, listens, list) => {
      const trial = new Trial(size, listens);
      for (const step of list) perform(trial, step);
      trial.finish();
    },
  );
  fc.assert(property, {
    seed,
    numRuns: numRuns * scale,
    interruptAfterTimeLimit: 50_000 * scale,
    markInterruptAsFailure: true,
  });
}

describe('a registry under random calls', () => {
  it('agrees with a Map of Maps in a small world', () => agrees([0, 5, 40, 300], 40, 40));

  it('agrees with a Map of Maps across several pages', () => agrees([4095, 8300], 20, 3));

  it('announces each loss once, readably, whatever its listeners do to the entities involved', () => {
    const calls = fc.array(fc.tuple(number, number, number), { maxLength: 150, size: 'max' });
    const property = fc.property(calls, (list) => {
      const registry = new Registry();
      const cast = registry.createMany(6);
      const used = [A, ChildOf, Likes];
      const waiting = [...list];
      /** Components that entities were given, less the losses that each of two listeners heard of. */
      const balances = [0, 0];
      const next = (subject) => {
        const [call, a, b] = waiting.shift() ?? [];
        if (call === undefined) return;
        const slot = a % cast.length;
        if (!registry.valid(cast[slot])) cast[slot] = registry.create();
        const [e, C, target] = [subject !== undefined && a % 2 ? subject : cast[slot], used[b % 3], cast[call % 6]];
        if (call % 7 === 0) registry.destroy(e);
        else if (call % 7 === 1) registry.remove(e, C);
        else {
          if (!registry.has(e, C)) for (const n of [0, 1]) balances[n]++;
          registry.emplaceOrReplace(e, C, C !== A && registry.valid(target) ? { target } : {});
        }
      };
      for (const C of COMPONENTS) {
        for (const n of [0, 1]) {
          registry.onDestroy(C).connect((_, e) => {
            assert.ok(registry.has(e, C));
            balances[n]--;
            next(e);
          });
        }
      }
      while (waiting.length > 0) {
        next();
        const held = used.reduce((sum, C) => sum + registry.count(C), 0);
        assert.deepEqual(balances, [held, held]);
        for (const R of [ChildOf, Likes]) {
          const links = [...registry.view(R)].map(([e, { target }]) => [e, target]);
          for (const [, target] of links) assert.ok(target === NULL_ENTITY || registry.valid(target));
          for (const e of cast)
            sameSet(
              registry.related(e, R),
              links.filter((link) => link[1] === e).map(([s]) => s),
            );
        }
      }
    });
    fc.assert(property, { seed, numRuns: 60 * scale });
  });
});
