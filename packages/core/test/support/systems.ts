import { SilvaError, system } from 'silva-ecs';
import { expect } from 'vitest';

/** A constrained system that runs once a phase and writes its name to `log`. */
export const logging = (log, name) => system(name, [], () => void log.push(name));

/** The `SYSTEM_FAILED` error that `action` throws. */
export function failureOf(action) {
  let error: unknown;
  try {
    action();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(SilvaError);
  expect(error.code).toBe('SYSTEM_FAILED');
  return error;
}

/** Adds a system that calls `body` with its context in the next frame only, and runs that frame. */
export function runOnce(registry, body, options?) {
  registry.addSystem(system('Once', [], body), options);
  try {
    registry.update();
  } finally {
    registry.removeSystem('Once');
  }
}
