import { expect } from 'vitest';

/** Matches a SilvaError, for `toThrow` and `rejects.toEqual`. */
export function failure(code, text = '') {
  return expect.objectContaining({ name: 'SilvaError', code, message: expect.stringContaining(text) });
}

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

export function deferred() {
  const settle = {};
  const promise = new Promise((resolve, reject) => Object.assign(settle, { resolve, reject }));
  return { promise, ...settle };
}

/** Lets every promise callback that is due run. */
export const settled = () => new Promise((done) => setImmediate(done));

/** Two words with the same FNV-1a hash. */
export const COLLIDING = ['costarring', 'liquid'];
