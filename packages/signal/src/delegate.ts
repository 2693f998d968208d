import { invalid, SilvaError } from '../../base/src/index.js';
import { checkListener, type Listener } from './listener.js';

/** One rebindable function and its owner. Unlike two results of `bind`, two delegates can be compared. */
export class Delegate<Args extends unknown[] = [], Result = void> {
  #fn?: Listener<Args, Result>;
  #owner?: object;

  /** Starts empty, or connected to `fn` and `owner`. */
  constructor(fn?: Listener<Args, Result, never>, owner?: object) {
    if (fn !== undefined || owner !== undefined) this.connect(fn as Listener<Args, Result>, owner);
  }

  /** Whether it holds no function. */
  get empty(): boolean {
    return !this.#fn;
  }

  /** Holds `fn`, to be called with `owner` as `this`, in place of what it held. */
  connect<Owner extends object | undefined = undefined>(fn: Listener<Args, Result, Owner>, owner?: Owner): void {
    checkListener(fn, owner);
    this.#fn = fn as Listener<Args, Result>;
    this.#owner = owner;
  }

  /** Lets go of the function and the owner. */
  reset(): void {
    this.#fn = this.#owner = undefined;
  }

  /** Calls the function and returns its result. Throws `DELEGATE_EMPTY` when there is none. */
  call(...args: Args): Result {
    if (!this.#fn) {
      throw new SilvaError('DELEGATE_EMPTY', 'The delegate holds no function. Call connect() first, or check empty.');
    }
    return this.#fn.apply(this.#owner, args);
  }

  /** Whether both hold the same function and owner, or both are empty. */
  equals(other: Delegate<Args, Result>): boolean {
    if (!(other instanceof Delegate)) throw invalid('a Delegate to compare with', other);
    return this.#fn === other.#fn && this.#owner === other.#owner;
  }
}
