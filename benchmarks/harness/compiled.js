/** Throws unless every system of the registry runs as a kernel, and with `split`, on all threads. */
export function expectCompiled(registry, split = false) {
  for (const { name, backend, placement, reason } of registry.explain()) {
    if (backend !== 'simd') throw new Error(`${name} did not compile: ${reason}`);
    if (split && placement !== 'split') throw new Error(`${name} is not split between threads: ${reason}`);
  }
}
