import { int, set, zeroVector } from './code.js';
import { ModuleBuilder } from './module.js';
import { TYPE } from './opcodes.js';

function runsVectors(): boolean {
  const module = new ModuleBuilder();
  return WebAssembly.validate(module.encode([set(module.local('probe', TYPE.v128), zeroVector()), int(0)]));
}

/** Compiles a module, or says why this environment cannot. */
export function compileModule(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module | string {
  if (typeof WebAssembly !== 'object') return 'WebAssembly is not available here';
  try {
    return new WebAssembly.Module(bytes);
  } catch (error) {
    if (!runsVectors()) return 'the engine has no WebAssembly SIMD, or no shared WebAssembly memory';
    const advice = "A Content Security Policy must allow 'wasm-unsafe-eval'";
    return `the engine refused to compile WebAssembly (${(error as Error).message}). ${advice}`;
  }
}
