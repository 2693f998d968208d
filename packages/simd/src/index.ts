import type { Compiler } from '../../core/src/internal.js';
import { examine } from '../../source/src/index.js';
import { Variants } from './compilation.js';

/**
 * The value for a registry's `compiler` option. It turns each system whose function it understands into a WebAssembly
 * SIMD kernel. Any other runs as JavaScript, and `registry.explain()` says why.
 */
export const simd: Compiler = {
  name: 'simd',
  compile: (source) => new Variants(source),
  examine,
};
