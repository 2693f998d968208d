import { invalid } from '../../../base/src/index.js';
import { isThenable } from '../arguments.js';

/** What a generator yields to wait: nothing (one update), a time in the units of `dt`, a condition or a promise. */
export type Wait = undefined | number | (() => boolean) | PromiseLike<unknown>;

/** A generator that runs as a process. A `yield` gives a promise's value, and otherwise the `dt` of that update. */
// biome-ignore lint/suspicious/noExplicitAny: a generator has one type for the results of all its yields.
export type Script<Result = void> = Generator<Wait, Result, any>;

/** Waits for a promise and keeps its type, which a bare `yield` cannot: `const map = yield* waitFor(promise)`. */
export function* waitFor<Value>(promise: PromiseLike<Value>): Script<Value> {
  if (!isThenable(promise)) throw invalid('a promise to wait for', promise);
  return yield promise;
}

export function isScript(value: unknown): value is Script<unknown> {
  const script = value as Script | undefined;
  return typeof script?.next === 'function' && typeof script.throw === 'function' && Symbol.iterator in script;
}

/** Sums of `dt` round: ten steps of 0.1 fall just short of 1, and must not cost an eleventh. */
const TIME_TOLERANCE = 1e-9;

/** Resumes the generator if its wait is over, and otherwise returns `undefined`. */
type Poll = (dt: number) => IteratorResult<Wait, unknown> | undefined;

/** Drives a generator, one `yield` an update at most. */
export class ScriptRunner {
  readonly #script: Script<unknown>;
  #poll: Poll;

  constructor(script: Script<unknown>) {
    this.#script = script;
    this.#poll = this.#pollFor(undefined);
  }

  /** Returns whether the generator has finished. */
  step(dt: number): boolean {
    const result = this.#poll(dt);
    if (result === undefined) return false;
    if (!result.done) this.#poll = this.#pollFor(result.value);
    return result.done === true;
  }

  /** Runs the generator's `finally` blocks. No update will follow, so one that yields is cut short there. */
  close(): void {
    while (!this.#script.return(undefined).done);
  }

  #pollFor(wait: Wait): Poll {
    const script = this.#script;
    if (wait === undefined) return (dt) => script.next(dt);
    if (typeof wait === 'function') return (dt) => (wait() ? script.next(dt) : undefined);
    if (typeof wait === 'number' && wait >= 0) {
      let elapsed = 0;
      return (dt) => {
        elapsed += dt;
        return elapsed >= wait * (1 - TIME_TOLERANCE) ? script.next(dt) : undefined;
      };
    }
    if (!isThenable(wait)) throw invalid('a process to yield nothing, a time from 0 up, a function or a promise', wait);
    // The generator resumes in an update, never in the promise's callback.
    let settled: Poll | undefined;
    Promise.resolve(wait).then(
      (value) => {
        settled = () => script.next(value);
      },
      (error) => {
        settled = () => script.throw(error);
      },
    );
    return (dt) => settled?.(dt);
  }
}
