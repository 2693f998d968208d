import { invalid } from '../../base/src/index.js';

/** A function that is called with `Args`, and with `Owner` as `this`. */
export type Listener<Args extends unknown[], Result = void, Owner = unknown> = (this: Owner, ...args: Args) => Result;

export function checkOwner(owner: unknown): void {
  if (Object(owner) !== owner) throw invalid('an object as the owner', owner);
}

export function checkListener(fn: unknown, owner: unknown): void {
  if (typeof fn !== 'function') throw invalid('a function as the listener', fn);
  if (owner !== undefined) checkOwner(owner);
}
