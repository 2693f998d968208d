import { expectFunction, invalid } from '../../base/src/index.js';

export function expectOptionalFunction(value: unknown, call: string): void {
  if (value !== undefined) expectFunction(value, call);
}

export function expectString(value: string, role: string): string {
  if (typeof value !== 'string') throw invalid(`a string as ${role}`, value);
  return value;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

export function expectCount(value: number, role: string): number {
  if (!Number.isSafeInteger(value) || value < 0) throw invalid(`a whole number from 0 up as ${role}`, value);
  return value;
}
