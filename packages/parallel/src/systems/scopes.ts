import type { System } from '../../../core/src/index.js';
import type { Examine, ScheduledSystem } from '../../../core/src/internal.js';
import type { SystemDescriptor } from './export-table.js';

/** Loads the analysis of JavaScript, and the parser with it, if a worker could run any of these systems. */
export async function loadExaminer(descriptors: readonly SystemDescriptor[]): Promise<Examine | undefined> {
  if (!descriptors.some(({ portable }) => portable)) return undefined;
  try {
    return (await import('../../../source/src/index.js')).examine;
  } catch (error) {
    console.warn(
      `silva-ecs: outer variables cannot be checked, because the parser did not load (${error}). Systems with a ` +
        'declared scope stay on the main thread, and the others are shared unchecked. Deploy every chunk of the build.',
    );
    return undefined;
  }
}

/** Warns of the systems that read outer variables on workers with no declared scope, once for each. */
export class ScopeWarning {
  private readonly warned = new WeakSet<System>();

  consider(systems: readonly ScheduledSystem[]): void {
    const found = systems.flatMap(({ bound, name, footprint: { unchecked } }) => {
      if (!bound || unchecked.length === 0 || this.warned.has(bound.system)) return [];
      this.warned.add(bound.system);
      return `${name} reads ${unchecked.map((each) => `\`${each}\``).join(', ')}`;
    });
    if (found.length === 0) return;
    console.warn(
      `silva-ecs: ${found.join('; ')}. Each worker has its own copy of an outer variable, and misses any change to it. ` +
        'To have them checked, build with silva-ecs/plugin, run Node with --import silva-ecs/register, or list them ' +
        'in the option uses. Or add the system with mainThread: true.',
    );
  }
}
