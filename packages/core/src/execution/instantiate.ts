import type { CommandLog } from '../commands/log.js';
import { type KernelFunction, REFS_SECTION } from '../kernel/kernel.js';
import type { Views } from '../memory/views.js';
import { searchForKernel } from '../neighbours/search.js';

function refsIn(module: WebAssembly.Module): readonly unknown[] {
  const [section] = WebAssembly.Module.customSections(module, REFS_SECTION);
  return section ? JSON.parse(new TextDecoder().decode(section)) : [];
}

export function instantiateKernel(
  module: WebAssembly.Module,
  views: Views,
  log: CommandLog,
  refs: readonly unknown[] = refsIn(module),
): KernelFunction {
  const env = {
    memory: views.memory,
    remainder: (a: number, b: number): number => a % b,
    search: searchForKernel(views),
    refs: (): number => log.includeRefs(refs),
    log: (start: number, end: number): void => log.append(views.f64, start >>> 3, end >>> 3),
  };
  const imports = { env, Math } as unknown as WebAssembly.Imports;
  return new WebAssembly.Instance(module, imports).exports.run as KernelFunction;
}
