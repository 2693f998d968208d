import { originOf } from './links.js';
import { modules, Unswappable } from './module.js';
import type { Plan } from './plan.js';
import { hasStrays, replaceSystems } from './systems.js';

/** Brings the copies of imports that edits have added up to date. */
function copyImports(core: object | undefined): void {
  for (const module of modules.values()) {
    if (module.outline === module.loaded) continue;
    for (const [local, link] of module.outline.imports) {
      const origin = module.hasOwn(local) ? undefined : originOf(link);
      if (!origin) continue;
      const isLibrary = !origin.module;
      if (isLibrary && !(core && origin.name in core)) throw new Unswappable(`\`${local}\` is not exported`);
      module.declare(local);
      module.set([local], isLibrary ? Reflect.get(core as object, origin.name) : origin.module.get([origin.name]));
    }
  }
}

/** Carries a plan out. If it throws, the page is in no state to go on. */
export function swap(plan: Plan, core: object | undefined): void {
  for (const { module, position } of plan.systems)
    if (hasStrays(module.outline.id, position)) throw new Unswappable('the function is kept outside a registry');
  for (const { module, part } of plan.definitions) module.declare(part.path[0]);
  copyImports(core);
  for (const { module, part } of plan.definitions) {
    const { path, kind, uses } = part;
    const value = module.evaluate({ text: module.code.definitions[module.outline.definitions.indexOf(part)], uses });
    const old = module.get(path);
    // An object may have been filled, or handed on, since it was made.
    if (kind !== 'container' && typeof old === 'object' && old !== null && old !== value)
      throw new Unswappable(`\`${path.join('.')}\` would be another object`);
    module.set(path, value);
    if (path.length === 1) copyImports(core);
  }
  for (const { module, position } of plan.systems)
    module.swapped.set(position, { text: module.code.systems[position], uses: module.outline.systems[position].uses });
  replaceSystems();
}
