import { expect, it } from 'vitest';
import { Campaign, type Options } from './campaign.js';
import { LANGUAGES } from './grammar/languages.js';

/** How many functions all the tests share between them. */
const FUNCTIONS = Number(process.env.SILVA_SIMD_FUNCTIONS ?? 500);
const SEED = Number(process.env.SILVA_SIMD_SEED ?? 0);
/** Between the first seeds of two tests. */
const SPACING = 1e8;

const { plain, outer, rows, stored, split, whole, hazards, partial } = LANGUAGES;

const CASES: [name: string, percent: number, options: Pick<Options, 'language'> & Partial<Options>][] = [
  ['of arithmetic equal JavaScript', 8, { language: plain }],
  ['with helpers, objects and outer values equal JavaScript', 12, { language: outer }],
  ['that loop, index, look up, command and write singletons equal JavaScript', 30, { language: whole }],
  ['equal JavaScript on 2 workers', 20, { language: split, workers: 2 }],
  ['that may carry state between entities equal JavaScript', 5, { language: hazards, mustCompile: false }],
  ['that may carry state equal JavaScript on 2 workers', 5, { language: hazards, mustCompile: false, workers: 2 }],
  ['that compile only in part equal JavaScript', 5, { language: partial, mustCompile: false }],
  ['that compile only in part equal JavaScript on 2 workers', 5, { language: partial, mustCompile: false, workers: 2 }],
  [
    "keep integer and f64 fields exact under precision 'f32'",
    5,
    { language: { ...stored, precision: 'f32', singles: false } },
  ],
  [
    "give a row the same result under precision 'f32' whichever of its neighbours match",
    5,
    { language: { ...rows, precision: 'f32' }, against: 'all rows' },
  ],
];

/** Declares the tests for a share of the functions. Each `part` has seeds of its own. */
export function testRandomFunctions(share: number, part: number): void {
  for (const [n, [name, percent, options]] of CASES.entries()) {
    it(name, { timeout: 60_000 + FUNCTIONS * 100 }, async () => {
      const { mustCompile = true, workers } = options;
      const campaign = new Campaign({ against: 'script', mustCompile, ...options });
      const firstSeed = SEED + (part * CASES.length + n) * SPACING;
      for await (const fault of campaign.faults(firstSeed, (FUNCTIONS * share * percent) / 100)) {
        const { seed, message, text } = await campaign.shrink(fault);
        expect.fail(`seed ${seed}: ${message}\n${text}\n`);
      }
      // A frame that throws, or a function that stays in JavaScript, shows little about the compiler.
      const { functions, compiled, shared, modules, threw } = campaign.trial.counts;
      expect(threw).toBeLessThan(modules / 4 + 3);
      expect(compiled).toBeGreaterThan(functions * (mustCompile ? 0.95 : 0.25) - 3);
      if (workers) expect(shared).toBeGreaterThan(functions * (mustCompile ? 0.5 : 0.1) - 3);
    });
  }
}
