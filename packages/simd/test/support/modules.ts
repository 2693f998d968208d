import { inspect } from 'node:util';
import { expect } from 'vitest';
import { fromModule, Twins } from './twins.js';

const twins = new Twins();

/** Runs two copies of a module, with and without the compiler. The worlds and the outer values must agree. */
export function compareModule(prelude: string, names: string, body: string, seed = 0) {
  const [compiled, plain] = [0, 1].map(() => fromModule(prelude, names, body));
  const { backend, reason, difference } = twins.compare(compiled.run, seed, 'f64', plain.run);
  expect(difference, reason).toBeUndefined();
  expect(inspect(compiled.state(), { depth: 6 })).toBe(inspect(plain.state(), { depth: 6 }));
  return { backend, reason };
}

export function expectCompiled(prelude: string, names: string, body: string): void {
  for (let seed = 0; seed < 3; seed++) {
    const { backend, reason } = compareModule(prelude, names, body, seed);
    expect(backend, reason).toBe('simd');
  }
}

export function expectScript(prelude: string, names: string, body: string, because: string): void {
  const { backend, reason } = compareModule(prelude, names, body);
  expect(backend).toBe('js');
  expect(reason).toContain(because);
}
