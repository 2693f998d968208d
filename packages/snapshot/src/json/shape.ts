import { describeValue, SilvaError } from '../../../base/src/index.js';
import { suggest } from './nearest.js';

export type Members = Readonly<Record<string, unknown>>;

export const UNQUOTE = ' To mend it, drop the quotes.';

/** Advice for a number that was written as a string. */
export function ifQuotedNumber(data: unknown): string {
  return typeof data === 'string' && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(data) ? UNQUOTE : '';
}

/** The path of an object's member, as a program would write it. */
export function pathTo(path: string, key: string): string {
  if (!/^[A-Za-z_$][\w$]{0,63}$/.test(key)) return `${path}[${describeValue(key)}]`;
  return path === '' ? key : `${path}.${key}`;
}

export function sceneError(code: string, path: string, fault: string): SilvaError {
  return new SilvaError(code, `The scene${path === '' ? '' : `, at ${path}`}: ${fault}`);
}

export function unexpected(code: string, path: string, expected: string, value: unknown, more = ''): SilvaError {
  return sceneError(code, path, `expected ${expected}, but found ${describeValue(value)}.${more}`);
}

export function expectObject(path: string, value: unknown, expected: string): Members {
  if (Object.prototype.toString.call(value) === '[object Object]') return value as Members;
  throw unexpected('SCENE_INVALID', path, expected, value);
}

export function expectKeys(path: string, object: Members, known: readonly string[], hint = ''): void {
  const stray = Object.keys(object).find((key) => !known.includes(key));
  if (stray === undefined) return;
  throw sceneError('SCENE_INVALID', pathTo(path, stray), `there is no such key.${suggest(stray, known)}${hint}`);
}
