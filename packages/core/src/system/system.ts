import { checkOption, checkOptions, describeValue, expectFunction, SilvaError } from '../../../base/src/index.js';
import { expectUses, scopeOf, type Uses } from '../outer/scope.js';
import type { Arguments, Chunk } from '../query/arguments.js';
import type { Selection } from '../query/selection.js';
import { orderingRelation, select } from '../query/selection.js';
import type { Term } from '../query/terms.js';
import { checkChunkable } from '../query/view-plan.js';
import type { Context } from './context.js';

/** A constrained system: a function, and the terms that say all that it touches. It holds no state. */
export interface System {
  readonly kind: 'system';
  readonly name: string;
  readonly terms: readonly Term[];
  readonly precision: 'f32' | 'f64';
  /** @internal */
  readonly run: (...args: unknown[]) => void;
  /** @internal The declared scope of `run`, if it has one. */
  readonly uses: Uses | undefined;
  /** @internal Whether `run` takes chunks. */
  readonly chunked: boolean;
  /** @internal */
  readonly selection: Selection;
}

/** How a system may be compiled. */
export interface CompileOptions {
  /** `'f32'` lets the compiler round intermediate values to single precision, which doubles the lanes. */
  readonly precision?: 'f32' | 'f64';
  /** Lists the outer variables that the function names. `silva-ecs/plugin` makes this unnecessary. */
  readonly uses?: Uses;
}

function define(
  name: string,
  terms: readonly Term[],
  run: unknown,
  chunked: boolean,
  options?: CompileOptions,
): System {
  checkOption("A system's name", name, typeof name === 'string', 'a string');
  checkOption(`The terms of ${name}`, terms, Array.isArray(terms), 'an array');
  const { precision = 'f64', uses } = checkOptions(name, options ?? {}, ['precision', 'uses']);
  checkOption(`The precision of ${name}`, precision, precision === 'f32' || precision === 'f64', "'f32' or 'f64'");
  expectSynchronous(run, `The system ${name}`);
  const selection = select(terms);
  orderingRelation(selection);
  return Object.freeze({
    kind: 'system',
    name,
    terms: [...terms],
    precision,
    run: run as System['run'],
    uses: uses === undefined ? scopeOf(run as object) : expectUses(uses, `The option uses of ${name}`),
    chunked,
    selection,
  });
}

/**
 * Defines a system that is called for each matching entity, or once a phase if no term is about entities. It may run on
 * any thread. If it names outer variables, use `silva-ecs/plugin` or the option `uses`, so that it can be compiled and
 * gives the same result on workers.
 */
export function system<const Terms extends readonly Term[]>(
  name: string,
  terms: Terms,
  run: (...args: Arguments<Terms, 'rows', [ctx: Context]>) => void,
  options?: CompileOptions,
): System {
  return define(name, terms, run, false, options);
}

/** Defines a system that is called for runs of matching rows, with a typed array for every field. */
export function chunkSystem<const Terms extends readonly Term[]>(
  name: string,
  terms: Terms,
  run: (...args: Arguments<Terms, 'chunks', [chunk: Chunk, ctx: Context]>) => void,
  options?: Pick<CompileOptions, 'uses'>,
): System {
  const defined = define(name, terms, run, true, options);
  checkChunkable(defined.selection.args);
  checkOption(`The terms of ${name}`, terms, defined.selection.perEntity, 'about entities, for there to be chunks');
  return defined;
}

/** An async function's errors would escape the frame, and its promise is truthy. A generator's body would never run. */
export function expectSynchronous(run: unknown, taker: string): void {
  if ((expectFunction(run, taker) as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === undefined) return;
  throw new SilvaError('INVALID_ARGUMENT', `${taker} takes a function that is neither async nor a generator.`);
}

export function expectSystem(value: System): System {
  if (value?.kind === 'system') return value;
  const advice = Array.isArray(value) ? ' Pass the systems one at a time.' : '';
  throw new SilvaError(
    'INVALID_ARGUMENT',
    `Expected what system() or chunkSystem() returns, not ${describeValue(value)}.${advice}`,
  );
}
