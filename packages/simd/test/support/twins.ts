import { has, helper, optional, read, system } from 'silva-ecs';
import { Arena } from './arena.js';
import { A, B, Chosen, Fixed, Hit, Maybe, Settings } from './definitions.js';
import { Dice, timeStep } from './dice.js';
import { difference } from './outcome.js';

export { A, B, Fixed, Hit, Maybe, MOODS, Settings } from './definitions.js';

/** `alias` is `A` again. */
export const PARAMETERS = 'a, b, fixed, alias, maybe, settings, ctx';
const TERMS = [A, B, read(Fixed), A, optional(Maybe), read(Settings), has(Chosen)] as const;

export type Run = (...args: never[]) => void;

function runOnce(arena: Arena, run: Run, precision: 'f32' | 'f64', seed: number) {
  const { registry } = arena;
  arena.deal(seed, seed + 1);
  registry.addSystem(system('Subject', TERMS, run as never, { precision }));
  const [{ backend, reason }] = registry.explain();
  try {
    registry.update(timeStep(new Dice(seed)));
  } finally {
    registry.removeSystem('Subject');
  }
  return { backend, reason, outcome: arena.observe(false) };
}

/** Two registries with the same history, one with the compiler and one without. */
export class Twins {
  private readonly compiled = new Arena(true);
  private readonly plain = new Arena(false);

  compare(run: Run, seed: number, precision: 'f32' | 'f64' = 'f64', reference = run) {
    const { backend, reason, outcome } = runOnce(this.compiled, run, precision, seed);
    const expected = runOnce(this.plain, reference, precision, seed);
    return { backend, reason, difference: difference(outcome, expected.outcome) };
  }
}

/** Evaluates a function's text where the test runner cannot rewrite it. It can capture `Hit` and all of `scope`. */
export function fromText(text: string, scope: Record<string, unknown> = {}): Run {
  return new Function('Hit', ...Object.keys(scope), `return ${text};`)(Hit, ...Object.values(scope));
}

export function fromBody(body: string, scope?: Record<string, unknown>): Run {
  return fromText(`(${PARAMETERS}) => {\n${body}\n}`, scope);
}

/** A system's function in a module of its own, with a declared scope. */
export interface Module {
  readonly run: Run;
  /** The present values of the listed names. */
  state(): unknown[];
  /** Runs statements in the module. */
  evaluate(code: string): unknown;
}

/** `names` is the function's scope. The prelude can call `helper`. */
export function fromModule(prelude: string, names: string, body: string): Module {
  const text = `'use strict'; ${prelude}
    const uses = () => [${names}];
    return { run: helper((${PARAMETERS}) => {\n${body}\n}, uses), state: uses, evaluate: (code) => eval(code) };`;
  return new Function('Hit', 'helper', text)(Hit, helper);
}
