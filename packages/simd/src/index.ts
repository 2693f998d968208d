import type { Compilation, Compiler, Kernel, KernelSource, Obstacle } from '../../core/src/internal.js';
import { compile } from './compile.js';

// By function and not by text, since the same text can mean another `Math` in another scope.
const results = new WeakMap<KernelSource['run'], Map<string, Kernel | readonly Obstacle[]>>();

/**
 * The value for a registry's `compiler` option. It turns each system whose function it understands into a WebAssembly
 * SIMD kernel. Any other runs as JavaScript, and `registry.explain()` says why.
 */
export const simd: Compiler = {
  name: 'simd',
  compile(source: KernelSource): Compilation {
    const terms = source.args.map(({ kind, writable, definition }) => [kind, writable, definition.signature]);
    const key = JSON.stringify([source.precision, terms]);
    const known = results.get(source.run) ?? new Map<string, Kernel | readonly Obstacle[]>();
    const result = known.get(key) ?? compile(source);
    results.set(source.run, known.set(key, result));
    return { refresh: () => result };
  },
};
