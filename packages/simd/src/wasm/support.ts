import type { Obstacle } from '../../../core/src/internal.js';
import { CURES } from '../refusal.js';
import { int, set, zeroVector } from './code.js';
import { ModuleBuilder } from './module.js';
import { TYPE } from './opcodes.js';

function runsVectors(): boolean {
  const module = new ModuleBuilder();
  return WebAssembly.validate(module.encode([set(module.local('probe', TYPE.v128), zeroVector()), int(0)]));
}

/** Compiles a module, or says why this environment cannot. */
export function compileModule(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module | Obstacle {
  const obstacle = (reason: string, cure: string = CURES.none): Obstacle => ({ reason, place: '', cure });
  if (typeof WebAssembly !== 'object') return obstacle('WebAssembly is not available here');
  try {
    return new WebAssembly.Module(bytes);
  } catch (error) {
    if (!runsVectors()) return obstacle('the engine has no WebAssembly SIMD, or no shared WebAssembly memory');
    const { message } = error as Error;
    if (!WebAssembly.validate(bytes))
      return obstacle(`the compiler made a faulty module (${message})`, 'Please report it.');
    const advice = "A Content Security Policy must allow 'wasm-unsafe-eval'";
    return obstacle(
      `the engine refused to compile WebAssembly (${message}). ${advice}`,
      "Add it to the policy's script-src.",
    );
  }
}
