import type { Obstacle } from '../../../core/src/internal.js';
import { int, set, zeroVector } from '../binary/code.js';
import { ModuleBuilder } from '../binary/module.js';
import { TYPE } from '../binary/opcodes.js';
import { CURES } from '../refusal.js';

function runsVectors(): boolean {
  const module = new ModuleBuilder();
  return WebAssembly.validate(module.encode([set(module.local('probe', TYPE.v128), zeroVector()), int(0)]));
}

/** The smallest module: a magic number and a version. */
const EMPTY_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
/** Engines have no class of error for a policy, but each names it. */
const NAMES_POLICY = /content.security.policy|\bCSP\b|unsafe-eval/i;

function compilesAnything(): boolean {
  try {
    new WebAssembly.Module(new Uint8Array(EMPTY_MODULE));
    return true;
  } catch {
    return false;
  }
}

/** Compiles a module, or says why this environment cannot. */
export function compileModule(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module | Obstacle {
  const obstacle = (reason: string, cure: string = CURES.none): Obstacle => ({ reason, place: '', cure });
  if (typeof WebAssembly !== 'object') return obstacle('WebAssembly is not available here');
  try {
    return new WebAssembly.Module(bytes);
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    if (NAMES_POLICY.test(message)) {
      return obstacle(
        `the engine refused to compile WebAssembly (${message}). A Content Security Policy must allow 'wasm-unsafe-eval'`,
        "Add it to the policy's script-src.",
      );
    }
    if (!runsVectors()) return obstacle('the engine has no WebAssembly SIMD, or no shared WebAssembly memory');
    if (!WebAssembly.validate(bytes))
      return obstacle(`the compiler made a faulty module (${message})`, 'Please report it.');
    if (!compilesAnything())
      return obstacle(
        `the host compiles no WebAssembly at run time (${message})`,
        'No change to the function would help.',
      );
    return obstacle(
      `the engine could not compile its module of ${bytes.length} bytes (${message})`,
      'If the module is too large, split the system. If memory is short, free some.',
    );
  }
}
