import * as silva from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { expect } from 'vitest';
import { contents } from './pair.js';

const { array, bool, component, entity, enumOf, event, f32, f64, i16, i32, singleton, string, u8 } = silva;

const definitions = {
  Position: component('Position', { x: f32, y: f32 }),
  Health: component('Health', { points: i32, mass: f64, mood: enumOf('calm', 'angry'), armed: bool }),
  Target: component('Target', { id: entity }),
  Bag: component('Bag', { few: array(i16, 4), many: array(f32, 12) }),
  Label: component('Label', { text: string(12), owner: entity, cells: array(u8, 3) }),
  Marked: component('Marked'),
  Totals: singleton('Totals', {
    sum: f64,
    small: f32,
    count: i32,
    byte: u8,
    low: f32,
    high: f64,
    bins: array(i32, 16),
  }),
  Level: singleton('Level', { tiles: array(u8, 64) }),
  Hit: event('Hit', { who: entity, amount: f32 }),
};
const scope = { ...silva, ...definitions };

function populate(registry: silva.Registry): void {
  const { Position, Health, Target, Bag, Marked, Level } = definitions;
  registry.destroyMany(registry.createMany(20));
  const ids = [...registry.createMany(150)];
  const wild = [Number.NaN, -0, Infinity, -7.5, 1e12];
  ids.forEach((id, n) => {
    const x = n % 29 === 3 ? wild[n % 5] : ((n * 37) % 101) / 7 - 3;
    if (n % 13 !== 5 || n < 64) registry.emplace(id, Position, { x, y: (n * 11) % 9 });
    registry.emplace(id, Health, { points: ((n * 7) % 23) - 3, mass: 1 / (n + 1), mood: n % 3 ? 'calm' : 'angry' });
    registry.emplace(id, Target, { id: n % 10 === 0 ? silva.NULL_ENTITY : ids[(n * 31 + (n % 2)) % ids.length] });
    registry.emplace(id, Bag, { few: [n, -n, 3, n % 5], many: Array.from({ length: 12 }, (_, k) => n / (k + 1)) });
    if (n % 4 === 0) registry.emplace(id, Marked);
  });
  for (const n of [70, 93, 124]) registry.destroy(ids[n]);
  registry.singleton(Level).tiles.set(Array.from({ length: 64 }, (_, n) => (n * 5) % 7));
}

export interface Script {
  /** The terms and the function, as `system` takes them. */
  readonly terms: string;
  readonly run: string;
  /** Statements of the module, and the names of those that the function uses. */
  readonly prelude?: string;
  readonly uses?: string;
  /** Statements to run after each frame. */
  readonly between?: string;
  readonly declared?: boolean;
  readonly frames?: number;
}

function play(
  { terms, run, prelude = '', uses = '', between = '', declared = true, frames = 3 }: Script,
  compiled: boolean,
) {
  const options = declared ? `{ uses: () => [${[...Object.keys(definitions), uses]}] }` : '';
  const text = `'use strict'; ${prelude}; return [system('Subject', [${terms}], ${run}, ${options}), () => { ${between} }];`;
  const [subject, step] = new Function(...Object.keys(scope), text)(...Object.values(scope));
  const registry = new silva.Registry({ compiler: compiled ? simd : undefined, seed: 3 });
  const seen: unknown[] = [];
  populate(registry);
  registry.events.sink(definitions.Hit).connect((hit) => seen.push({ ...hit }));
  registry.addSystem(subject);
  const plans = [];
  try {
    for (let frame = 0; frame < frames; frame++) {
      plans.push(...registry.explain());
      registry.update(0.25);
      step();
    }
  } catch (error) {
    return { plans, result: { failure: (error as Error).message } };
  }
  return {
    plans,
    result: { seen, world: contents(registry), totals: registry.singleton(definitions.Totals).toJSON() },
  };
}

/** Plays some frames with the compiler and without. Both must agree, and the system must have compiled in each. */
export function expectKernel(script: Script) {
  const [fast, plain] = [play(script, true), play(script, false)];
  for (const { backend, reason } of fast.plans) expect(backend, reason).toBe('simd');
  expect(fast.result).toEqual(plain.result);
  return { ...fast.result, plan: fast.plans[0] };
}

/** The same, however the system runs. */
export function playBoth(script: Script) {
  const fast = play(script, true);
  expect(fast.result).toEqual(play(script, false).result);
  return fast;
}

export function expectNoKernel(script: Script, because: string): void {
  const [{ obstacles }] = playBoth(script).plans;
  expect(obstacles.map(({ reason }) => reason).join('\n')).toContain(because);
}
